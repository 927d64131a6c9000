"""What HybridClustering does with a table: fit mixtures, merge, and choose where to cut."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hybridlib import _notes as notes
from hybridlib._second_opinion import best_level, fits_better, preferred_count
from hybridlib._utils.arrays import Array
from hybridlib.connectivity import NeighbourGraph
from hybridlib.fitting import Sweep, robust_preset
from hybridlib.fitting.preparation import Prepared
from hybridlib.fitting.request import Request
from hybridlib.fitting.subspace import MAX_AXES
from hybridlib.fitting.sweep import as_seed, run_sweep
from hybridlib.merging import MergeTree, merge
from hybridlib.mixture import Mixture
from hybridlib.stopping import by_elbow, by_threshold, gap_statistic
from hybridlib.valleys import Valleys

N_AVERAGED = 5  # Valleys are read from this many of the best fits.
STRONG_EVIDENCE = 10  # A difference in BIC that stands for odds of about 150 to 1.
LEAST_GRAPH_ROWS = 100
# In more columns, components lump distinct branches, and sphering would squeeze those together.
MAX_SPHERED = 10


class Options(NamedTuple):
    """The estimator's parameters, checked."""

    rule: int | str  # The number of clusters, or "auto", "elbow", "gap" or "threshold"
    request: Request
    preset: str
    criterion: str
    measure: str | Callable[..., float]
    threshold: float | None
    density_floor: float | None
    standardise: bool | str
    connectivity: bool | None  # None leaves it to the evidence.
    chooses_counts: bool  # Whether the numbers of components were left to the defaults
    random_state: Any
    names: list[str]  # The columns', for the notes


@dataclass(frozen=True)
class Solution:
    """A mixture, its merge tree and a cut, with what the user should know about them."""

    sweep: Sweep
    mixture: Mixture
    tree: MergeTree
    n_clusters: int
    runner_up: int | None = None
    notes: tuple[str, ...] = ()


def cluster(rows: Array, weights: Array | None, options: Options) -> Solution:
    """Cluster the rows by the measure, or by connectivity if asked to or clearly better."""
    sweep, table = run_sweep(rows, options.request, options.preset, weights, options.standardise)
    if table is None:
        return _explained(_by_measure(sweep, rows, None, options), None, options)
    if options.connectivity:
        graph = _graph(sweep, table, options)
        count = _cut(graph.tree, table.coordinates(), options, lambda: best_level(graph) or 1)
        found = Solution(sweep, graph.mixture(), graph.tree, count)
        return replace(found, notes=notes.on_preparation(table, options.names))
    found = _by_measure(sweep, table.coordinates(), table.weights, options)
    if _wants_more_components(found, options):
        sweep = robust_preset.extend(sweep, table, options.request)
        found = _by_measure(sweep, table.coordinates(), table.weights, options)
    if options.connectivity is None and _leaves_doubt(found, table, options):
        found = _ask_graph(found, table, options)
    if options.rule == "auto" and found.n_clusters == 1 and table.standard.shape[1] > MAX_AXES:
        # Each component pays BIC for every column, which can hide groups that fewer would show.
        reduced = options._replace(request=options.request._replace(in_subspace=True))
        if (second := cluster(rows, weights, reduced)).n_clusters > 1:
            return second
    return _explained(found, table, options)


def fewer_components(found: Solution, rows: Array, weights: Array | None, options: Options) -> int:
    """Return the K that BIC clearly prefers, if it is below the clusters asked for, or else 0."""
    if not (options.chooses_counts and 1 < _least(options) == found.mixture.n_components):
        return 0
    request = options.request._replace(counts=tuple(range(1, _least(options))))
    if options.preset == "paper":
        request = request._replace(seed=as_seed(options.random_state))
    fewer = run_sweep(rows, request, options.preset, weights, options.standardise)[0]
    is_clear = fewer.table["bic"].min() <= found.sweep.table["bic"].min() - STRONG_EVIDENCE
    return fewer.best().mixture.n_components if is_clear else 0


def _least(options: Options) -> int:
    return options.rule if isinstance(options.rule, int) else 1


def _by_measure(sweep: Sweep, rows: Array, weights: Array | None, options: Options) -> Solution:
    """Merge the best mixture's components. `rows` are in the coordinates of `Sweep.project`."""
    ranking = sweep.table[options.criterion].to_numpy().argsort(kind="stable")
    leaders = [sweep.fits[place].mixture for place in ranking[:N_AVERAGED]]
    best, *runners_up = map(sweep.reduce, leaders)
    valleys_first = options.preset == "robust" and options.rule not in ("elbow", "threshold")
    valleys: Any = None
    if valleys_first or options.rule == "auto":
        valleys = Valleys(best, rows, runners_up, sample_weight=weights)
    order = {"keep_apart": valleys, "begin_with": valleys.stray_merges()} if valleys_first else {}
    tree = merge(best, options.measure, density_floor=options.density_floor, **order)
    count = _cut(tree, rows, options, lambda: valleys.count_clusters(tree), weights)
    return Solution(sweep, leaders[0], tree, count)


def _cut(
    tree: MergeTree,
    rows: Array,
    options: Options,
    automatic: Callable[[], int],
    weights: Array | None = None,
) -> int:
    """Return the number of clusters that the stopping rule leaves."""
    if options.threshold is not None:
        return by_threshold(tree, options.threshold)
    if isinstance(options.rule, int) or tree.n_components == 1:
        return min(_least(options), tree.n_components)
    if options.rule != "gap":
        return by_elbow(tree) if options.rule == "elbow" else automatic()
    rng = np.random.default_rng(as_seed(options.random_state))
    if weights is not None:
        rows = rows[rng.choice(len(rows), len(rows), p=weights / weights.sum())]
    scaled = rows / rows.std(axis=0) if options.preset == "robust" else rows
    n_jobs = options.request.n_threads
    return gap_statistic(scaled, tree.n_components, random_state=rng, n_jobs=n_jobs).n_clusters


def _wants_more_components(found: Solution, options: Options) -> bool:
    """Say whether K is near its last value because of many clusters, not a few curved ones."""
    K, last = found.mixture.n_components, options.request.counts[-1]
    is_open = options.chooses_counts and options.rule == "auto"
    return is_open and last < K * robust_preset.GROWTH and 2 * found.n_clusters > K


def _leaves_doubt(found: Solution, table: Prepared, options: Options) -> bool:
    """Say whether a neighbour graph could tell anything that the mixture has not."""
    if options.rule == 1 or table.standard.shape[1] == 1 or len(table.standard) < LEAST_GRAPH_ROWS:
        return False
    scores = found.sweep.table.sort_values(options.criterion, kind="stable").iloc[0]
    # ICL exceeds BIC by about twice the number of rows whose component is in doubt.
    is_certain = scores["icl"] - scores["bic"] < table.n_observations / 1000
    return not (is_certain and 1 < found.n_clusters == found.mixture.n_components)


def _graph(sweep: Sweep, table: Prepared, options: Options) -> NeighbourGraph:
    """Link the rows, by distances in which the best mixture's average component is round."""
    within = None
    if table.standard.shape[1] <= MAX_SPHERED and options.standardise is not False:
        best = sweep.reduce(sweep.best(options.criterion).mixture)
        spread = table.units.spread[table.units.kept]
        covariances = best.covariances / np.outer(spread, spread)
        # Only each component's shape counts, or a broad one would drown the rest.
        within = np.average(covariances, 0, best.weights / covariances.trace(0, 1, 2))
    return NeighbourGraph(table, options.request.rng(3), _least(options), within)


def _ask_graph(found: Solution, table: Prepared, options: Options) -> Solution:
    """Return the graph's clusters in place of those found, if the evidence for them is clear."""
    graph = _graph(found.sweep, table, options)
    level = best_level(graph, only_even=True) if options.rule == "auto" else None
    mixture, rows = found.sweep.reduce(found.mixture), table.coordinates(graph.rows)
    membership = np.eye(found.n_clusters)[found.tree.cut(found.n_clusters)]
    count = preferred_count(
        graph,
        mixture.predict_proba(rows) @ membership,
        level,
        mixture.n_components,
        lambda: fits_better(found.sweep.reduce(graph.mixture()), mixture, rows),
    )
    others = {level, found.n_clusters} - {None, count or found.n_clusters}
    runner_up = others.pop() if others else None
    if count is None:
        return replace(found, runner_up=runner_up)
    return Solution(found.sweep, graph.mixture(), graph.tree, count, runner_up, (notes.CONNECTED,))


def _explained(found: Solution, table: Prepared | None, options: Options) -> Solution:
    """Add the notes on the table, on an answer of one cluster, and on a limit."""
    said = [*(notes.on_preparation(table, options.names) if table else ()), *found.notes]
    K, runner_up = found.mixture.n_components, found.runner_up
    if options.rule == "auto" and found.n_clusters == 1:
        runner_up, note = notes.on_one_cluster(found.sweep, options.criterion)
        said.append(note)
    is_limited = found.n_clusters > 1 and found.sweep.fits[-1].mixture.n_components == K
    if is_limited and len(found.sweep.fits) > 1 and not found.notes:
        said.append(notes.on_limit(K))
    return replace(found, runner_up=runner_up, notes=tuple(said))
