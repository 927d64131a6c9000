"""Checks for the lab in which a measure is designed."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import stats

from hybridlib._utils.arrays import Array
from hybridlib.course.feedback import require, require_close
from hybridlib.measures import MEASURES, Pairs
from hybridlib.measures.formulas import Formula
from hybridlib.mixture import Mixture
from hybridlib.paper.distributions import DISTRIBUTIONS
from hybridlib.paper.panels import PANELS
from hybridlib.paper.properties import check_properties
from hybridlib.paper.study import Setting, load_study

# The study's first samples, so that the second half stays unseen for the final test.
_PRACTICE_SAMPLES = 8


def all_six(answer: Formula) -> None:
    """Check that a measure has all six properties."""
    report = check_properties(answer)
    require(report.minimum < report.maximum, "Your measure gives every pair the same value.")
    for name, found in report.findings.items():
        require(found.holds, f"{name}: {found.verdict}. {found.evidence}")


def rescaled(answer: Callable[[Mixture, float], Mixture]) -> None:
    """Check a mixture whose lengths were all multiplied by one factor."""
    means, covariances = np.array([[1, 2], [4, -1]]), np.array([[[2, 1], [1, 3]], np.eye(2)])
    given = answer(Mixture([0.3, 0.7], means, covariances), 5.0)
    require(isinstance(given, Mixture), "Return a Mixture.")
    require_close(given.weights, [0.3, 0.7], "The array of weights")
    require_close(given.means, 5 * means, "The array of means", {"The means are lengths.": means})
    mistake = {"A covariance is a product of two lengths.": 5 * covariances}
    require_close(given.covariances, 25 * covariances, "The array of covariances", mistake)


def own_measure(answer: Formula) -> None:
    """Check that a measure is symmetric and new, and that it clusters better than Err."""
    symmetry = check_properties(answer)["Symmetry"]
    require(symmetry.holds, f"Your measure is not symmetric. {symmetry.evidence}")
    order = _ranks(answer)
    for name in MEASURES:
        require((order != _ranks(name)).any(), f"This ranks pairs as {name} does. Try a new idea.")
    studies = (load_study(Setting(name)).select(_PRACTICE_SAMPLES, "bic") for name in DISTRIBUTIONS)
    scores = pd.concat(study.score({"yours": answer}).table() for study in studies)
    excess = scores.groupby("measure")["excess"].mean()
    require(
        excess["yours"] < excess["Err"] / 2,
        f"Its mean excess is {excess['yours']:.1%}, and should be under half of Err's "
        f"{excess['Err']:.1%}. What does it do with a very light subcluster?",
    )


def paired_interval(answer: Callable[[Array, Array], tuple[float, float]]) -> None:
    """Check a 95% interval for the mean of paired differences."""
    rng = np.random.default_rng(0)
    theirs = rng.exponential(size=400)
    mine = theirs + rng.normal(0.1, 0.2, 400)
    expected = np.array(stats.ttest_rel(mine, theirs).confidence_interval())
    unpaired = np.array(stats.ttest_ind(mine, theirs).confidence_interval())
    mistakes = {
        "This treats the two as independent. Take the differences first.": unpaired,
        "Subtract theirs from ours.": -expected[::-1],
        "That is the spread of single differences. You need the standard error of their mean.": (
            expected.mean() + 20 * (expected - expected.mean())
        ),
    }
    # The tolerance admits 2 for 1.96, and either divisor in the standard deviation.
    require_close(answer(mine, theirs), expected, "The interval", mistakes, rtol=0.03)


def _ranks(measure: str | Formula) -> Array:
    """Rank all pairs of components in the six panels of Figure 4."""
    matrices = (Pairs(panel.mixture).matrix(None, measure) for panel in PANELS.values())
    values = np.concatenate([each[np.triu_indices(len(each), 1)] for each in matrices])
    # Rounding keeps pairs that tie from being told apart by integration error.
    return stats.rankdata([float(f"{value:.6g}") for value in values])
