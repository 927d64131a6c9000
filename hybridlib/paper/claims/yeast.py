"""Section 2.1 and Figure 3: how pure the subclusters of the Yeast data are.

The paper shows one run for each family. EM's random starts matter here, so we make several
runs. A number of components holds if most runs choose it, and a rate if it is within their range.
"""

import numpy as np
import pandas as pd

from hybridlib._utils.checks import check_count
from hybridlib.datasets import load_yeast
from hybridlib.fitting import fit_mixtures
from hybridlib.paper.claims.claim import Claim, Verdict
from hybridlib.scoring import class_counts, minimum_misclassification

__all__ = ["claims", "run_claims", "yeast_runs"]

_NAMES = {"gaussian": "Gaussian", "t": "Student's t"}


def claims(seed: int = 0) -> list[Claim]:
    """Fit both families ten times, and check Figure 3 against those runs."""
    return run_claims(yeast_runs(seed))


def yeast_runs(seed: int = 0, n_runs: int = 10, max_components: int = 6) -> pd.DataFrame:
    """Fit the Yeast data by the paper's protocol, with seeds from `seed` upwards.

    Returns
    -------
    DataFrame
        A row for each family and seed, about the mixture that BIC chooses: ``family``, ``seed``,
        ``n_components``, ``minimum`` (the minimum misclassification rate) and ``mixture``.
    """
    X, classes = load_yeast()
    counts = range(1, check_count("max_components", max_components, minimum=2) + 1)
    rows = []
    for family in _NAMES:
        for own in range(seed, seed + check_count("n_runs", n_runs)):
            sweep = fit_mixtures(X, counts, family=family, preset="paper", random_state=own)
            mixture = sweep.best("bic").mixture
            minimum = minimum_misclassification(class_counts(mixture.predict(X), classes))
            rows.append((family, own, mixture.n_components, minimum, mixture))
    return pd.DataFrame(rows, columns=["family", "seed", "n_components", "minimum", "mixture"])


def run_claims(runs: pd.DataFrame) -> list[Claim]:
    """Check Figure 3 against the result of `yeast_runs`."""
    gaussian, t = (runs[runs["family"] == family].set_index("seed") for family in _NAMES)
    n_purer = int((t["minimum"] < gaussian["minimum"]).sum())
    return [
        _components("Figure 3(b)", gaussian, 5),
        _minimum("Figure 3(b)", gaussian, 7.8),
        _components("Figure 3(c)", t, 3),
        _minimum("Figure 3(c)", t, 3.4),
        Claim(
            "Figure 3",
            "On Yeast, Student's t components give purer subclusters than Gaussian ones.",
            "purer",
            f"purer in {n_purer} of {len(t)} runs",
            Verdict.of(n_purer > len(t) / 2),
        ),
    ]


def _components(where: str, runs: pd.DataFrame, paper: int) -> Claim:
    tally = runs["n_components"].value_counts()
    return Claim(
        where,
        f"BIC chooses {paper} {_NAMES[runs['family'].iloc[0]]} components for Yeast.",
        str(paper),
        "; ".join(f"K = {K} in {n} of {len(runs)} runs" for K, n in tally.items()),
        Verdict.of(tally.get(paper, 0) > len(runs) / 2),
    )


def _minimum(where: str, runs: pd.DataFrame, paper: float) -> Claim:
    low, median, high = np.percentile(100 * runs["minimum"], [0, 50, 100]).round(1)
    family = _NAMES[runs["family"].iloc[0]]
    return Claim(
        where,
        f"The minimum misclassification of Yeast with {family} components is {paper}%.",
        f"{paper}%",
        f"median {median}%, from {low}% to {high}% in {len(runs)} runs",
        Verdict.of(low <= paper <= high),
        "The paper gives one run. It holds if it is within the range of ours.",
    )
