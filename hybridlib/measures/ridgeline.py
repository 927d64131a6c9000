"""The depth of the valley between two subclusters, after Ray and Lindsay (2005).

Every mode and saddle of a mixture of two Gaussians lies on one curve between their means, the
ridgeline. So a search along that curve finds the valley, in any dimension. The curve is the
one that the means of the bridges trace as their tilt varies.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtrtri

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._utils.arrays import Array
from hybridlib.measures._integration.integrals import Group, Integrals, remembered
from hybridlib.measures._integration.proposals import Frames

_TILT_STEP = 0.05
_TILT_MARGIN = 10.0
_END = 600.0
_FLAT = 1e-12  # A smaller change in log density is rounding.


class Ridge(NamedTuple):
    """What the ridgeline says about two Gaussians."""

    # -log(lowest density between the outer modes / the lower of those modes); 0 for one mode.
    depth: float
    # The depth, or for one mode the Bhattacharyya distance: it orders pairs of equal ratio.
    separation: float


@remembered
def ridge(integrals: Integrals, a: Group, b: Group) -> Ridge:
    """Follow the ridgeline between two groups.

    As in Hennig (2010), a group of several components counts as the one Gaussian with its mean
    and covariance. A t component counts as the Gaussian with its scale matrix.
    """
    p_mean, p_factor, p_whitener, p_peak = _gaussian(integrals, a)
    q_mean, _, q_whitener, q_peak = _gaussian(integrals, b)
    frames = Frames.between(p_factor, p_whitener, q_whitener, q_mean - p_mean)
    precisions = np.clip(frames.precisions, 1e-250, 1e250)
    if depth := _valley_depth(precisions, frames.gaps, p_peak - q_peak):
        return Ridge(depth, depth)
    by_means = frames.gaps**2 * (precisions / (1 + precisions)) / 4
    by_spreads = np.log((1 + precisions) / (2 * np.sqrt(precisions))) / 2
    return Ridge(0.0, float((by_means + by_spreads).sum()))


@remembered
def _gaussian(integrals: Integrals, group: Group) -> tuple[Array, Array, Array, float]:
    """Return a group's mean, its covariance's factor and whitener, and its weighted log peak."""
    indices, _, log_weight, shares, _ = integrals.members(group)
    means, factors = integrals.mixture.means[indices], integrals.mixture._cholesky[indices]
    mean = means[0] + shares @ (means - means[0])
    # QR of the stacked roots cannot fail, as Cholesky of a nearly singular sum could.
    roots = np.concatenate([factors, (means - mean)[..., None]], axis=2).transpose(0, 2, 1)
    stacked = np.vstack(np.sqrt(shares)[:, None, None] * roots)
    factor = np.transpose(np.linalg.qr(stacked, mode="r"))
    log_peak = log_weight - np.log(np.abs(factor.diagonal())).sum()
    return mean, factor, dtrtri(factor, lower=True)[0], float(log_peak)


@inlined
def _log_height(tilt: float, precisions: Array, gaps: Array, log_peak_ratio: float) -> float:
    odds = math.exp(tilt)
    s, rest, to_p, to_q = odds / (1 + odds), 1 / (1 + odds), 0.0, 0.0
    for j in range(len(gaps)):
        variance = 1 / (s + rest * precisions[j])
        to_p += (rest * precisions[j] * variance * gaps[j]) ** 2
        to_q += precisions[j] * (s * variance * gaps[j]) ** 2
    return np.logaddexp(log_peak_ratio - to_p / 2, -to_q / 2)


@kernel
def _valley_depth(precisions: Array, gaps: Array, log_peak_ratio: float) -> float:
    # The curve moves along each axis where the tilt is near the log of that axis's precision.
    low = math.log(min(precisions.min(), 1.0)) - _TILT_MARGIN
    high = math.log(max(precisions.max(), 1.0)) + _TILT_MARGIN
    tilts = np.arange(low, high, _TILT_STEP)
    tilts[0], tilts[-1] = -_END, _END
    heights = np.array([_log_height(tilt, precisions, gaps, log_peak_ratio) for tilt in tilts])
    first, last = 0, len(tilts) - 1
    while first < last and heights[first + 1] > heights[first] - _FLAT:
        first += 1
    while first < last and heights[last - 1] > heights[last] - _FLAT:
        last -= 1
    if last - first < 2:  # The climbs from both ends met.
        return 0.0
    lowest = first + 1 + heights[first + 1 : last].argmin()
    # Between distant subclusters the valley is a sharp notch, so close in on it by thirds.
    left, right, valley = tilts[lowest - 1], tilts[lowest + 1], heights[lowest]
    for _ in range(60):
        third = (right - left) / 3
        at_left = _log_height(left + third, precisions, gaps, log_peak_ratio)
        at_right = _log_height(right - third, precisions, gaps, log_peak_ratio)
        left, right = (left, right - third) if at_left < at_right else (left + third, right)
        valley = min(valley, at_left, at_right)
    return min(heights[first], heights[last]) - valley
