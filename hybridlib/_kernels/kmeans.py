"""Just enough k-means for the gap statistic.

That statistic solves thousands of small problems. scikit-learn's KMeans spends most of such a
run outside its inner loop, and starts threads of its own; here the whole run is compiled.
"""

import numpy as np
from numpy.typing import NDArray

from hybridlib._kernels.compilation import kernel

__all__: list[str] = []

_N_STARTS = 5
_MAX_ITER = 100
_TOLERANCE = 1e-4  # of the sum of squares: far below its spread between reference samples


def within_sum_of_squares(X: NDArray, n_clusters: int, rng: np.random.Generator) -> float:
    """Return the least sum of squared distances to the centres, over several k-means runs."""
    columns = np.ascontiguousarray(X.T)
    return min(_run(columns, draws) for draws in rng.random((_N_STARTS, n_clusters)))


@kernel
def _run(columns: NDArray, draws: NDArray) -> float:
    """Run Lloyd's algorithm on (d, n) columns, with one cluster for each uniform draw."""
    n_rows = columns.shape[1]
    labels = np.zeros(n_rows, np.int64)
    nearest = np.full(n_rows, np.inf)
    # k-means++: a row becomes the next centre in proportion to its squared distance from the rest.
    for cluster, draw in enumerate(draws):
        row = int(draw * n_rows) if cluster == 0 else _pick(nearest, draw)
        _claim_rows(columns, columns[:, row].copy(), cluster, labels, nearest)
    total = nearest.sum()
    for _ in range(_MAX_ITER):
        centres = _centres(columns, labels, len(draws))
        nearest[:] = np.inf
        for cluster in range(len(draws)):
            _claim_rows(columns, centres[cluster], cluster, labels, nearest)
        previous, total = total, nearest.sum()
        if previous - total <= _TOLERANCE * total:
            break
    return total


@kernel
def _pick(weights: NDArray, draw: float) -> int:
    """Turn a uniform draw into an index, with probabilities in proportion to the weights."""
    left = draw * weights.sum()
    for index, weight in enumerate(weights):
        left -= weight
        if left < 0:
            return index
    return len(weights) - 1


@kernel
def _claim_rows(
    columns: NDArray, centre: NDArray, cluster: int, labels: NDArray, nearest: NDArray
) -> None:
    """Give `cluster` the rows that are nearer to its centre than to any so far."""
    distance = np.zeros(len(labels))
    for j in range(len(centre)):
        for i in range(len(labels)):
            distance[i] += (columns[j, i] - centre[j]) ** 2
    for i in range(len(labels)):
        labels[i] = cluster if distance[i] < nearest[i] else labels[i]
        nearest[i] = min(distance[i], nearest[i])


@kernel
def _centres(columns: NDArray, labels: NDArray, n_clusters: int) -> NDArray:
    """Return the clusters' means, (n_clusters, d). An empty cluster restarts at the origin."""
    sizes = np.zeros(n_clusters)
    for label in labels:
        sizes[label] += 1
    centres = np.zeros((n_clusters, len(columns)))
    for j in range(len(columns)):
        for i, label in enumerate(labels):
            centres[label, j] += columns[j, i]
        for cluster in range(n_clusters):
            centres[cluster, j] /= max(sizes[cluster], 1)
    return centres
