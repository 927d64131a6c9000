"""Plots of rows, components and merge trees. Each draws on ``ax``, or on a new figure."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike, NDArray

from hybridlib.display.style import GREY, INK, MEASURE_COLORS, color_of, escape_label, marker_of

if TYPE_CHECKING:
    from hybridlib.merging import MergeTree
    from hybridlib.mixture import Mixture

_MOST_LEGEND_ROWS = 13
_MOST_VALUE_TICKS = 12


def plot_clusters(
    X: ArrayLike | pd.DataFrame,
    labels: ArrayLike | None = None,
    *,
    columns: Sequence[Any] = (0, 1),
    legend: bool | str = True,
    size: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Scatter two columns, with a colour and a marker for each label.

    Parameters
    ----------
    X : array or DataFrame of shape (n, d)
        A DataFrame's column names label the axes.
    labels : array of shape (n,), optional
        Integer label ``k`` always gets the ``k``-th colour, and -1 is noise, in grey. Other
        labels get colours in sorted order, or in the order of their categories.
    columns : pair of int or str
        The columns to draw, by position or by name.
    legend : bool or str
        Whether to put a legend beside the plot. A string is its title.
    size : float, optional
        The markers' area in square points. By default it falls as the rows grow in number.
    ax : Axes, optional
    """
    x, y = _two_columns(X, columns)
    groups = _groups(labels, len(x))
    ax = ax or plt.subplots()[1]
    size = size or float(np.clip(6000 / max(len(x), 1), 3, 22))
    for rows, look in groups:
        ax.scatter(x[rows], y[rows], s=size, alpha=0.8, linewidths=0, **look)
    if isinstance(X, pd.DataFrame):
        ax.set(xlabel=escape_label(x.name), ylabel=escape_label(y.name))
    if legend and labels is not None:
        ax.legend(
            title=escape_label(legend) if isinstance(legend, str) else None,
            loc="center left",
            bbox_to_anchor=(1, 0.5),
            ncols=-(-len(groups) // _MOST_LEGEND_ROWS),
            markerscale=np.sqrt(45 / size),
            handlelength=1,
            labelspacing=0.3,
        )
    return ax


def plot_ellipses(
    mixture: Mixture,
    cut: ArrayLike | None = None,
    *,
    columns: Sequence[int] = (0, 1),
    radius: float = 2.0,
    numbered: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """Outline each component of a mixture, as seen in two of its columns.

    Parameters
    ----------
    mixture : Mixture
    cut : array of shape (K,), optional
        Each component's cluster, which gives its colour. By default each has its own.
    columns : pair of int
    radius : float
        The Mahalanobis radius. At 2, an ellipse holds 86% of a Gaussian component.
    numbered : bool
        Whether to write each component's index at its mean.
    ax : Axes, optional
        Axes that already hold data keep their limits, however wide a component is.
    """
    plane = [_position(column, range(mixture.n_features)) for column in _pair(columns)]
    clusters = np.arange(mixture.n_components) if cut is None else np.asarray(cut)
    if clusters.shape != (mixture.n_components,):
        raise ValueError(f"cut needs one cluster for each of {mixture.n_components} components.")
    ax = ax or plt.subplots()[1]
    add = ax.add_artist if ax.has_data() else ax.add_patch
    for k, cluster in enumerate(clusters):
        mean = mixture.means[k, plane]
        ellipse = _ellipse(mean, mixture.covariances[k][np.ix_(plane, plane)], radius)
        ellipse.set(fill=False, edgecolor=color_of(cluster), linewidth=1.5, in_layout=False)
        add(ellipse)
        if numbered:
            badge = {"boxstyle": "circle,pad=0.15", "fc": "white", "ec": color_of(cluster)}
            ax.annotate(str(k), (mean[0], mean[1]), ha="center", va="center", bbox=badge)
    ax.autoscale_view()
    return ax


def plot_tree(tree: MergeTree, n_clusters: int | None = None, *, ax: Axes | None = None) -> Axes:
    """Draw a merge tree, with the components at the bottom and the last merge at the top.

    Merges are evenly spaced and labelled with their raw dissimilarities, which may be
    negative, fall from one merge to the next, or differ by many powers of ten.

    Parameters
    ----------
    tree : MergeTree
    n_clusters : int, optional
        Mark the cut into this many clusters, and colour the branches below it by cluster.
    ax : Axes, optional
    """
    n_components = len(tree.steps) + 1
    cut = tree.cut(n_components if n_clusters is None else n_clusters)
    merges_kept = n_components - len(set(cut))
    order = _leaf_order(tree)
    ax = ax or plt.subplots()[1]
    tops = {frozenset([k]): (float(x), 0) for x, k in enumerate(order)}
    for height, step in enumerate(tree.steps, start=1):
        (xa, ya), (xb, yb) = tops[frozenset(step.a)], tops[frozenset(step.b)]
        color = color_of(cut[step.a[0]]) if height <= merges_kept else GREY
        ax.plot([xa, xa, xb, xb], [ya, height, height, yb], color=color)
        tops[frozenset(step.a + step.b)] = ((xa + xb) / 2, height)
    for x, k in enumerate(order):
        ax.scatter(x, 0, s=50, color=color_of(cut[k]), marker=marker_of(cut[k]), zorder=3)
    if n_clusters is not None:
        ax.axhline(merges_kept + 0.5, color=INK, linestyle="--", linewidth=1)
    heights = range(len(tree.steps), 0, -(len(tree.steps) // (_MOST_VALUE_TICKS + 1) + 1))
    ax.set_yticks(heights, [f"{tree.steps[height - 1].value:.3g}" for height in heights])
    ax.set_xticks(range(n_components), map(str, order), fontsize=11 if n_components < 18 else 9)
    ax.set(xlabel="component", ylabel=f"{escape_label(tree.measure)} at each merge")
    return ax


def plot_elbow(tree: MergeTree, n_clusters: int | None = None, *, ax: Axes | None = None) -> Axes:
    """Plot the smallest dissimilarity between clusters against the number of clusters.

    The value above ``C`` is the price of going from ``C`` clusters to ``C - 1``. Read from
    the right, the curve jumps at the first number of clusters that are all well apart.

    Parameters
    ----------
    tree : MergeTree
    n_clusters : int, optional
        Mark this number of clusters.
    ax : Axes, optional
    """
    ax = ax or plt.subplots()[1]
    counts = np.arange(len(tree.steps) + 1, 1, -1)
    name = escape_label(tree.measure)
    ax.plot(counts, tree.values, "o-", color=MEASURE_COLORS.get(tree.measure, INK), label=name)
    if n_clusters is not None:
        ax.axvline(n_clusters, color=INK, linestyle="--", linewidth=1)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="number of clusters", ylabel=f"{name} of the next merge")
    return ax


def _pair(columns: Sequence[Any]) -> Sequence[Any]:
    if isinstance(columns, str) or len(columns) != 2:
        raise ValueError(f"columns must name two columns, not {columns!r}.")
    return columns


def _position(column: Any, names: Sequence[Any]) -> int:
    if isinstance(column, int | np.integer) and 0 <= column < len(names):
        return int(column)
    if column in names:
        return names.index(column)
    raise ValueError(f"There is no column {column!r} to draw. The columns are {list(names)}.")


def _two_columns(X: Any, columns: Sequence[Any]) -> list[pd.Series]:
    frame = pd.DataFrame(X)
    return [frame.iloc[:, _position(column, list(frame.columns))] for column in _pair(columns)]


def _groups(labels: Any, n_rows: int) -> list[tuple[NDArray[np.bool_], dict[str, Any]]]:
    """Return each label's rows, and the keywords with which to scatter them."""
    if labels is None:
        return [(np.ones(n_rows, dtype=bool), {"color": "#555555"})]
    if len(labels) != n_rows:
        raise ValueError(f"There are {len(labels)} labels for {n_rows} rows.")
    coded = pd.Categorical(labels)
    numbered = pd.api.types.is_integer_dtype(coded.categories)
    groups = []
    for code in np.unique(coded.codes):
        label = coded.categories[code] if code >= 0 else "no label"
        index = int(label if numbered and code >= 0 else code)
        look: dict[str, Any] = {"color": color_of(index), "marker": marker_of(index)}
        if index < 0:
            look = {"color": GREY, "marker": ".", "zorder": 0.9}
        look["label"] = "noise" if numbered and label == -1 else escape_label(label)
        groups.append((coded.codes == code, look))
    return groups


def _ellipse(mean: NDArray[np.float64], covariance: NDArray[np.float64], radius: float) -> Ellipse:
    variances, directions = np.linalg.eigh(covariance)
    width, height = 2 * radius * np.sqrt(np.maximum(variances, 0))
    angle = np.degrees(np.arctan2(directions[1, 0], directions[0, 0]))
    return Ellipse((mean[0], mean[1]), width, height, angle=angle)


def _leaf_order(tree: MergeTree) -> list[int]:
    """Order the components so that no branches cross."""
    orders = {frozenset([k]): [k] for k in range(len(tree.steps) + 1)}
    for step in tree.steps:
        joined = orders.pop(frozenset(step.a)) + orders.pop(frozenset(step.b))
        orders[frozenset(joined)] = joined
    return next(iter(orders.values()))
