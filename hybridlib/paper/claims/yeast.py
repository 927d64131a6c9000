"""Section 2.1 and Figure 3: how pure the subclusters of the Yeast data are.

The paper shows one run for each family, and EM's random starts matter here. So we ask whether
such runs occur, and how often.
"""

import numpy as np
import pandas as pd

from hybridlib.paper.claims._evidence import listed
from hybridlib.paper.claims.claim import Claim, Outcome
from hybridlib.paper.yeast import single_starts, yeast_runs

__all__ = ["claims", "run_claims", "yeast_runs"]

_NAMES = {"gaussian": "Gaussian", "t": "Student's t"}
_RULE = "The paper reports one run, so some run of ours must give its figure, to the last digit."


def claims(seed: int = 0) -> list[Claim]:
    """Fit both families ten times, and check Figure 3 against those runs."""
    return run_claims(yeast_runs(seed))


def run_claims(runs: pd.DataFrame, starts: pd.DataFrame | None = None) -> list[Claim]:
    """Check Figure 3 against the results of `yeast_runs` and `single_starts`.

    By default the single starts are fitted here, from the runs' first seed upwards.
    """
    if starts is None:
        starts = single_starts(int(runs["seed"].min()))
    gaussian, t = (runs[runs["family"] == family].set_index("seed") for family in _NAMES)
    n_purer = int((t["minimum"] < gaussian["minimum"]).sum())
    return [
        _components("Figure 3(b)", gaussian, 5),
        _minimum("Figure 3(b)", gaussian, 7.8, starts),
        _components("Figure 3(c)", t, 3),
        _minimum("Figure 3(c)", t, 3.4),
        Claim(
            "Figure 3",
            "On Yeast, Student's t components give purer subclusters than Gaussian ones.",
            "",
            f"They do in {n_purer} of {len(t)} runs.",
            Outcome.of(n_purer > len(t) / 2),
            rule="The minimum misclassification must be lower in most runs.",
        ),
    ]


def _components(where: str, runs: pd.DataFrame, paper: int) -> Claim:
    tally = runs["n_components"].value_counts()
    return Claim(
        where,
        f"BIC chooses {paper} {_NAMES[runs['family'].iloc[0]]} components for Yeast.",
        str(paper),
        f"Of {len(runs)} runs, it chooses {listed(f'K = {K} in {n}' for K, n in tally.items())}.",
        Outcome.of(paper in tally.index),
        rule=_RULE,
    )


def _minimum(
    where: str, runs: pd.DataFrame, paper: float, starts: pd.DataFrame | None = None
) -> Claim:
    low, high = np.percentile(100 * runs["minimum"], [0, 100])
    n_runs, n_starts, reading = len(_giving(runs, paper)), 0, ""
    ours = f"We get it in {n_runs} of {len(runs)} runs, which give {low:.1f}% to {high:.1f}%."
    if starts is not None and not n_runs:
        hits = _giving(starts, paper)
        n_starts = len(hits)
        ours += f" With one start in place of ten, we get it in {n_starts} of {len(starts)}."
        if n_starts:
            shortfall = starts["log_likelihood"].max() - hits["log_likelihood"].max()
            reading = (
                "EM had fewer starts than Appendix C's ten, or poor luck with them. The best such "
                f"fit is {shortfall:.0f} below the highest log-likelihood that we find, so the "
                "figure looks like a lesser peak."
            )
    family = _NAMES[runs["family"].iloc[0]]
    statement = f"The minimum misclassification of Yeast with {family} components is {paper}%."
    return Claim(where, statement, f"{paper}%", ours, Outcome.of(n_runs, n_starts), reading, _RULE)


def _giving(runs: pd.DataFrame, percent: float) -> pd.DataFrame:
    return runs[np.isclose((100 * runs["minimum"]).round(1), percent)]
