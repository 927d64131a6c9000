"""The report's sentences, as Markdown. Each is worded by the result that it describes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hybridlib.display import escape
from hybridlib.report.plots import MOST_DRAWN
from hybridlib.report.selection import NO_LABEL, Selection
from hybridlib.report.stability import DOUBTFUL, STABLE, Stability
from hybridlib.scoring import misclassification_rate
from hybridlib.tables import Table
from hybridlib.tables.remarks import counted, listed

if TYPE_CHECKING:
    from hybridlib.estimator import HybridClustering

# A BIC within this much of the best is close enough to mention.
_CLOSE_BIC = 6
_RULES = {
    "auto": "Merging stops once a valley of low density parts every two groups. That leaves {}.",
    "elbow": "The elbow rule stops before the sharpest rise in dissimilarity. It leaves {}.",
    "gap": "The gap statistic compares the rows with rows spread evenly. It leaves {}.",
}


def bullets(sentences: Iterable[str]) -> str:
    """A list of plain sentences, which may quote the user's text."""
    return "\n".join(f"- {escape(sentence)}" for sentence in sentences)


def headline(
    name: str,
    model: HybridClustering,
    selection: Selection,
    by_measure: pd.DataFrame,
    stability: Stability | None,
) -> str:
    n_rows, n_columns = selection.X.shape
    sizes = listed((f"{size:,}" for size in np.bincount(model.labels_)), 25)
    result = f"fall into {model.n_clusters_} clusters**, of {sizes} rows"
    if model.n_clusters_ == 1:
        result = "form a single cluster**"
    origin = "was found from the data" if isinstance(model.n_clusters, str) else "was given"
    if stability is not None and stability.overlaps.size and isinstance(model.n_clusters, str):
        alike = np.count_nonzero(stability.n_clusters == model.n_clusters_)
        origin += f"; {alike} of {len(stability.n_clusters)} refits on subsamples agree"
    total = len(selection.used)
    share = f"all {total:,}" if n_rows == total else f"{n_rows:,} of the {total:,}"
    points = [
        f"This rests on {share} rows and on {counted(n_columns, 'column')}. "
        f"The number of clusters {origin}.",
        _verdict_on_measures(model, by_measure),
        _verdict_on_stability(model, stability) if model.n_clusters_ > 1 else "",
    ]
    return f"**The rows of {escape(name)} {result}.\n\n" + "\n".join(f"- {p}" for p in points if p)


def cautions(model: HybridClustering, selection: Selection) -> list[str]:
    """Plain sentences on what neither the reader nor the estimator is placed to notice."""
    X, found = selection.X, []
    lost = 1 - selection.used.mean()
    if lost > 0.1:
        found.append(
            f"{lost:.0%} of the rows were left out for gaps. If those rows differ from the rest, "
            "the clusters describe only part of the data."
        )
    if len(X) < 5 * X.shape[1] or len(X) < 20:
        found.append(
            f"{counted(len(X), 'row')} are few for {counted(X.shape[1], 'column')}: groups can "
            "appear by chance, and real ones can be missed."
        )
    if redundant := [name for j, name in enumerate(X) if j not in model.sweep_.columns]:
        found.append(
            f"The fit did without {listed(redundant)}: in these rows, each is constant or follows "
            "from other columns."
        )
    if model.n_clusters_ > 1 and _is_a_series(X):
        found.append(
            "Each row is nearly the same as the one before, as in a series over time. The method "
            "takes rows to be independent, so a cluster may be only a stretch of the series."
        )
    return found + (_piles(X, model.labels_)[:3] if model.n_clusters_ > 1 else [])


def _is_a_series(X: pd.DataFrame) -> bool:
    """Whether most columns wander in small steps, as a random walk does."""
    near, far = X.diff().abs().median(), X.diff(10).abs().median()
    is_sorted = (X.diff().min() >= 0) | (X.diff().max() <= 0)
    # Independent rows, even if listed by group, are as far from the next row as from the tenth.
    return len(X) >= 100 and bool(((far > 2 * near) & (near > 0) & ~is_sorted).mean() > 0.5)


def _piles(X: pd.DataFrame, labels: np.ndarray) -> list[str]:
    """Counts and scores pile up on one value, and a component can settle on the pile."""
    found = []
    for name in X:
        values = X[name].groupby(labels).agg(["min", "max", "size"])
        piles = values[(values["min"] == values["max"]) & (values["size"] >= 10)]
        if len(piles) and X[name].nunique() > 1:
            found.append(
                f"Every row of cluster {piles.index[0]} has {name} equal to "
                f"{piles['min'].iloc[0]:g}. The cluster may reflect only that repeated value."
            )
    return found


def what_was_read(name: str, table: Table) -> str:
    n_rows, n_columns = table.frame.shape
    size = f"{counted(n_rows, 'row')} and {counted(n_columns, 'column')}"
    return f"**{escape(name)}** has {size}. {escape(' '.join(table.notes))}"


def choice_of_k(model: HybridClustering) -> str:
    chosen = model.mixture_.n_components
    scores = model.sweep_.table.groupby("n_components")["bic"].min().dropna()
    lead = (scores - scores[chosen]).drop(chosen)
    opening = f"The mixture has {counted(chosen, 'component')}."
    if lead.empty:
        return f"{opening} No other number could be fitted to these rows."
    if scores.index.min() > 1:
        opening += f" Fewer than {scores.index.min()} could not give the clusters asked for."
    rival, margin = lead.idxmin(), lead.min()
    strength = "a close call" if margin < _CLOSE_BIC else "a clear lead"
    return f"{opening} Its BIC beats that of *K* = {rival} by {margin:,.1f}: {strength}."


def choice_of_clusters(model: HybridClustering) -> str:
    n_components, clusters = model.mixture_.n_components, counted(model.n_clusters_, "cluster")
    if n_components == 1:
        return "With one component there is nothing to merge, and so no tree."
    rule = _RULES.get(str(model.n_clusters), "Merging stops at the number asked for, with {}.")
    unmerged = " Each component is a cluster of its own." * (n_components == model.n_clusters_)
    return rule.format(clusters) + unmerged


def view_caption(model: HybridClustering, X: pd.DataFrame, view: list[str]) -> str:
    names = listed(f"*{escape(name)}*" for name in view)
    if len(view) == 1:
        return f"The rows by cluster, counted along {names}."
    why = ", the two columns that separate them best" * (X.shape[1] > 2 and model.n_clusters_ > 1)
    thinned = " Large clusters are drawn from a sample." * bool(
        np.bincount(model.labels_).max() > MOST_DRAWN
    )
    return f"The rows by cluster, in {names}{why}.{thinned}"


def against_classes(model: HybridClustering, classes: pd.Series) -> str:
    known = (classes != NO_LABEL).to_numpy()
    if not known.any():
        return "None of these rows has a label, so there is nothing to compare."
    if classes.nunique() > known.sum() / 2:
        return "Most rows have a label of their own, so it is no grouping to compare with."
    wrong = misclassification_rate(model.labels_[known], classes[known].to_numpy(str))
    excuse = " The rest need not be errors: the measurements may group rows by something else."
    return (
        f"With clusters and classes paired one to one as well as possible, {1 - wrong:.1%} of the "
        f"{known.sum():,} labelled rows are in their class's cluster.{excuse * (wrong > 0.2)}"
    )


def _verdict_on_measures(model: HybridClustering, by_measure: pd.DataFrame) -> str:
    moved = by_measure["rows moved"]
    if model.n_clusters_ == 1:
        return ""
    if model.n_clusters_ == model.mixture_.n_components:
        return "No components were merged, so the measure did not shape these clusters."
    if not moved.any():
        return "All 7 measures give the same clusters."
    most = f"{moved.max():.1%}" if moved.max() >= 0.001 else "under 0.1%"
    who = f"{np.count_nonzero(moved)} of the 7 measures ({listed(moved.index[moved > 0])})"
    who = "each of the 7 measures" if moved.all() else who
    return f"Acting alone, {who} would give other clusters, moving up to {most} of the rows."


def on_measures(model: HybridClustering, by_measure: pd.DataFrame) -> str:
    if model.n_clusters_ == 1:
        return "With a single cluster, every measure gives the same answer."
    text = _verdict_on_measures(model, by_measure)
    if by_measure["rows moved"].any():
        text += " A boundary that some measures move is partly a matter of definition."
    if model.n_clusters_ > 2:
        pair, votes = Counter(by_measure["closest clusters"]).most_common(1)[0]
        text += f" For one cluster fewer, {votes} of the {len(by_measure)} would join {pair}."
    return text


def stability_caption(stability: Stability) -> str:
    return (
        f"Overlaps in {counted(len(stability.overlaps), 'refit')}, each on {stability.n_rows:,} "
        f"rows. As a rule of thumb we call a mean of {STABLE} or more stable, and one below "
        f"{DOUBTFUL} unstable."
    )


def _verdict_on_stability(model: HybridClustering, stability: Stability | None) -> str:
    if stability is None:
        return "Stability was not tested."
    if not stability.overlaps.size:
        return "Stability could not be tested: a part of the rows is too little to fit."
    if model.n_clusters_ == 1:
        return "For a single cluster, the test is whether a refit divides it."
    verdicts = stability.to_frame()["verdict"]
    if (verdicts == "stable").all():
        return "Every cluster is stable when the method is run again on part of the rows."
    parts = [
        f"cluster {group.index[0]} is {verdict}"
        if len(group) == 1
        else f"clusters {listed(group.index, 25)} are {verdict}"
        for verdict, group in verdicts.groupby(verdicts, sort=False)
    ]
    return f"When the method is run again on part of the rows, {'; '.join(parts)}."


def on_stability(model: HybridClustering, stability: Stability | None) -> str:
    text = _verdict_on_stability(model, stability)
    if stability is None:
        return text
    if stability.failures:
        failed = counted(len(stability.failures), "refit")
        text += f" {failed} failed, saying: {escape(stability.failures[0])}"
    if not (stability.overlaps.size and isinstance(model.n_clusters, str)):
        return text
    tally = Counter(stability.n_clusters.tolist()).most_common()
    found = listed(f"{counted(n, 'cluster')} in {counted(times, 'case')}" for n, times in tally)
    text += f" The refits found {found}."
    if 2 * stability.n_rows < len(model.labels_):
        text += " They saw only a small part of the table, so they can miss its finer divisions."
    return text
