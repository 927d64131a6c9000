"""Importance proposals that lie where two components overlap.

Two distant components overlap in a region that draws from neither would ever visit. For
Gaussians p and q, the product p^s q^(1-s) is again Gaussian, up to a factor, and covers that
region. Nodes placed on it integrate an overlap of 1e-300 as well as one of 0.1. `basis` explains
the log odds that stand for s.
"""

from functools import cached_property

import numpy as np
from scipy.special import expit

from hybridlib._kernels.densities import Indices
from hybridlib._kernels.ridgeline import END, find_crossings
from hybridlib._utils.arrays import Array
from hybridlib.measures._integration.basis import JointBasis
from hybridlib.measures._integration.nodes import ComponentSet, Nodes

_LARGEST_PROPOSAL_DOF = 4


class ComponentPairs:
    """Every two components of a mixture, and the proposals for their overlap."""

    def __init__(self, components: ComponentSet, factors: Array, log_weights: Array) -> None:
        self.components = components
        self.gaussian = bool(np.isinf(components.dof[0]))
        first, second = np.nonzero(~np.tri(len(log_weights), dtype=bool))
        # Measuring from the narrower component keeps the most digits.
        swap = components.log_peaks[second] > components.log_peaks[first]
        self.p, self.q = p, q = np.where(swap, second, first), np.where(swap, first, second)
        self.index = np.zeros((len(log_weights),) * 2, dtype=np.intp)
        self.index[p, q] = self.index[q, p] = np.arange(len(p))
        self.log_heights = components.log_peaks + log_weights
        self.factors, whiteners = factors[p], components.whiteners
        gaps = components.means[q] - components.means[p]
        self.basis = JointBasis.between(self.factors, whiteners[p], whiteners[q], gaps)

    @cached_property
    def geometric_mean(self) -> "Proposals":
        """Proposals that follow the square root of the product of the weighted densities."""
        if self.gaussian:
            return Proposals(self, np.zeros((1, len(self.p))))
        # For t components that root can have a mode near each, and a broad shoulder between.
        log_odds = np.outer([END, -END], np.ones(len(self.p)))
        for _ in range(3):
            p_inflation, q_inflation = self.inflations(log_odds)
            log_odds = np.log(q_inflation) - np.log(p_inflation)
        return Proposals(self, np.vstack([log_odds, self._crossings()]))

    @cached_property
    def boundary(self) -> "Proposals":
        """Proposals that follow the smaller of the weighted densities, highest where they meet."""
        return Proposals(self, self._crossings()[None]) if self.gaussian else self.geometric_mean

    def _crossings(self) -> Array:
        log_ratios = self.log_heights[self.p] - self.log_heights[self.q]
        dof = self.components.dof
        log_odds = np.empty(len(self.p))
        find_crossings(*self.basis[1:], log_ratios, dof[self.p], dof[self.q], log_odds)
        return log_odds

    def inflations(self, log_odds: Array) -> tuple[Array, Array]:
        """Return how much wider than at its centre each t component looks, seen from a proposal."""
        precisions, from_p, from_q = self.basis.at(log_odds)
        to_p = (from_p**2 + 1 / precisions).sum(axis=-1)
        to_q = (from_q**2 + self.basis.precisions / precisions).sum(axis=-1)
        p_dof, q_dof = self.components.dof[self.p], self.components.dof[self.q]
        d = self.components.n_features
        return (p_dof + to_p) / (p_dof + d), (q_dof + to_q) / (q_dof + d)


class Proposals:
    """The densities p^s q^(1-s) at `log_odds`, of shape (proposals for each pair, P)."""

    def __init__(self, pairs: ComponentPairs, log_odds: Array) -> None:
        self._pairs, self._log_odds = pairs, log_odds
        self._precisions, self._from_p, self._from_q = pairs.basis.at(log_odds)
        if not pairs.gaussian:
            p_inflation, q_inflation = pairs.inflations(log_odds)
            inflation = expit(log_odds) * p_inflation + expit(-log_odds) * q_inflation
            self._precisions /= inflation[..., None]

    @cached_property
    def log_masses(self) -> Array:
        """(K, K): log ∫ x^s y^(1-s) for weighted Gaussians x and y; a rough guide for t."""
        pairs, components = self._pairs, self._pairs.components
        log_x, log_y = (
            pairs.log_heights[k] - _log_fall(offsets, components.dof[k], pairs.gaussian)
            for k, offsets in [(pairs.p, self._from_p), (pairs.q, self._from_q)]
        )
        log_odds = self._log_odds if pairs.gaussian else 0.0
        log_peaks = components.log_peaks[pairs.p] + np.log(self._precisions).sum(axis=-1) / 2
        log_masses = expit(log_odds) * log_x + expit(-log_odds) * log_y - log_peaks
        return log_masses.max(axis=0)[pairs.index]

    @cached_property
    def _densities(self) -> ComponentSet:
        pairs, components = self._pairs, self._pairs.components
        axes, d = pairs.basis.axes, components.n_features
        means = components.means[pairs.p] + pairs.basis.to_data(self._from_p, pairs.factors)
        roots = np.sqrt(self._precisions)[..., None] * axes @ components.whiteners[pairs.p]
        dof = np.minimum(components.dof[pairs.p], components.dof[pairs.q])
        if not pairs.gaussian:  # Heavy tails are safe, and powers of two need only a few rules.
            dof = 2 ** np.floor(np.log2(np.minimum(dof, _LARGEST_PROPOSAL_DOF)))
        whiteners = _lower_triangular(roots.reshape(-1, d, d))
        return ComponentSet(means.reshape(-1, d), whiteners, np.tile(dof, len(self._log_odds)))

    def cover(self, a: Indices, b: Indices, size: int) -> Nodes:
        """Return nodes for integrals over the overlap of two groups of components."""
        chosen = self._pairs.index.take(a, axis=0).take(b, axis=1).ravel()
        log_masses = self.log_masses.take(a, axis=0).take(b, axis=1).ravel()
        if len(self._log_odds) > 1:
            chosen = np.arange(self._log_odds.size).reshape(self._log_odds.shape)[:, chosen].ravel()
            log_masses = np.tile(log_masses, len(self._log_odds))
        return self._densities.cover(chosen, log_masses, size)


def _log_fall(offsets: Array, dof: Array, gaussian: bool) -> Array:
    """Return how far the log density falls from its peak at these standardised offsets."""
    squares = (offsets**2).sum(axis=-1)
    return squares / 2 if gaussian else (dof + offsets.shape[-1]) / 2 * np.log1p(squares / dof)


def _lower_triangular(roots: Array) -> Array:
    """Return W with a positive diagonal and WᵀW = rootᵀroot, without squaring small numbers."""
    lower = np.asarray(np.linalg.qr(roots[:, :, ::-1], mode="r"))[:, ::-1, ::-1]
    return lower * np.sign(lower.diagonal(axis1=1, axis2=2))[..., None]
