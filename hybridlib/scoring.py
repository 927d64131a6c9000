"""Score a clustering against known classes, and find the best score that merging could reach."""

from itertools import combinations
from math import comb

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.optimize import linear_sum_assignment

from hybridlib._utils.checks import check_count

__all__ = [
    "best_merging",
    "class_counts",
    "minimum_misclassification",
    "misclassification_of_cut",
    "misclassification_rate",
]

MAX_CLASS_SUBSETS = 200_000


def class_counts(
    components: ArrayLike, classes: ArrayLike, n_components: int | None = None, noise: object = None
) -> NDArray[np.int64]:
    """Count the rows of each class in each component.

    Parameters
    ----------
    components : (n,) ints
        Each row's component, from 0.
    classes : (n,) numbers or strings
        Each row's known class.
    n_components : int, optional
        Needed only if the last components may hold no rows.
    noise : optional
        A class whose rows are left out.

    Returns
    -------
    (n_components, n_classes) ints, with the classes in sorted order.
    """
    rows, columns = _indices("components", components), _as_labels("classes", classes)
    if len(rows) != len(columns):
        raise ValueError(
            f"There are {len(rows)} labels but {len(columns)} classes; need one a row."
        )
    needed = int(rows.max()) + 1
    size = needed if n_components is None else check_count("n_components", n_components, needed)
    if noise is not None:
        scored = columns != noise
        if not scored.any():
            raise ValueError(f"Every row has the noise class {noise!r}: nothing is left to score.")
        rows, columns = rows[scored], columns[scored]
    names, columns = np.unique(columns, return_inverse=True)
    cells = np.bincount(rows * len(names) + columns, minlength=size * len(names))
    return cells.reshape(size, len(names))


def misclassification_rate(labels: ArrayLike, classes: ArrayLike, noise: object = None) -> float:
    """The share of rows that are wrong under the best one-to-one matching of clusters to classes.

    Parameters
    ----------
    labels : (n,) numbers or strings
        Each row's cluster. Rows of a cluster left without a class are all wrong.
    classes : (n,) numbers or strings
        Each row's known class.
    noise : optional
        A class whose rows are left out.

    Examples
    --------
    >>> misclassification_rate([1, 1, 0, 0], ["a", "a", "a", "b"])
    0.25
    """
    clusters = np.unique(_as_labels("labels", labels), return_inverse=True)[1]
    return _unmatched_share(class_counts(clusters, classes, noise=noise))


def misclassification_of_cut(counts: ArrayLike, cut: ArrayLike) -> float:
    """The misclassification rate once components are merged into clusters.

    Parameters
    ----------
    counts : (K, n_classes)
        From `class_counts`.
    cut : (K,) ints
        Each component's cluster, as from ``tree.cut``.
    """
    table, clusters = _as_counts(counts), _indices("cut", cut)
    if len(clusters) != len(table):
        raise ValueError(f"cut has {len(clusters)} components but counts has {len(table)}.")
    merged = np.zeros((clusters.max() + 1, table.shape[1]))
    np.add.at(merged, clusters, table)
    return _unmatched_share(merged)


def minimum_misclassification(counts: ArrayLike, n_clusters: int | None = None) -> float:
    """The lowest misclassification rate over every way to merge the components into clusters.

    Møllersen, Dhar and Godtliebsen (2016) define it as what the partition costs before any
    measure has a say. It is exact. The parameters are those of `best_merging`.

    Examples
    --------
    >>> minimum_misclassification([[40, 0], [15, 5], [0, 40]])
    0.05
    """
    return misclassification_of_cut(counts, best_merging(counts, n_clusters))


def best_merging(counts: ArrayLike, n_clusters: int | None = None) -> NDArray[np.intp]:
    """The merging that misclassifies the fewest rows.

    Parameters
    ----------
    counts : (K, n_classes)
        From `class_counts`.
    n_clusters : int, optional
        The number of clusters, each with at least one component; by default one for each class.
        With fewer components than that, nothing is merged.

    Returns
    -------
    array of shape (K,)
        Each component's cluster.
    """
    table = _as_counts(counts)
    n_components, n_classes = table.shape
    asked = n_classes if n_clusters is None else check_count("n_clusters", n_clusters)
    if asked >= n_components:
        return np.arange(n_components)
    if comb(n_classes, asked) > MAX_CLASS_SUBSETS:
        raise ValueError(
            f"Choosing {asked} of {n_classes} classes is too large a search for an exact answer. "
            "Ask for as many clusters as classes."
        )
    # A cluster beyond the number of classes is matched to a class with no rows.
    table = np.pad(table, [(0, 0), (0, max(asked - n_classes, 0))])
    choices = (_assign(table[:, kept]) for kept in combinations(range(table.shape[1]), asked))
    return max(choices, key=lambda choice: choice[0])[1]


def _assign(table: NDArray) -> tuple[float, NDArray[np.intp]]:
    """Give each component a column, leaving no column unused: (rows that are right, columns)."""
    cut = table.argmax(axis=1)
    # Each column needs one founder, chosen to lose the least. All others follow their majority.
    founders, columns = linear_sum_assignment(table.max(axis=1, keepdims=True) - table)
    cut[founders] = columns
    return float(table[np.arange(len(table)), cut].sum()), cut


def _unmatched_share(table: NDArray) -> float:
    matched = table[linear_sum_assignment(table, maximize=True)].sum()
    return float((table.sum() - matched) / table.sum())


def _as_labels(name: str, values: ArrayLike) -> NDArray:
    labels = np.asarray(values)
    if labels.ndim != 1 or not labels.size:
        raise ValueError(f"{name} must have shape (n,) with n at least 1, not {labels.shape}.")
    if (missing := np.flatnonzero(pd.isna(labels))).size:
        raise ValueError(f"{name} is missing at row {missing[0]}; leave such rows out.")
    return labels


def _indices(name: str, values: ArrayLike) -> NDArray[np.intp]:
    indices = _as_labels(name, values)
    if indices.dtype.kind not in "iu" or indices.min() < 0:
        raise ValueError(f"{name} must hold integers from 0 upwards.")
    return indices.astype(np.intp)


def _as_counts(counts: ArrayLike) -> NDArray[np.float64]:
    table = np.asarray(counts, dtype=float)
    if table.ndim != 2 or not np.isfinite(table).all() or (table < 0).any() or not table.any():
        raise ValueError("counts must be a (components, classes) table of counts, not all zero.")
    return table
