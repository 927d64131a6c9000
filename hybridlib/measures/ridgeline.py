"""The depth of the valley between two subclusters, after Ray and Lindsay (2005).

Every mode and saddle of a mixture of two Gaussians lies on one curve between their means, the
ridgeline. So a search along that curve finds the valley, in any dimension.
"""

import math

import numpy as np

from hybridlib.checks import Array
from hybridlib.measures.bridges import Frames
from hybridlib.measures.integrals import Group
from hybridlib.measures.pair import Pair
from hybridlib.mixture import Mixture

_TILT_STEP = 0.02
_TILT_MARGIN = 10.0


def log_ridgeline_ratio(pair: Pair) -> float:
    """Return log(lowest density between the outer modes / the lower of those modes).

    As in Hennig (2010), a subcluster of several components counts as the one Gaussian with its
    mean and covariance. A t component counts as the Gaussian with its scale matrix.
    """
    frames, log_peak_ratio = _frame(pair)

    def log_density(tilts: Array) -> Array:
        _, from_p, from_q = frames.at(tilts)
        return np.logaddexp(log_peak_ratio - (from_p**2).sum(-1) / 2, -(from_q**2).sum(-1) / 2)

    # The curve moves along each axis where the tilt is near the log of that axis's precision.
    turns = np.log(np.append(frames.precisions[frames.precisions > 0], 1))
    inner = np.arange(turns.min() - _TILT_MARGIN, turns.max() + _TILT_MARGIN, _TILT_STEP)
    tilts = np.concatenate([[-700], inner, [700]])
    heights = log_density(tilts)
    rises = np.flatnonzero(np.diff(heights) > 1e-12)
    falls = np.flatnonzero(np.diff(heights) < -1e-12)
    if not (rises.size and falls.size) or falls[0] > rises[-1]:
        return 0.0  # one mode
    first, last = falls[0], rises[-1] + 1
    lowest = first + heights[first:last].argmin()
    # Between distant subclusters the valley is a sharp notch, so look again more closely.
    valley = log_density(np.linspace(tilts[lowest - 1], tilts[lowest + 1], 201)).min()
    return float(valley - min(heights[first], heights[last]))


def gaussian_separation(pair: Pair) -> float:
    """Return the Bhattacharyya distance between the two Gaussians that the ridgeline joins."""
    frames, _ = _frame(pair)
    precisions, from_p, from_q = frames.at(np.zeros(1))
    log_stretches = np.log(np.maximum(frames.precisions, np.finfo(float).tiny))
    return float((from_p**2 + from_q**2 + 2 * np.log(precisions) - log_stretches).sum() / 4)


def _frame(pair: Pair) -> tuple[Frames, float]:
    """Return the common frame of the two Gaussians, and the log ratio of their weighted peaks."""
    (p_mean, p_factor, p_peak), (q_mean, q_factor, q_peak) = (
        _gaussian(pair.mixture, group) for group in sorted([pair.a, pair.b])
    )
    whiteners = np.linalg.inv(np.array([p_factor, q_factor]))
    frames = Frames.between(p_factor[None], whiteners[:1], whiteners[1:], (q_mean - p_mean)[None])
    return frames, p_peak - q_peak


def _gaussian(mixture: Mixture, group: Group) -> tuple[Array, Array, float]:
    """Return a group's mean, a triangular factor of its covariance, and its weighted log peak."""
    weights, means = mixture.weights[list(group)], mixture.means[list(group)]
    shares = weights / weights.sum()
    mean = means[0] + shares @ (means - means[0])
    # QR of the stacked roots cannot fail, as Cholesky of a nearly singular sum could.
    roots = np.concatenate([mixture._cholesky[list(group)], (means - mean)[..., None]], axis=2)
    stacked = np.vstack(np.sqrt(shares)[:, None, None] * roots.transpose(0, 2, 1))
    factor = np.linalg.qr(stacked, mode="r").T
    return mean, factor, math.log(weights.sum()) - np.log(np.abs(factor.diagonal())).sum()
