"""Components in the form that the kernels need, and integration nodes placed on them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import betaln, gammaln

from hybridlib._kernels.compilation import kernel
from hybridlib._kernels.densities import Indices, log_mixture, log_total, unwhiten
from hybridlib._kernels.simd import LANES, load, store
from hybridlib._utils.arrays import Array
from hybridlib.measures._integration.quadrature import standard_rule
from hybridlib.mixture import Mixture

# Beyond this a t density is Gaussian to many digits, and log(1 + x / dof) would lose them.
_LARGEST_DOF = 1e8
# A site with less than this share of the heaviest one's mass gets no nodes of its own.
_LOG_SMALLEST_SHARE = math.log(2e-4)


class Nodes(NamedTuple):
    """Weighted points in blocks. Block b lies at ``centres[sites[b]] + steps[b]``."""

    centres: Array  # (S, d)
    sites: Indices  # (blocks,)
    steps: Array  # (blocks, d, LANES)
    log_weights: Array  # (blocks, LANES)


class Shapes:
    """S Gaussian or t densities.

    Parameters
    ----------
    means : (S, d)
    whiteners : (S, d, d)
        The inverse of each scale matrix's Cholesky factor.
    dof : (S,)
        Infinite for a Gaussian.
    """

    def __init__(self, means: Array, whiteners: Array, dof: Array) -> None:
        # Fresh copies have one memory layout, so that each kernel is compiled only once.
        self.means, self.whiteners, self.dof = means.copy(), whiteners.copy(), dof.copy()
        self.n_features = means.shape[1]
        half_d = self.n_features / 2
        self.log_peaks = np.log(whiteners.diagonal(axis1=1, axis2=2)).sum(axis=1)
        self.log_peaks -= half_d * math.log(2 * math.pi)
        if np.isfinite(dof).all():
            self.log_peaks += gammaln(half_d) - betaln(dof / 2, half_d) - half_d * np.log(dof / 2)

    @classmethod
    def of(cls, mixture: Mixture) -> "Shapes":
        """Return a mixture's components."""
        gaussian = np.full(mixture.n_components, np.inf)
        dof = gaussian if mixture.dof is None else np.minimum(mixture.dof, _LARGEST_DOF)
        return cls(mixture.means, np.array(mixture._whiteners), dof)

    def log_density(self, members: Indices, log_weights: Array, nodes: Nodes) -> Array:
        """Return the log of the weighted sum of the `members`' densities at the nodes."""
        shapes = self.means, self.whiteners, self.dof, self.log_peaks
        return log_mixture(*shapes, members, log_weights, *nodes[:3])

    def nodes(self, members: Indices, sizes: Sequence[int]) -> Nodes:
        """Return a rule for each member, one after another. Each one's weights add up to 1."""
        dofs = self.dof[members].tolist()
        rules = [standard_rule(self.n_features, *each) for each in zip(sizes, dofs, strict=True)]
        sites = members.repeat([len(rule.points) for rule in rules])
        steps = np.concatenate([rule.points for rule in rules])
        unwhiten(self.whiteners, sites, steps)
        return Nodes(self.means, sites, steps, np.concatenate([r.log_weights for r in rules]))

    def cover(self, members: Indices, log_masses: Array, size: int) -> Nodes:
        """Return nodes for ∫ f(x) dx, where f resembles the members' mixture with these masses.

        This is importance sampling: a node's weight is divided by that mixture's density. A lone
        member gets `size` nodes. Several get more in all, and the heavier ones get the most.
        """
        members, log_shares, sizes = _share_out(members, log_masses, size)
        nodes = self.nodes(members, sizes.tolist())
        _reweigh(nodes.log_weights, log_shares, sizes, self.log_density(members, log_shares, nodes))
        return nodes


@kernel
def _share_out(members: Indices, log_masses: Array, size: int) -> tuple[Indices, Array, Indices]:
    """Return the members worth covering, their log masses beside the largest, and their sizes."""
    log_shares = log_masses - log_masses.max()
    kept = np.nonzero(log_shares > _LOG_SMALLEST_SHARE)[0]
    log_all_claims = math.log(np.exp(log_shares / 2).sum())
    sizes = np.empty_like(kept)
    for i in range(len(kept)):
        # Each gets claim / sqrt(all claims) of `size`, where a claim is the root of a share.
        halvings = (log_all_claims - log_shares[kept[i]]) / math.log(4)
        sizes[i] = size >> min(int(halvings + 0.3), 5)
    return members[kept], log_shares[kept], sizes


@kernel
def _reweigh(log_weights: Array, log_shares: Array, sizes: Indices, log_density: Array) -> None:
    """Multiply each node's weight by its member's share, and divide by the density, in place."""
    first = 0
    for i in range(len(sizes)):
        for block in range(first, first + sizes[i] // LANES):
            scaled = load(log_weights, (block,)) + log_shares[i]
            store(log_weights, (block,), scaled - load(log_density, (block,)))
        first += sizes[i] // LANES


class Densities(NamedTuple):
    """The log densities of two groups at nodes, and the log of the volume that each stands for."""

    log_a: Array
    log_b: Array
    log_volumes: Array

    def log_integral(self, log_f: Array) -> float:
        """Return log ∫ f(x) dx from log f at the nodes."""
        return log_total(log_f + self.log_volumes)

    def swapped(self) -> "Densities":
        """Return the same with the groups exchanged."""
        return Densities(self.log_b, self.log_a, self.log_volumes)
