"""Searches along the ridgeline of two Gaussians, p and q.

They work in the coordinates of `measures._integration.basis.JointBasis`, which explains
`precisions`, `gaps` and `log_odds`.
"""

import math

import numpy as np

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._utils.arrays import Array

END = 300.0  # Log odds of plus and minus this stand for the two means.
_STEP, _MARGIN = 0.05, 10.0  # in log odds
_FLAT = 1e-12  # A smaller change in log density is rounding.


@inlined
def _squared_distances(
    log_odds: float, precisions: Array, gaps: Array, spread: float
) -> tuple[float, float]:
    """Return the squared Mahalanobis distances from a point of the ridgeline to p and to q.

    With a `spread` of 1 in place of 0, they are averaged over the Gaussian p^s q^(1-s).
    """
    odds = math.exp(log_odds)
    s, rest, to_p, to_q = odds / (1 + odds), 1 / (1 + odds), 0.0, 0.0
    for j in range(len(gaps)):
        variance = 1 / (s + rest * precisions[j])
        to_p += (rest * precisions[j] * variance * gaps[j]) ** 2 + spread * variance
        to_q += precisions[j] * ((s * variance * gaps[j]) ** 2 + spread * variance)
    return to_p, to_q


@inlined
def _log_height(log_odds: float, precisions: Array, gaps: Array, log_peak_ratio: float) -> float:
    to_p, to_q = _squared_distances(log_odds, precisions, gaps, 0.0)
    return np.logaddexp(log_peak_ratio - to_p / 2, -to_q / 2)


def valley_depth(precisions: Array, gaps: Array, log_peak_ratio: float) -> float:
    """Return log(the lower of the outer modes / the lowest density between); 0 for one mode."""
    # The curve moves along each axis where the log odds are near the log of that axis's precision.
    low = math.log(min(precisions.min(), 1.0)) - _MARGIN
    high = math.log(max(precisions.max(), 1.0)) + _MARGIN
    grid = np.arange(low, high, _STEP)
    grid[0], grid[-1] = -2 * END, 2 * END
    return _search_grid(grid, np.empty_like(grid), precisions, gaps, log_peak_ratio)


@kernel
def _search_grid(
    grid: Array, heights: Array, precisions: Array, gaps: Array, log_peak_ratio: float
) -> float:
    for i in range(len(grid)):
        heights[i] = _log_height(grid[i], precisions, gaps, log_peak_ratio)
    first, last = 0, len(grid) - 1
    while first < last and heights[first + 1] > heights[first] - _FLAT:
        first += 1
    while first < last and heights[last - 1] > heights[last] - _FLAT:
        last -= 1
    if last - first < 2:  # The climbs from both ends met.
        return 0.0
    lowest = first + 1
    for i in range(first + 2, last):
        lowest = i if heights[i] < heights[lowest] else lowest
    # Between distant subclusters the valley is a sharp notch, so close in on it by thirds.
    left, right, valley = grid[lowest - 1], grid[lowest + 1], heights[lowest]
    for _ in range(60):
        third = (right - left) / 3
        at_left = _log_height(left + third, precisions, gaps, log_peak_ratio)
        at_right = _log_height(right - third, precisions, gaps, log_peak_ratio)
        left, right = (left, right - third) if at_left < at_right else (left + third, right)
        valley = min(valley, at_left, at_right)
    return min(heights[first], heights[last]) - valley


@inlined
def _log_fall(square: float, dof: float, d: int) -> float:
    return square / 2 if dof == np.inf else (dof + d) / 2 * math.log1p(square / dof)


@kernel
def find_crossings(
    precisions: Array, gaps: Array, log_ratios: Array, p_dof: Array, q_dof: Array, out: Array
) -> None:
    """Bisect for each pair's log odds at which the weighted densities are equal, on average.

    For Gaussians they minimise ∫ x^s y^(1-s), which is Chernoff's bound on ∫ min(x, y).
    """
    d = gaps.shape[1]
    for pair in range(len(gaps)):
        log_odds, step = 0.0, END / 2
        while step > 1e-12:
            to_p, to_q = _squared_distances(log_odds, precisions[pair], gaps[pair], 1.0)
            fall = _log_fall(to_p, p_dof[pair], d) - _log_fall(to_q, q_dof[pair], d)
            log_odds += step if fall > log_ratios[pair] else -step
            step /= 2
        out[pair] = log_odds
