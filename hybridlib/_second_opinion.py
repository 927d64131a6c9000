"""When the neighbour graph's clusters should take the place of the mixture's."""

from collections.abc import Callable

import numpy as np

from hybridlib._utils.arrays import Array
from hybridlib.connectivity import NEIGHBOURS, Labels, NeighbourGraph
from hybridlib.fitting.criteria import count_parameters, score
from hybridlib.mixture import Mixture

DISTINCT, CLEAR = 2, 3  # Ratios of cuts in the graph: one that counts, and one that is decisive.
DOMINANT = 0.6  # A cluster with more of the rows than this may have only had groups peeled off.


def best_level(graph: NeighbourGraph, only_even: bool = False) -> int | None:
    """Return the number of clusters that stands out most in the graph's tree, if any does."""
    counts = [c for c in range(2, graph.tree.n_components) if graph.jump(c) >= DISTINCT]
    even = [c for c in counts if _shares(graph.labels(c)).max() <= DOMINANT]
    return max(even if even or only_even else counts, key=graph.jump, default=None)


def preferred_count(
    graph: NeighbourGraph,
    probabilities: Array,
    level: int | None,
    n_components: int,
    is_underfit: Callable[[], bool],
) -> int | None:
    """Return the number of clusters at which the graph should take over, if it should.

    `probabilities` are those of the mixture's clusters at the graph's nodes. `level` is another
    number of clusters that may be chosen. `is_underfit` is costly, and asked only if it matters.
    """
    count, labels = probabilities.shape[1], probabilities.argmax(axis=1)
    cut, rival = graph.cut(labels), graph.labels(count)
    excess = cut / graph.cut(rival)
    # Clusters that overlap share neighbours too. A cut beyond that, by two standard errors of a
    # Poisson count of rows, contradicts the mixture.
    is_contradicted = cut - 2 * np.sqrt(cut / len(labels)) > _disagreement(probabilities).mean()
    if is_contradicted or max(graph.jump(count), graph.jump(level or count)) >= CLEAR:
        is_misplaced = excess >= DISTINCT
    else:  # Plain Gaussians may cross, and then their border must cut many edges.
        is_misplaced = excess >= CLEAR and (n_components >= 2 * count or is_underfit())
    if level is not None and level != count:
        # One cluster has no jump of its own, and chance gaps give a long cloud distinct levels.
        own_jump = max(graph.jump(count), 1) if count > 1 else DISTINCT
        stands_out = graph.jump(level) >= CLEAR * own_jump
        if level > count and (stands_out or is_misplaced or (count == 1 and is_underfit())):
            return level
        if stands_out and own_jump < DISTINCT and (is_misplaced or is_contradicted):
            return level
    if not is_misplaced or count > graph.tree.n_components:
        return None
    ours, theirs = _shares(labels), _shares(rival)
    if theirs.max() <= max(DOMINANT, ours.max()):
        return count
    # Peeling off small groups cuts little in any graph, so allow for what chance would cut.
    excess *= float(_disagreement(theirs) / _disagreement(ours))
    return count if excess >= DISTINCT * CLEAR and np.bincount(rival).min() >= NEIGHBOURS else None


def fits_better(pieces: Mixture, mixture: Mixture, rows: Array) -> bool:
    """Say whether AIC prefers the fine pieces, as it does where BIC gave up on thin curves."""

    def aic(model: Mixture) -> float:
        K, d = model.means.shape
        n_parameters = count_parameters(K, d, "gaussian", K * d * (d + 1) / 2)
        return score("aic", model.logpdf(rows).sum(), n_parameters, len(rows))

    return bool(aic(pieces) < aic(mixture))


def _shares(labels: Labels) -> Array:
    return np.bincount(labels) / len(labels)


def _disagreement(probabilities: Array) -> Array:
    """Return the chance that two labels drawn with these probabilities differ."""
    return 1 - (probabilities**2).sum(axis=-1)
