"""The depth of the valley between two subclusters, after Ray and Lindsay (2005).

Every mode and saddle of a mixture of two Gaussians lies on one curve between their means, the
ridgeline. So a search along that curve finds the valley, in any dimension.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dtrtri

from hybridlib._kernels.ridgeline import valley_depth
from hybridlib._utils.arrays import Array
from hybridlib.measures._integration.basis import JointBasis
from hybridlib.measures._integration.integrals import Group, Integrals, memoize


class Ridge(NamedTuple):
    """What the ridgeline says about two Gaussians."""

    # -log(lowest density between the outer modes / the lower of those modes); 0 for one mode.
    depth: float
    # The depth, or for one mode the Bhattacharyya distance: it orders pairs of equal ratio.
    separation: float


@memoize
def ridge(integrals: Integrals, a: Group, b: Group) -> Ridge:
    """Follow the ridgeline between two groups.

    As in Hennig (2010), a group of several components counts as the one Gaussian with its mean
    and covariance. A t component counts as the Gaussian with its scale matrix.
    """
    p_mean, p_factor, p_whitener, p_peak = _gaussian(integrals, a)
    q_mean, _, q_whitener, q_peak = _gaussian(integrals, b)
    basis = JointBasis.between(p_factor, p_whitener, q_whitener, q_mean - p_mean)
    precisions = np.clip(basis.precisions, 1e-250, 1e250)
    if depth := valley_depth(precisions, basis.gaps, p_peak - q_peak):
        return Ridge(depth, depth)
    by_means = basis.gaps**2 * (precisions / (1 + precisions)) / 4
    by_spreads = np.log((1 + precisions) / (2 * np.sqrt(precisions))) / 2
    return Ridge(0.0, float((by_means + by_spreads).sum()))


@memoize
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
