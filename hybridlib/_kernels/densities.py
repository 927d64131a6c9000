"""The compiled loops under the integrals. Values at nodes have shape (blocks, LANES)."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._kernels.simd import LANES, any_greater, exp2, load, log2, maximum, splat, store
from hybridlib._utils.arrays import Array

Indices = NDArray[np.intp]

_LOG_2 = math.log(2)
_NEGLIGIBLE = 25.0  # A term this far below the largest, in logs, is 1e-11 of the sum.
_LOWEST = -1e300  # Stands in for a log density that overflows.


@inlined
def _exp(x: Any) -> Any:
    return exp2(x * (1 / _LOG_2))


@inlined
def _log(x: Any) -> Any:
    return log2(x) * _LOG_2


@inlined
def _minimum(x: Any, y: Any) -> Any:
    return 0.0 - maximum(0.0 - x, 0.0 - y)


@kernel
def unwhiten(whiteners: Array, sites: Indices, points: Array) -> None:
    """Turn standard `points` (blocks, d, LANES), in place, into steps from each block's site."""
    for block, site in enumerate(sites):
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
            value = value + load(steps, (block, column)) * whitener[row, column]
        total = total + value * value
    return total


@inlined
def _squared_lengths(
    whiteners: Array, origins: Array, steps: Array, block: int, out: Array
) -> None:
    d = steps.shape[1]
    for i in range(len(out)):
        # Given a constant, the compiler unrolls the loops.
        if d == 2:
            store(out, (i,), _squared_length(2, whiteners[i], origins[i], steps, block))
        elif d == 3:
            store(out, (i,), _squared_length(3, whiteners[i], origins[i], steps, block))
        else:
            store(out, (i,), _squared_length(d, whiteners[i], origins[i], steps, block))


@inlined
def _whiten(whiteners: Array, means: Array, point: Array, out: Array) -> None:
    for i in range(len(means)):
        for row in range(len(point)):
            out[i, row] = 0.0
            for column in range(row + 1):
                out[i, row] += whiteners[i, row, column] * (point[column] - means[i, column])


@inlined
def _log_sum(terms: Array, top: Any) -> Any:
    total = splat(0.0)
    for i in range(len(terms)):
        gap = load(terms, (i,)) - top
        if any_greater(gap, -_NEGLIGIBLE):
            total = total + _exp(gap)
    return top + _log(total)


@kernel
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

    `log_peaks` holds each shape's log density at its own mean. `log_weights` are the members'.
    """
    means, whiteners, dof = means[members], whiteners[members], dof[members]
    log_peaks = log_peaks[members] + log_weights
    result = np.empty((len(sites), LANES))
    origins, terms = np.empty(means.shape), np.empty((len(means), LANES))
    for block in range(len(sites)):
        if block == 0 or sites[block] != sites[block - 1]:
            # Centres and steps stay apart, so that a step of 1e-20 from a mean of 1 is not lost.
            _whiten(whiteners, means, centres[sites[block]], origins)
        _squared_lengths(whiteners, origins, steps, block, terms)
        top = splat(-np.inf)
        for i in range(len(means)):
            decay = load(terms, (i,))
            if dof[i] < np.inf:
                decay = _log(decay * (1 / dof[i]) + 1.0) * (dof[i] + means.shape[1])
            term = maximum(log_peaks[i] - decay * 0.5, _LOWEST)
            store(terms, (i,), term)
            top = maximum(top, term)
        store(result, (block,), top if len(means) == 1 else _log_sum(terms, top))
    return result


@kernel
def log_total(logs: Array) -> float:
    """Return log(sum(exp(logs)))."""
    lanes = np.empty((1, LANES))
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


@kernel
def log_mixing_entropy(log_x: Array, log_y: Array) -> Array:
    """Return the log of x log(1 + y/x) + y log(1 + x/y), however small x and y are."""
    result = np.empty_like(log_x)
    for block in range(len(log_x)):
        x, y = load(log_x, (block,)), load(log_y, (block,))
        low = _minimum(x, y)
        gap = maximum(x, y) - low
        # With t the smaller over the larger, this is the smaller × (gap + (1 + t) log(1 + t) / t).
        one_plus_t = _exp(maximum(0.0 - gap, -30.0)) + 1.0
        factor = gap + one_plus_t * _log(one_plus_t) / (one_plus_t - 1.0)
        store(result, (block,), low + _log(factor))
    return result


@kernel
def log_block_sums(logs: Array, labels: Indices, rows: Indices, columns: Indices) -> Array:
    """For each n, add up exp(logs[i, j]) where i has label rows[n] and j has label columns[n].

    Return the logs of those sums.
    """
    sums = np.full(len(rows), _LOWEST)
    for n in range(len(rows)):
        for i in range(len(labels)):
            if labels[i] == rows[n]:
                for j in range(len(labels)):
                    if labels[j] == columns[n]:
                        sums[n] = np.logaddexp(sums[n], logs[i, j])
    return sums
