"""Weighted samples, on which a large table's mixtures are searched for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybridlib._utils.arrays import Array
from hybridlib.fitting.starts import seed_distances

N_CELLS = 64
POOL_ROWS = 100_000  # Enough to hold a hundred rows of the smallest group that can be a cluster.


class WeightedSample(NamedTuple):
    """Rows that stand in for a larger table. Their weights add up to the observations they hold."""

    rows: Array
    weights: Array


def nested_samples(
    rows: Array, sizes: Sequence[int], rng: np.random.Generator, weights: Array | None = None
) -> list[WeightedSample]:
    """Return a sample of at most each size, in which small, remote groups are not missed.

    The rows are split into cells around k-means++ seeds. Half of a sample is spread over the
    cells by their sizes and half evenly, and the weights undo that bias.
    """
    everything = WeightedSample(rows, np.ones(len(rows)) if weights is None else weights)
    if len(rows) <= min(sizes):
        return [everything for _ in sizes]
    pool = everything
    if len(rows) > max(POOL_ROWS, *sizes):
        chosen = rng.choice(len(rows), max(POOL_ROWS, *sizes), replace=False)
        share = len(chosen) / len(rows)
        pool = WeightedSample(rows[chosen], everything.weights[chosen] / share)
    cells, nearest = np.zeros(len(pool.rows), dtype=np.intp), np.full(len(pool.rows), np.inf)
    for cell, distances in enumerate(seed_distances(pool.rows, N_CELLS, rng)):
        closer = distances < nearest
        cells[closer], nearest[closer] = cell, distances[closer]
    members = [rng.permutation(np.flatnonzero(cells == cell)) for cell in np.unique(cells)]
    return [everything if len(rows) <= size else _draw(pool, members, size) for size in sizes]


def _draw(table: WeightedSample, members: list[NDArray[np.intp]], size: int) -> WeightedSample:
    rows = table.rows
    counts = np.array([len(cell) for cell in members])
    taken = np.minimum(counts, np.ceil(size / 2 * (counts / len(rows) + 1 / len(counts))))
    taken = taken.astype(np.intp)
    chosen = np.concatenate([cell[:count] for cell, count in zip(members, taken, strict=True)])
    weights = np.repeat(counts / taken, taken) * table.weights[chosen]
    n_observations = min(len(chosen), table.weights.sum())
    return WeightedSample(rows[chosen], weights * (n_observations / weights.sum()))
