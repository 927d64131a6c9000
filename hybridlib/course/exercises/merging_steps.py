"""Checks for the chapter that follows a merging step by step."""

from collections.abc import Callable

import numpy as np

from hybridlib._utils.arrays import Array
from hybridlib.course.feedback import require, require_close
from hybridlib.fitting import fit_mixtures
from hybridlib.merging import MergeTree, merge
from hybridlib.mixture import Mixture
from hybridlib.paper.panels import normal_mixture

# Three groups, the first in two pieces, and two strays, which SE leaves until last.
_MIXTURE = normal_mixture([0.2, 0.2, 0.3, 0.28, 0.01, 0.01], [0, 1, 6, 12, 30, -40], [1] * 6)
_SIZES = np.array([100, 100, 150, 140, 6, 4])
_COMPONENTS = np.repeat(np.arange(6), _SIZES)


def smallest_cluster(answer: Callable[[np.ndarray, np.ndarray], int]) -> None:
    """Check the number of rows in the smallest cluster of a cut."""
    for cut in (np.array([0, 0, 1, 2, 2, 0]), np.array([0, 0, 0, 0, 1, 2])):
        mistakes = {
            "That counts components. Count the rows.": np.bincount(cut).min(),
            "That is the smallest component. Apply the cut first.": _SIZES.min(),
        }
        expected = np.bincount(cut, _SIZES).min()
        require_close(answer(cut, _COMPONENTS), expected, "The size", mistakes)


def large_clusters(answer: Callable[[MergeTree, np.ndarray, int], int]) -> None:
    """Check how many clusters of a cut hold at least 50 rows."""
    tree = merge(_MIXTURE, "SE")
    for n_clusters in (3, 5):
        sizes = np.bincount(tree.cut(n_clusters), _SIZES)
        mistake = {"That counts the small clusters, not the large ones.": np.sum(sizes < 50)}
        given = answer(tree, _COMPONENTS, n_clusters)
        require_close(given, np.sum(sizes >= 50), "The count", mistake)


def heavy_tailed_fit(answer: Callable[[Array], Mixture]) -> None:
    """Check a mixture of Student's t components whose size BIC chose."""
    rng = np.random.default_rng(0)
    rows = rng.standard_t(3, (200, 1)) + np.repeat([[0], [30]], 100, axis=0)
    given = answer(rows)
    require(isinstance(given, Mixture), "Return the chosen fit's .mixture.")
    require(given.dof is not None, "These components are Gaussian. Ask for another family.")
    expected = fit_mixtures(rows, range(1, 4), family="t", random_state=0).best("bic").mixture
    require(
        given.n_components == expected.n_components,
        f"On other rows you took {given.n_components} components, which BIC does not choose.",
    )
