"""Section 5 and Figure 11: the elbows of KLinf and SE.

The paper shows one Student's t sample, does not publish it, and finds its elbows by eye. So we
ask whether samples like it occur, and how often.
"""

import pandas as pd

from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.example import survey_samples

__all__ = ["claims", "survey_claims"]


def claims(seed: int = 0) -> list[Claim]:
    """Check Figure 11 against the stored study, which `seed` does not change."""
    return survey_claims(survey_samples())


def survey_claims(survey: pd.DataFrame) -> list[Claim]:
    """Check Figure 11 against the result of `survey_samples`."""
    n_like, n_found = survey["like_figure_6"].sum(), survey["like_figure_11"].sum()
    klinf, se = ((survey[f"{name} elbow"] == 3).sum() for name in ("KLinf", "SE"))
    return [
        Claim(
            "Figure 11",
            "On a Student's t sample like that of Figure 6, KLinf and SE both have an elbow at "
            "three clusters.",
            "3",
            f"Of {len(survey)} samples, {n_like} are like Figure 6, and both elbows are at three "
            f"in {n_found} of those. Over all the samples, KLinf's is at three in {klinf} and "
            f"SE's in {se}.",
            Outcome.of(False, under_reading=n_found),
            "The paper finds its elbows by eye. Ours is the point where the running total of the "
            "dissimilarities lies furthest below the line between its ends.",
            "The paper shows one sample, so one such sample must occur.",
        )
    ]
