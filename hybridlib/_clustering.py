"""What HybridClustering does with a table: fit mixtures, merge, and choose where to cut."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hybridlib import _notes as notes
from hybridlib._utils.arrays import Array
from hybridlib.connectivity import Labels, NeighbourGraph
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
# Ratios of normalised cuts: one that marks a level of the graph's tree, and one that is decisive.
DISTINCT, CLEAR = 2, 3
DOMINANT = 0.6  # A cluster with more of the rows than this has only had remote groups peeled off.
LEAST_GRAPH_ROWS = 100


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
    rng = options.request.rng(3)
    if options.connectivity:
        graph = NeighbourGraph(table, rng, _least(options))
        count = _cut(graph.tree, table.coordinates(), options, lambda: _level(graph) or 1)
        found = Solution(sweep, graph.mixture(), graph.tree, count)
        return replace(found, notes=notes.on_preparation(table, options.names))
    found = _by_measure(sweep, table.coordinates(), table.weights, options)
    if _wants_more_components(found, options):
        sweep = robust_preset.extend(sweep, table, options.request)
        found = _by_measure(sweep, table.coordinates(), table.weights, options)
    if options.connectivity is None and _leaves_doubt(found, table, options):
        found = _second_opinion(found, NeighbourGraph(table, rng, _least(options)), table, options)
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
    keep_apart = valleys if valleys_first else None
    tree = merge(best, options.measure, density_floor=options.density_floor, keep_apart=keep_apart)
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


def _level(graph: NeighbourGraph, only_even: bool = False) -> int | None:
    """Return the number of clusters that stands out most in the graph's tree, if any does."""
    counts = [c for c in range(2, graph.tree.n_components) if graph.jump(c) >= DISTINCT]
    even = [c for c in counts if _largest_share(graph.labels(c)) <= DOMINANT]
    return max(even if even or only_even else counts, key=graph.jump, default=None)


def _largest_share(labels: Labels) -> float:
    return float(np.bincount(labels).max() / len(labels))


def _second_opinion(
    found: Solution, graph: NeighbourGraph, table: Prepared, options: Options
) -> Solution:
    """Return the graph's clusters in place of those found, if the evidence for them is clear."""
    count = options.rule if isinstance(options.rule, int) else _level(graph, only_even=True)
    if count is None or count > graph.tree.n_components:
        return found
    components = found.sweep.reduce(found.mixture).predict(table.coordinates(graph.rows))

    def ours(n_clusters: int) -> Labels:
        return found.tree.cut(min(n_clusters, found.tree.n_components))[components]

    def excess(n_clusters: int) -> float:
        """Return how many times more of the graph the mixture's clusters cut than its own do."""
        return graph.normalised_cut(ours(n_clusters)) / graph.normalised_cut(
            graph.labels(n_clusters)
        )

    if isinstance(options.rule, int):
        is_even = _largest_share(graph.labels(count)) <= max(DOMINANT, _largest_share(ours(count)))
        is_clear = is_even and graph.jump(count) >= DISTINCT and excess(count) >= CLEAR
    else:
        stands_out = graph.jump(count) >= CLEAR * max(DISTINCT, graph.jump(found.n_clusters))
        is_misplaced = excess(count) >= CLEAR and excess(found.n_clusters) >= DISTINCT
        is_clear = stands_out or (is_misplaced and count >= found.n_clusters)
    other = None if count == found.n_clusters else count
    if not is_clear:
        return replace(found, runner_up=other)
    runner_up = found.n_clusters if other else None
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
