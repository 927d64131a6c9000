"""k-means++ seeds, for the starts of EM, and Lloyd's algorithm, for the gap statistic.

That statistic solves thousands of small problems. scikit-learn's KMeans spends most of such a
run outside its inner loop, and starts threads of its own; here the whole run is compiled.
"""

import numpy as np
from numpy.typing import NDArray

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._utils.arrays import Array

_N_STARTS = 5
_MAX_ITER = 100
_TOLERANCE = 1e-4  # of the sum of squares: far below its spread between reference samples
_TILE = 256  # Rows taken together: they stay in the cache, whichever way the table is laid out.


@kernel
def next_seed(rows: Array, draws: Array, nearest: Array, distances: Array) -> None:
    """Take one step of k-means++, and write the rows' squared distances to the new seed.

    Each uniform draw proposes a row, with a chance in proportion to `nearest`, its squared
    distance from the seeds so far (infinite at first). The row that lowers their sum most wins,
    as in scikit-learn's `kmeans_plusplus`.
    """
    best, least = 0, np.inf
    for trial in range(len(draws) + 1):  # The last round measures from the winner again.
        row = _draw_row(nearest, draws[trial]) if trial < len(draws) else best
        _squared_distances(rows, rows[row], distances)
        if len(draws) == 1 or trial == len(draws):
            return
        total = 0.0
        for i in range(len(rows)):
            total += distances[i] if distances[i] < nearest[i] else nearest[i]
        if total < least:
            best, least = row, total


def within_sum_of_squares(X: Array, n_clusters: int, rng: np.random.Generator) -> float:
    """Return the least sum of squared distances to the centres, over several k-means runs."""
    rows, (n, d) = np.asfortranarray(X), X.shape
    room = np.zeros(n, np.intp), np.empty(n), np.empty(n), np.empty((n_clusters, d + 1))
    return min(_lloyd(rows, draws, *room) for draws in rng.random((_N_STARTS, n_clusters, 1)))


@kernel
def _lloyd(
    rows: Array, draws: Array, labels: NDArray, nearest: Array, distances: Array, centres: Array
) -> float:
    """Run k-means with one cluster for each row of `draws`, and return the sum of squares."""
    nearest[:] = np.inf
    for cluster in range(len(draws)):
        next_seed(rows, draws[cluster], nearest, distances)
        _assign_closer_rows(distances, cluster, labels, nearest)
    total = _sum(nearest)
    for _ in range(_MAX_ITER):
        _update_centres(rows, labels, centres)
        nearest[:] = np.inf
        for cluster in range(len(draws)):
            _squared_distances(rows, centres[cluster], distances)
            _assign_closer_rows(distances, cluster, labels, nearest)
        previous, total = total, _sum(nearest)
        if previous - total <= _TOLERANCE * total:
            break
    return total


@inlined
def _draw_row(weights: Array, draw: float) -> int:
    """Turn a uniform draw into an index, with probabilities in proportion to the weights."""
    if weights[0] == np.inf:
        return int(draw * len(weights))
    left = draw * _sum(weights)
    for index in range(len(weights)):
        left -= weights[index]
        if left < 0:
            return index
    return 0


@inlined
def _squared_distances(rows: Array, centre: Array, out: Array) -> None:
    n, d = rows.shape
    for first in range(0, n, _TILE):
        # Unsigned indices need no check for wrapping around, so the loops vectorise.
        tile = range(np.uintp(first), np.uintp(first + _TILE if first + _TILE < n else n))
        for i in tile:
            out[i] = 0.0
        for j in range(d):
            value = centre[j]
            for i in tile:
                out[i] += (rows[i, j] - value) * (rows[i, j] - value)


@inlined
def _assign_closer_rows(distances: Array, cluster: int, labels: NDArray, nearest: Array) -> None:
    for i in range(len(labels)):
        labels[i] = cluster if distances[i] < nearest[i] else labels[i]
        nearest[i] = min(distances[i], nearest[i])


@inlined
def _update_centres(rows: Array, labels: NDArray, centres: Array) -> None:
    """Write each cluster's mean, then its size. An empty cluster restarts at the origin."""
    n, d = rows.shape
    centres[:] = 0.0
    for i in range(n):
        centres[labels[i], d] += 1
    for j in range(d):
        for i in range(n):
            centres[labels[i], j] += rows[i, j]
        for cluster in range(len(centres)):
            centres[cluster, j] /= max(centres[cluster, d], 1.0)


@inlined
def _sum(values: Array) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total
