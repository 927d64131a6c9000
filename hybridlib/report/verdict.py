"""The rule that calls the clusters clear or tentative, or finds no evidence of any."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from hybridlib.report.cautions import is_a_series, piles, skewed_columns
from hybridlib.report.selection import Selection
from hybridlib.report.stability import DOUBTFUL, Stability
from hybridlib.report.summaries import SURE, own_probability, separation
from hybridlib.tables.gaps import lone_values
from hybridlib.tables.remarks import counted, listed, quoted

if TYPE_CHECKING:
    from hybridlib.estimator import HybridClustering

MIN_REFITS = 5
MIN_AGREEMENT = 0.8  # the share of refits that must find as many clusters
MAX_UNCERTAIN = 0.1  # the share of rows that may lie between clusters
MIN_CLEAR_ROWS = 30


@dataclass(frozen=True)
class Verdict:
    """How far a table's clusters can be trusted.

    Attributes
    ----------
    level : {"clear", "tentative", "no evidence"}
    reasons : tuple of str
        Plain sentences on what keeps the clusters from being clear.
    """

    level: Literal["clear", "tentative", "no evidence"]
    reasons: tuple[str, ...] = ()


def judge(model: HybridClustering, selection: Selection, stability: Stability | None) -> Verdict:
    """Give the verdict on a model that was fitted to `selection.X`, from its refits, if any."""
    unprompted = _count_unprompted(model, selection)
    if reason := _why_no_evidence(model, unprompted, stability):
        return Verdict("no evidence", (reason,))
    if model.n_clusters_ == 1:
        return Verdict("tentative", (f"Left to itself, the method finds {unprompted} clusters.",))
    reasons = (*_weaknesses(model, selection, unprompted, stability), *_artefacts(model, selection))
    return Verdict("tentative" if reasons else "clear", reasons)


def _count_unprompted(model: HybridClustering, selection: Selection) -> int:
    """A cut that was asked for can be stable where there is no gap, so ask the valleys too."""
    from sklearn.base import clone

    if model.n_clusters == "auto":
        return model.n_clusters_
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        return clone(model).set_params(n_clusters="auto").fit(selection.X).n_clusters_


def _why_no_evidence(
    model: HybridClustering, unprompted: int, stability: Stability | None
) -> str | None:
    if unprompted == 1:
        return "The method found no place where the rows thin out enough to part two groups."
    if stability is None or model.n_clusters_ == 1 or len(stability.n_clusters) < MIN_REFITS:
        return None
    undivided, n_refits = np.count_nonzero(stability.n_clusters == 1), len(stability.n_clusters)
    if 2 * undivided > n_refits:
        return f"{undivided} of {n_refits} refits on part of the rows find no division at all."
    if not (stability.overlaps.mean(axis=0) >= DOUBTFUL).any():
        return "No group comes back when the method is run again on part of the rows."
    return None


def _weaknesses(
    model: HybridClustering, selection: Selection, unprompted: int, stability: Stability | None
) -> Iterator[str]:
    if unprompted < model.n_clusters_:
        yield f"Left to itself, the method finds only {unprompted} clusters."
    if stability is None or len(stability.n_clusters) < MIN_REFITS:
        yield f"Their stability is untested: that needs resamples={MIN_REFITS} or more."
    else:
        agree = stability.n_clusters == model.n_clusters_
        if agree.mean() < MIN_AGREEMENT:
            yield f"Only {agree.sum()} of {len(agree)} refits on part of the rows find as many."
        verdicts = stability.to_frame()["verdict"]
        if weak := list(verdicts.index[verdicts != "stable"]):
            which = f"Clusters {listed(weak)} do" if weak[1:] else f"Cluster {weak[0]} does"
            yield f"{which} not come back reliably in the refits."
    if (uncertain := np.mean(own_probability(model, selection.X) < SURE)) > MAX_UNCERTAIN:
        yield f"{uncertain:.0%} of the rows could well belong to another cluster."
    if len(selection.X) < MIN_CLEAR_ROWS:
        yield f"They rest on only {counted(len(selection.X), 'row')}."


def _artefacts(model: HybridClustering, selection: Selection) -> Iterator[str]:
    """Causes of clusters that come back in every refit, and yet mean nothing."""
    values, skewed = selection.values, skewed_columns(selection)
    for name in separation(selection.X, model.labels_).index[:1]:
        if lone := lone_values(values[name].to_numpy()):
            fault = f"where {lone[0]:g} may stand for a gap"
        elif name in selection.doubtful:
            fault = "which may not be a measurement"
        else:
            fault = "which is skewed" * (name in skewed)
        if fault:
            yield f"They differ most in {quoted(name)}, {fault}."
    if piled := piles(values, model.labels_):
        yield f"Cluster {piled[0][1]} may reflect only one repeated value of {quoted(piled[0][0])}."
    if is_a_series(selection.X):
        yield "They may be only stretches of a series over time."
