"""The compiled loops under the integrals. Values at nodes have shape (blocks, LANES).

A kernel cannot allocate, so one that returns an array has a Python function to make the room.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._kernels.simd import (
    LANES,
    any_greater,
    exp2,
    load,
    log2,
    maximum,
    minimum,
    splat,
    store,
)
from hybridlib._utils.arrays import Array

Indices = NDArray[np.intp]

_LOG_2 = math.log(2)
_NEGLIGIBLE = 25.0  # A term this far below the largest, in logs, is 1e-11 of the sum.
_LOWEST = -1e300  # Stands in for a log density that overflows.
# A site with less than this share of the heaviest one's mass gets no nodes of its own.
_LOG_SMALLEST_SHARE = math.log(2e-4)


@inlined
def _exp(x: Any) -> Any:
    return exp2(x * (1 / _LOG_2))


@inlined
def _log(x: Any) -> Any:
    return log2(x) * _LOG_2


@kernel
def unwhiten(whiteners: Array, sites: Indices, points: Array) -> None:
    """Turn standard `points` (blocks, d, LANES), in place, into steps from each block's site."""
    for block in range(len(sites)):
        site = sites[block]
        for row in range(points.shape[1]):
            value = load(points, (block, row))
            for column in range(row):
                value = value - load(points, (block, column)) * whiteners[site, row, column]
            store(points, (block, row), value * (1 / whiteners[site, row, row]))


@inlined
def _squared_length(d: int, whitener: Array, origin: Array, steps: Array, block: int) -> Any:
    total = splat(0.0)
    for row in range(d):
        value = splat(origin[row])
        for column in range(row + 1):
            value += load(steps, (block, column)) * whitener[row, column]
        total += value * value
    return total


@inlined
def _whiten(whitener: Array, mean: Array, point: Array, out: Array) -> None:
    for row in range(len(point)):
        value = 0.0
        for column in range(row + 1):
            value += whitener[row, column] * (point[column] - mean[column])
        out[row] = value


@inlined
def _log_sum(terms: Array, top: Any) -> Any:
    total = splat(0.0)
    for i in range(len(terms)):
        gap = load(terms, (i,)) - top
        if any_greater(gap, -_NEGLIGIBLE):
            total = total + _exp(gap)
    return top + _log(total)


def log_mixture(
    means: Array,
    whiteners: Array,
    dof: Array,
    log_peaks: Array,
    members: Indices,
    log_weights: Array,
    centres: Array,
    sites: Indices,
    steps: Array,
) -> Array:
    """Return the log density of a mixture of `members` at ``centres[sites] + steps``.

    `log_peaks` holds each component's log density at its own mean. `log_weights` are the members'.
    """
    result = np.empty((len(sites), LANES))
    room = np.empty((len(members), means.shape[1])), np.empty((len(members), LANES)), result
    _log_mixture(
        means, whiteners, dof, log_peaks, members, log_weights, centres, sites, steps, *room
    )
    return result


@kernel
def _log_mixture(
    means: Array,
    whiteners: Array,
    dof: Array,
    log_peaks: Array,
    members: Indices,
    log_weights: Array,
    centres: Array,
    sites: Indices,
    steps: Array,
    origins: Array,
    terms: Array,
    out: Array,
) -> None:
    d = means.shape[1]
    for block in range(len(sites)):
        if block == 0 or sites[block] != sites[block - 1]:
            # Centres and steps stay apart, so that a step of 1e-20 from a mean of 1 is not lost.
            for i in range(len(members)):
                _whiten(whiteners[members[i]], means[members[i]], centres[sites[block]], origins[i])
        top = splat(-np.inf)
        for i in range(len(members)):
            k = np.uintp(members[i])
            # Given a constant, the compiler unrolls the loops.
            if d == 2:
                fall = _squared_length(np.intp(2), whiteners[k], origins[i], steps, block)
            elif d == 3:
                fall = _squared_length(np.intp(3), whiteners[k], origins[i], steps, block)
            else:
                fall = _squared_length(d, whiteners[k], origins[i], steps, block)
            if dof[k] < np.inf:
                fall = _log(fall * (1 / dof[k]) + 1.0) * (dof[k] + d)
            term = maximum((log_peaks[k] + log_weights[i]) - fall * 0.5, _LOWEST)
            store(terms, (i,), term)
            top = maximum(top, term)
        store(out, (block,), top if len(members) == 1 else _log_sum(terms, top))


def log_total(logs: Array) -> float:
    """Return log(sum(exp(logs)))."""
    return _log_total(logs, np.empty((1, LANES)))


@kernel
def _log_total(logs: Array, lanes: Array) -> float:
    top = splat(_LOWEST)
    for block in range(len(logs)):
        top = maximum(top, load(logs, (block,)))
    store(lanes, (0,), _log_sum(logs, top))
    peak, total = _LOWEST, 0.0
    for lane in range(LANES):
        peak = max(peak, lanes[0, lane])
    for lane in range(LANES):
        total += math.exp(lanes[0, lane] - peak)
    return peak + math.log(total)


def log_mixing_entropy(log_x: Array, log_y: Array) -> Array:
    """Return the log of x log(1 + y/x) + y log(1 + x/y), however small x and y are."""
    _log_mixing_entropy(log_x, log_y, result := np.empty_like(log_x))
    return result


@kernel
def _log_mixing_entropy(log_x: Array, log_y: Array, out: Array) -> None:
    for block in range(len(log_x)):
        x, y = load(log_x, (block,)), load(log_y, (block,))
        low = minimum(x, y)
        gap = maximum(x, y) - low
        # With t the smaller over the larger, this is the smaller × (gap + (1 + t) log(1 + t) / t).
        one_plus_t = _exp(maximum(0.0 - gap, -30.0)) + 1.0
        factor = gap + one_plus_t * _log(one_plus_t) / (one_plus_t - 1.0)
        store(out, (block,), low + _log(factor))


def log_block_sums(logs: Array, labels: Indices, rows: Indices, columns: Indices) -> Array:
    """For each n, add up exp(logs[i, j]) where i has label rows[n] and j has label columns[n].

    Return the logs of those sums.
    """
    _log_block_sums(logs, labels, rows, columns, result := np.full(len(rows), _LOWEST))
    return result


@kernel
def _log_block_sums(
    logs: Array, labels: Indices, rows: Indices, columns: Indices, out: Array
) -> None:
    for n in range(len(rows)):
        for i in range(len(labels)):
            if labels[i] == rows[n]:
                for j in range(len(labels)):
                    if labels[j] == columns[n]:
                        out[n] = np.logaddexp(out[n], logs[i, j])


def allocate_nodes(
    members: Indices, log_masses: Array, size: int
) -> tuple[Indices, Array, Indices]:
    """Return the members worth covering, their log masses beside the largest, and their sizes."""
    kept, log_shares, sizes = members.copy(), log_masses.copy(), np.empty_like(members)
    count = _allocate_nodes(kept, log_shares, sizes, size)
    return kept[:count], log_shares[:count], sizes[:count]


@kernel
def _allocate_nodes(members: Indices, log_masses: Array, sizes: Indices, size: int) -> int:
    top, all_claims, count = -np.inf, 0.0, 0
    for i in range(len(members)):
        top = max(top, log_masses[i])
    for i in range(len(members)):
        all_claims += math.exp((log_masses[i] - top) / 2)
    for i in range(len(members)):
        log_share = log_masses[i] - top
        if log_share > _LOG_SMALLEST_SHARE:
            # Each gets claim / sqrt(all claims) of `size`, where a claim is the root of a share.
            halvings = (math.log(all_claims) - log_share) / math.log(4)
            members[count], log_masses[count] = members[i], log_share
            sizes[count] = size >> min(int(halvings + 0.3), 5)
            count += 1
    return count


@kernel
def reweigh(log_weights: Array, log_shares: Array, sizes: Indices, log_density: Array) -> None:
    """Multiply each node's weight by its member's share, and divide by the density, in place."""
    first = 0
    for i in range(len(sizes)):
        for block in range(first, first + sizes[i] // LANES):
            scaled = load(log_weights, (block,)) + log_shares[i]
            store(log_weights, (block,), scaled - load(log_density, (block,)))
        first += sizes[i] // LANES
