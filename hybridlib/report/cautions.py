"""Faults of a table that neither the reader nor the estimator is placed to notice."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hybridlib.report.selection import Selection
from hybridlib.report.skew import is_skewed
from hybridlib.tables.remarks import counted, listed, quoted

if TYPE_CHECKING:
    from hybridlib.estimator import HybridClustering


def cautions(model: HybridClustering, selection: Selection) -> list[str]:
    """Plain sentences on what to check, each with the parameter that settles it, if one does."""
    found = [*_on_columns(selection), *_on_rows(model, selection)]
    fitted = set(model.sweep_.columns)
    if redundant := [name for j, name in enumerate(selection.X) if j not in fitted]:
        found.append(
            f"The fit did without {listed(redundant)}: in these rows, each is constant or follows "
            "from other columns."
        )
    if model.n_clusters_ > 1:
        if is_a_series(selection.X):
            found.append(
                "Each row is nearly the same as the one before, as in a series over time. The "
                "method takes rows to be independent, so a cluster may be only a stretch of it."
            )
        found += [
            f"Every row of cluster {cluster} has {name} equal to {value:g}. The cluster may "
            "reflect only that repeated value: try without that column (columns=…)."
            for name, cluster, value in piles(selection.values, model.labels_)[:3]
        ]
    return found


def _on_columns(selection: Selection) -> Iterator[str]:
    for reason in dict.fromkeys(selection.doubtful.values()):
        names = [quoted(name) for name, why in selection.doubtful.items() if why == reason]
        yield (
            f"The numbers in {listed(names, 20)} were clustered, but may be {reason}. If so, "
            "name the real measurements (columns=…)."
        )
    if skewed := skewed_columns(selection):
        yield (
            f"The values of {listed(map(quoted, skewed))} are skewed: a few large ones can pass "
            "for a cluster, and hide groups among the small ones. Try log=auto, which compares "
            "such amounts by their ratios."
        )


def _on_rows(model: HybridClustering, selection: Selection) -> Iterator[str]:
    n, lost = len(selection.X), 1 - selection.used.mean()
    d = model.sweep_.project(selection.X[:1]).shape[1]  # a wide table is fitted in fewer
    if lost > 0.1:
        yield (
            f"{lost:.0%} of the rows have gaps, and played no part in finding the clusters. If "
            "they differ from the rest, a cluster may be missed: try fewer columns (columns=…)."
        )
    if n < 5 * d or n < 20:
        yield (
            f"{counted(n, 'row')} are few for {counted(d, 'dimension')}: groups can appear by "
            "chance, and real ones can be missed."
        )


def skewed_columns(selection: Selection) -> list[str]:
    X = selection.X
    return [name for name in X.columns if name not in selection.logged and is_skewed(X[name])]


def is_a_series(X: pd.DataFrame) -> bool:
    """Whether most columns wander in small steps, as a random walk does."""
    near, far = X.diff().abs().median(), X.diff(10).abs().median()
    is_sorted = (X.diff().min() >= 0) | (X.diff().max() <= 0)
    # Independent rows, even if listed by group, are as far from the next row as from the tenth.
    return len(X) >= 100 and bool(((far > 2 * near) & (near > 0) & ~is_sorted).mean() > 0.5)


def piles(X: pd.DataFrame, labels: np.ndarray) -> list[tuple[str, int, float]]:
    """(column, cluster, value) where a cluster sits on one value that few other rows have."""
    groups, found = X.groupby(labels), []
    low, is_large = groups.min(), groups.size().to_numpy() >= 10
    for i, j in np.argwhere((low == groups.max()).to_numpy() & is_large[:, None]):
        cluster, value = low.index[i], low.to_numpy()[i, j]
        if (X.iloc[labels != cluster, j] == value).mean() < 0.5:
            found.append((str(X.columns[j]), int(cluster), float(value)))
    return found
