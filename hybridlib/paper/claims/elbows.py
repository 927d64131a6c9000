"""Section 5 and Figure 11: the elbows of KLinf and SE.

The paper shows one Student's t sample, does not publish it, and finds its elbows by eye. So we
ask whether its picture is the usual one among the stored samples of that kind.
"""

from hybridlib.merging import merge
from hybridlib.mixture import Mixture
from hybridlib.paper.claims.claim import Claim, Verdict
from hybridlib.paper.study import load_study
from hybridlib.stopping import by_elbow

__all__ = ["claims"]

_READING = (
    "We lack the paper's sample, so we ask whether our elbow rule finds the same in most small "
    "two-dimensional samples, with K chosen by BIC."
)


def claims(seed: int = 0) -> list[Claim]:
    """Check Figure 11 against the stored study, which `seed` does not change."""
    trials = load_study("t-small-2d").select(criteria="bic").trials
    mixtures = [trial.mixture for trial in trials if len(trial.counts) > 3]
    return [_elbow_at_three(measure, mixtures) for measure in ("KLinf", "SE")]


def _elbow_at_three(measure: str, mixtures: list[Mixture]) -> Claim:
    n_found = sum(by_elbow(merge(mixture, measure)) == 3 for mixture in mixtures)
    return Claim(
        "Figure 11",
        f"On three Student's t clusters, {measure} has an elbow at three.",
        "in its one sample",
        f"in {n_found} of {len(mixtures)} samples",
        Verdict.of(False, under_reading=n_found > len(mixtures) / 2),
        _READING,
    )
