"""The report's sentences, as Markdown. Each is worded by the result that it describes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hybridlib.display import escape
from hybridlib.report.cautions import cautions as cautions
from hybridlib.report.plots import MOST_DRAWN
from hybridlib.report.selection import NO_LABEL, Selection
from hybridlib.report.stability import DOUBTFUL, STABLE, Stability
from hybridlib.report.summaries import by_connectivity, traits_of
from hybridlib.report.verdict import Verdict, judge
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
    *,
    verdict: Verdict | None = None,
) -> str:
    verdict = verdict or judge(model, selection, stability)
    C, (n_rows, n_columns), total = model.n_clusters_, selection.X.shape, len(selection.used)
    sizes = listed((f"{size:,}" for size in np.bincount(model.labels_)), 12)
    rows, points = f"The rows of {escape(name)}", list(verdict.reasons)
    if verdict.level == "clear":
        lead = f"**Clear clusters.** {rows} fall into {C} clusters, of {sizes} rows."
        points.append(_why_clear(model, stability))
    elif verdict.level == "no evidence":
        lead = f"**No evidence of clusters.** {rows} show no separate groups."
        if C > 1:
            points.append(f"Take the {C} groups below as a way to cut the table, not as a finding.")
    elif C > 1:
        lead = f"**Tentative clusters.** {rows} may fall into {C} clusters, of {sizes} rows."
    else:
        lead = (
            f"**Tentative clusters.** {rows} were kept together by n&#95;clusters, but may divide."
        )
    share = f"all {total:,}" if n_rows == total else f"{n_rows:,} of the {total:,}"
    named = f": {listed(selection.X.columns)}" if n_columns <= 8 else ""
    points.append(f"This rests on {share} rows and on {counted(n_columns, 'column')}{named}.")
    if not isinstance(model.n_clusters, str):
        points[-1] += " The number of clusters was given, not found."
    return f"{lead}\n\n{bullets(points)}"


def _why_clear(model: HybridClustering, stability: Stability | None) -> str:
    found = np.array([]) if stability is None else stability.n_clusters
    agree = f", and {np.count_nonzero(found == model.n_clusters_)} of {len(found)} such refits find"
    return (
        "Few rows lie between the clusters. Each cluster comes back when the method is run again "
        "on part of the rows" + (f"{agree} as many." if isinstance(model.n_clusters, str) else ".")
    )


def next_step(model: HybridClustering, verdict: Verdict, stability: Stability | None) -> str:
    """One plain sentence or two of advice, by the verdict."""
    if verdict.level == "clear":
        return (
            "Compare the clusters with what you know, such as site, batch or date. A clear "
            "cluster can still come from how the data were collected."
        )
    if model.n_clusters != "auto":
        return "Compare this with the report for n_clusters=auto, which lets the rows decide."
    if verdict.level == "no evidence":
        return (
            "Groups may still overlap too much to show, or be hidden by unrelated columns. Try "
            f"fewer columns (columns=…), or ask for a cut (n_clusters={model.runner_up_ or 2})."
        )
    others = [] if stability is None else stability.n_clusters.tolist()
    if counts := Counter(n for n in others if n not in (1, model.n_clusters_)):
        count, times = counts.most_common(1)[0]
        return (
            f"Try n_clusters={count}, which {times} of the refits found, and rely on the "
            "clusters that both reports share."
        )
    return "Try another seed, or fewer columns (columns=…), and rely on the clusters that stay."


def portraits(values: pd.DataFrame, labels: np.ndarray) -> list[str]:
    """A sentence for each cluster, on the columns that set it apart."""
    sentences = []
    for cluster in np.unique(labels):
        inside = labels == cluster
        traits = [
            f"{trait.side} **{escape(trait.column)}** ({trait.medians})"
            for trait in traits_of(values, inside)
        ]
        share = f"{inside.mean():.0%}" if inside.mean() >= 0.01 else "under 1%"
        subject = f"**Cluster {cluster}** ({counted(inside.sum(), 'row')}, {share})"
        predicate = f"has {listed(traits)}" if traits else "is set apart by no one column alone"
        sentences.append(f"{subject} {predicate}.")
    return sentences


def what_was_read(name: str, table: Table) -> str:
    n_rows, n_columns = table.frame.shape
    size = f"{counted(n_rows, 'row')} and {counted(n_columns, 'column')}"
    return f"**{escape(name)}** has {size}. {escape(' '.join(table.notes))}"


def choice_of_k(model: HybridClustering) -> str:
    chosen = model.mixture_.n_components
    if by_connectivity(model):
        return f"BIC's choice was set aside, and the rows were cut into {chosen} small pieces."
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
    if by_connectivity(model):
        return f"Pieces whose rows are neighbours were joined, which leaves {clusters}."
    rule = _RULES.get(str(model.n_clusters), "Merging stops at the number asked for, with {}.")
    unmerged = " Each component is a cluster of its own." * (n_components == model.n_clusters_)
    return rule.format(clusters) + unmerged


def view_caption(model: HybridClustering, X: pd.DataFrame, view: list[str]) -> str:
    names = listed(f"*{escape(name)}*" for name in view)
    rows = "The rows by cluster," if model.n_clusters_ > 1 else "The rows,"
    if len(view) == 1:
        return f"{rows} counted along {names}."
    why = ", two columns chosen to show them apart" * (X.shape[1] > 2 and model.n_clusters_ > 1)
    thinned = " Large clusters are drawn from a sample." * bool(
        np.bincount(model.labels_).max() > MOST_DRAWN
    )
    return f"{rows} in {names}{why}.{thinned}"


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
    if by_measure.empty:
        return "No measure shaped these clusters."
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
        return "With a single cluster, the question is whether a refit divides it."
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
