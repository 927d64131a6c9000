"""The integrals that measures are made of, between groups of one mixture's components.

A group stands for the mixture of its components, scaled to integrate to 1. Results are kept
by group, and none depends on which others were asked for before it.
"""

import math
from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from hybridlib.checks import Array
from hybridlib.measures.bridges import Bridges
from hybridlib.measures.kernels import Indices, log_block_sum, log_mixing_entropy
from hybridlib.measures.nodes import Densities, Nodes, Shapes
from hybridlib.mixture import Mixture

Group = tuple[int, ...]
Method = TypeVar("Method", bound=Callable[..., Any])


def remembered(method: Method) -> Method:
    """Keep a method's results in its object's `memory`."""

    @wraps(method)
    def recall(self: Any, *arguments: Any) -> Any:
        key = (method.__name__, arguments)
        if (result := self.memory.get(key)) is None:
            result = self.memory[key] = method(self, *arguments)
        return result

    return cast(Method, recall)


def nodes_per_component(n_features: int) -> int:
    """The size of a rule for averages of log densities, which are nearly quadratic."""
    return 2048 if n_features <= 2 else max(4096, 1 << (16 * n_features).bit_length())


def nodes_per_bridge(n_features: int) -> int:
    """The size of a rule for overlaps, which have edges and so need more nodes as d grows."""
    return {1: 1024, 2: 2048, 3: 4096}.get(
        n_features, max(32768, 1 << (128 * n_features).bit_length())
    )


class Members(NamedTuple):
    """A group's components, its weight, and each component's share of that weight."""

    indices: Indices
    weight: float
    shares: Array
    log_shares: Array


class Integrals:
    """Closed forms where they exist, and quasi-Monte Carlo elsewhere.

    Below, p is a group's density, π its weight, and x = π_a p_a and y = π_b p_b. The symmetric
    integrals expect a < b. Each ``most_`` method is a cheap upper bound, which its integral
    never exceeds.
    """

    def __init__(self, mixture: Mixture) -> None:
        self.mixture = mixture
        self.components = Shapes.of(mixture)
        self.gaussian = mixture.dof is None
        self.memory: dict[tuple[str, tuple[Any, ...]], Any] = {}

    @remembered
    def members(self, group: Group) -> Members:
        """Return a group's components and weights."""
        indices = np.array(group, dtype=np.intp)
        weights = self.mixture.weights[indices]
        weight = math.fsum(weights)
        return Members(indices, weight, weights / weight, np.log(weights / weight))

    # Averages of log densities: nodes on the components themselves.

    @remembered
    def entropy(self, group: Group) -> float:
        """-∫ p log p."""
        indices, _, shares, _ = self.members(group)
        if self.gaussian and len(group) == 1:
            return self.mixture.n_features / 2 - float(self.components.log_peaks[group[0]])
        nodes = self._nodes_on(indices)
        log_p = self._log_density(group, nodes) * np.exp(nodes.log_weights)
        return -float(shares @ log_p.reshape(len(group), -1).sum(axis=1))

    def kl(self, a: Group, b: Group, floor: float | None) -> float:
        """∫ p_a log(p_a / p_b), with each density raised to `floor` inside the logarithm."""
        value = self._mean_log(a, a, floor) - self._mean_log(a, b, floor)
        return max(value, 0.0) if floor is None else value

    def _mean_log(self, over: Group, of: Group, floor: float | None) -> float:
        by_component = self._mean_log_by_component(of, floor)
        if len(over) == 1:
            return float(by_component[over[0]])
        members = self.members(over)
        return float(members.shares @ by_component[members.indices])

    @remembered
    def _mean_log_by_component(self, group: Group, floor: float | None) -> Array:
        """(K,): the mean of the group's log density under each component."""
        if self.gaussian and len(group) == 1 and floor is None:
            return self._gaussian_mean_log(group[0])
        nodes, weights = self._all_nodes
        log_p = self._log_density(group, nodes)
        if floor is not None:
            np.maximum(log_p, math.log(floor), out=log_p)
        return np.einsum("kn,kn->k", log_p.reshape(weights.shape), weights)

    def _gaussian_mean_log(self, k: int) -> Array:
        whitener, means = self.components.whiteners[k], self.components.means
        spreads = ((whitener @ self.mixture._cholesky) ** 2).sum(axis=(1, 2))
        gaps = (((means - means[k]) @ whitener.T) ** 2).sum(axis=1)
        return self.components.log_peaks[k] - (spreads + gaps) / 2

    @cached_property
    def _all_nodes(self) -> tuple[Nodes, Array]:
        nodes = self._nodes_on(np.arange(self.mixture.n_components))
        return nodes, np.exp(nodes.log_weights).reshape(self.mixture.n_components, -1)

    def _nodes_on(self, indices: Indices) -> Nodes:
        size = nodes_per_component(self.mixture.n_features)
        return self.components.nodes(indices, [size] * len(indices))

    # Overlaps: nodes on the bridges between components.

    @remembered
    def log_affinity(self, a: Group, b: Group) -> float:
        """log ∫ sqrt(p_a p_b)."""
        if self.gaussian and len(a) == len(b) == 1:
            return self.most_log_affinity(a, b)  # The bound is exact for two Gaussians.
        at = self.on_bridges(a, b, "halfway")
        return min(at.log_integral((at.log_a + at.log_b) / 2), self.most_log_affinity(a, b))

    @remembered
    def log_overlap(self, a: Group, b: Group) -> float:
        """log ∫ min(x, y)."""
        at = self._weighted(a, b)
        return min(at.log_integral(np.minimum(at.log_a, at.log_b)), self.most_log_overlap(a, b))

    @remembered
    def log_mixing(self, a: Group, b: Group) -> float:
        """log ∫ x log(1 + y/x) + y log(1 + x/y), which is log(H(x) + H(y) - H(x + y))."""
        at = self._weighted(a, b)
        value = at.log_integral(log_mixing_entropy(at.log_a, at.log_b))
        return min(value, self.most_log_mixing(a, b))

    @remembered
    def log_even_mixing(self, a: Group, b: Group) -> float:
        """The same as `log_mixing`, with p_a and p_b for x and y."""
        at = self.on_bridges(a, b, "halfway")
        value = at.log_integral(log_mixing_entropy(at.log_a, at.log_b))
        return min(value, self.most_log_even_mixing(a, b))

    @remembered
    def log_losses(self, a: Group, b: Group) -> tuple[float, float]:
        """log ∫ x where x < y, and log ∫ y where y < x. A tie is lost half the time."""
        at = self._weighted(a, b)
        with np.errstate(divide="ignore"):
            a_loses = (1 + np.sign(at.log_b - at.log_a)) / 2
            losses = at.log_a + np.log(a_loses), at.log_b + np.log(1 - a_loses)
        most = self.most_log_overlap(a, b)
        return min(at.log_integral(losses[0]), most), min(at.log_integral(losses[1]), most)

    @remembered
    def most_log_affinity(self, a: Group, b: Group) -> float:
        """The root of a sum is at most the sum of the roots."""
        if not self.gaussian:
            return 0.0
        first, second = self.members(a), self.members(b)
        total = log_block_sum(self._bridges.halfway.log_masses, first.indices, second.indices)
        return min(total - (math.log(first.weight) + math.log(second.weight)) / 2, 0.0)

    def most_log_overlap(self, a: Group, b: Group) -> float:
        """min(x, y) is at most x^s y^(1-s), for any s from 0 to 1."""
        first, second = self.members(a), self.members(b)
        most = math.log(min(first.weight, second.weight))
        if not self.gaussian:
            return most
        masses = self._bridges.border.log_masses
        return min(most, log_block_sum(masses, first.indices, second.indices))

    def most_log_mixing(self, a: Group, b: Group) -> float:
        """The integrand is at most 2 log 2 sqrt(x y)."""
        log_weights = math.log(self.members(a).weight) + math.log(self.members(b).weight)
        return self.most_log_even_mixing(a, b) + log_weights / 2

    def most_log_even_mixing(self, a: Group, b: Group) -> float:
        """The same bound as `most_log_mixing`."""
        return math.log(math.log(4)) + self.most_log_affinity(a, b)

    def on_bridges(self, a: Group, b: Group, span: str) -> Densities:
        """Return both groups' densities at nodes that cover their overlap."""
        size = nodes_per_bridge(self.mixture.n_features)
        ends = self.members(a).indices, self.members(b).indices
        return self._at(a, b, getattr(self._bridges, span).cover(*ends, size))

    def on_components(self, a: Group, b: Group) -> Densities:
        """Return both groups' densities at nodes that cover the groups themselves."""
        indices = np.array(a + b, dtype=np.intp)
        log_shares = np.append(self.members(a).log_shares, self.members(b).log_shares)
        order, size = indices.argsort(), 4 * nodes_per_bridge(self.mixture.n_features)
        return self._at(a, b, self.components.cover(indices[order], log_shares[order], size))

    @cached_property
    def _bridges(self) -> Bridges:
        return Bridges(self.components, self.mixture._cholesky, np.log(self.mixture.weights))

    def _weighted(self, a: Group, b: Group) -> Densities:
        log_a, log_b, log_volumes = self.on_bridges(a, b, "border")
        log_x = log_a + math.log(self.members(a).weight)
        return Densities(log_x, log_b + math.log(self.members(b).weight), log_volumes)

    def _at(self, a: Group, b: Group, nodes: Nodes) -> Densities:
        return Densities(
            self._log_density(a, nodes), self._log_density(b, nodes), nodes.log_weights
        )

    def _log_density(self, group: Group, nodes: Nodes) -> Array:
        members = self.members(group)
        return self.components.log_density(members.indices, members.log_shares, nodes)
