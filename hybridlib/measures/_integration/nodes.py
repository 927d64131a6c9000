"""Components in the form that the kernels need, and integration nodes placed on them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hybridlib._kernels.densities import (
    Indices,
    allocate_nodes,
    log_mixture,
    log_total,
    reweigh,
    unwhiten,
)
from hybridlib._kernels.normaliser import log_normaliser
from hybridlib._utils.arrays import Array
from hybridlib.measures._integration.quadrature import standard_rule
from hybridlib.mixture import Mixture

# Beyond this a t density is Gaussian to many digits, and log(1 + x / dof) would lose them.
_LARGEST_DOF = 1e8


class Nodes(NamedTuple):
    """Weighted points in blocks. Block b lies at ``centres[sites[b]] + steps[b]``."""

    centres: Array  # (S, d)
    sites: Indices  # (blocks,)
    steps: Array  # (blocks, d, LANES)
    log_weights: Array  # (blocks, LANES)


class ComponentSet:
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
        self.log_peaks = np.log(whiteners.diagonal(axis1=1, axis2=2)).sum(axis=1)
        self.log_peaks += [log_normaliser(each, self.n_features) for each in dof.tolist()]

    @classmethod
    def of(cls, mixture: Mixture) -> "ComponentSet":
        """Return a mixture's components."""
        gaussian = np.full(mixture.n_components, np.inf)
        dof = gaussian if mixture.dof is None else np.minimum(mixture.dof, _LARGEST_DOF)
        return cls(mixture.means, np.array(mixture._whiteners), dof)

    def log_density(self, members: Indices, log_weights: Array, nodes: Nodes) -> Array:
        """Return the log of the weighted sum of the `members`' densities at the nodes."""
        components = self.means, self.whiteners, self.dof, self.log_peaks
        return log_mixture(*components, members, log_weights, *nodes[:3])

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
        members, log_shares, sizes = allocate_nodes(members, log_masses, size)
        nodes = self.nodes(members, sizes.tolist())
        reweigh(nodes.log_weights, log_shares, sizes, self.log_density(members, log_shares, nodes))
        return nodes


class NodeDensities(NamedTuple):
    """The log densities of two groups at nodes, and the log of the volume that each stands for."""

    log_a: Array
    log_b: Array
    log_volumes: Array

    def log_integral(self, log_f: Array) -> float:
        """Return log ∫ f(x) dx from log f at the nodes."""
        return log_total(log_f + self.log_volumes)

    def swapped(self) -> "NodeDensities":
        """Return the same with the groups exchanged."""
        return NodeDensities(self.log_b, self.log_a, self.log_volumes)
