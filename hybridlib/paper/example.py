"""The sample that stands in for the paper's Figure 6, and so for its Figure 11."""

from dataclasses import dataclass

import numpy as np

from hybridlib.fitting import fit_mixtures
from hybridlib.measures import Pairs
from hybridlib.merging import merge
from hybridlib.mixture import Mixture
from hybridlib.paper.study import Setting
from hybridlib.scoring import misclassification_rate

__all__ = ["Example", "figure_6_sample"]

MAX_SAMPLES = 30
VISIBLE_SHARE = 0.1


@dataclass(frozen=True, eq=False)
class Example:
    """A sample and its mixture.

    Attributes
    ----------
    X : ndarray of shape (n, 2)
    classes : ndarray of shape (n,)
    mixture : Mixture
    n_drawn : int
        How many samples were drawn to find this one, itself included.
    measures_differ : bool
        False if the measures agreed on every sample drawn; this is then the last of them.
    """

    X: np.ndarray
    classes: np.ndarray
    mixture: Mixture
    n_drawn: int
    measures_differ: bool


def figure_6_sample(
    seed: int = 0,
    *,
    distribution: str = "t",
    n_components: int = 6,
    measures: tuple[str, str] = ("KLinf", "SE"),
) -> Example:
    """Draw small samples until two measures disagree about more than a tenth of the rows.

    The sample is thus chosen to show a disagreement. Which measure is right plays no part in the
    choice. As in the paper's figure, the mixture has a fixed number of Gaussian components.
    """
    setting = Setting(distribution, seed=seed)
    for repetition in range(MAX_SAMPLES):
        X, classes, _ = setting.sample(repetition)
        starts = setting.seeds(repetition)[1]
        sweep = fit_mixtures(X, [n_components], preset="paper", random_state=starts, n_jobs=1)
        mixture = sweep.best("bic").mixture
        differ = _differ(X, mixture, measures, min(classes.max() + 1, n_components))
        if differ:
            break
    return Example(X, classes, mixture, repetition + 1, differ)


def _differ(X: np.ndarray, mixture: Mixture, measures: tuple[str, str], n_clusters: int) -> bool:
    pairs, components = Pairs(mixture), mixture.predict(X)
    a, b = (merge(pairs, measure).cut(n_clusters)[components] for measure in measures)
    return misclassification_rate(a, b) > VISIBLE_SHARE
