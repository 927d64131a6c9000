"""Bridges: densities that lie where two components overlap.

Two distant components overlap in a region that draws from neither would ever visit. For
Gaussians p and q, the product p^s q^(1-s) is again Gaussian, up to a factor, and covers that
region. Nodes placed on it integrate an overlap of 1e-300 as well as one of 0.1.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from hybridlib._kernels.compilation import inlined, kernel
from hybridlib._kernels.densities import Indices
from hybridlib._utils.arrays import Array
from hybridlib.measures._integration.nodes import Nodes, Shapes

# Points along a bridge are given by the tilt, log(s / (1 - s)). These are its two ends.
_END = 300.0
_LARGEST_BRIDGE_DOF = 4


class Frames(NamedTuple):
    """Coordinates, for P pairs, in which p is standard and q has independent coordinates."""

    axes: Array  # (P, d, d): rows are the axes, in p's whitened coordinates
    precisions: Array  # (P, d): of q
    gaps: Array  # (P, d): q's mean

    @classmethod
    def between(
        cls, p_factors: Array, p_whiteners: Array, q_whiteners: Array, gaps: Array
    ) -> "Frames":
        """Diagonalise both scale matrices at once. `gaps` (P, d) is q's mean less p's."""
        _, stretches, axes = np.linalg.svd(q_whiteners @ p_factors)
        return cls(axes, stretches**2, (axes @ (p_whiteners @ gaps[..., None]))[..., 0])

    def at(self, tilts: Array) -> tuple[Array, Array, Array]:
        """Return the precisions of p^s q^(1-s), and its mean's whitened offsets from p and q."""
        s, rest = expit(tilts)[..., None], expit(-tilts)[..., None]
        precisions = s + rest * self.precisions
        from_p = rest * self.precisions / precisions * self.gaps
        return precisions, from_p, s / precisions * np.sqrt(self.precisions) * self.gaps


class Bridges:
    """The bridges between every two components of a mixture."""

    def __init__(self, components: Shapes, factors: Array, log_weights: Array) -> None:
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
        self.frames = Frames.between(self.factors, whiteners[p], whiteners[q], gaps)

    @cached_property
    def halfway(self) -> "Span":
        """Bridges that follow the square root of the product of the weighted densities."""
        if self.gaussian:
            return Span(self, np.zeros((1, len(self.p))))
        # For t components that root can have a mode near each, and a broad shoulder between.
        tilts = np.outer([_END, -_END], np.ones(len(self.p)))
        for _ in range(3):
            p_inflation, q_inflation = self.inflations(tilts)
            tilts = np.log(q_inflation) - np.log(p_inflation)
        return Span(self, np.vstack([tilts, self._crossings()]))

    @cached_property
    def border(self) -> "Span":
        """Bridges that follow the smaller of the weighted densities, highest where they meet."""
        return Span(self, self._crossings()[None]) if self.gaussian else self.halfway

    def _crossings(self) -> Array:
        log_ratios = self.log_heights[self.p] - self.log_heights[self.q]
        dof = self.components.dof
        return _find_crossings(*self.frames[1:], log_ratios, dof[self.p], dof[self.q])

    def inflations(self, tilts: Array) -> tuple[Array, Array]:
        """Return how much wider than at its centre each t component looks, seen from a bridge."""
        precisions, from_p, from_q = self.frames.at(tilts)
        to_p = (from_p**2 + 1 / precisions).sum(axis=-1)
        to_q = (from_q**2 + self.frames.precisions / precisions).sum(axis=-1)
        p_dof, q_dof = self.components.dof[self.p], self.components.dof[self.q]
        d = self.components.n_features
        return (p_dof + to_p) / (p_dof + d), (q_dof + to_q) / (q_dof + d)


class Span:
    """The bridges at given `tilts`, of shape (bridges for each pair, P)."""

    def __init__(self, bridges: Bridges, tilts: Array) -> None:
        self._bridges, self._tilts = bridges, tilts
        self._precisions, self._from_p, self._from_q = bridges.frames.at(tilts)
        if not bridges.gaussian:
            p_inflation, q_inflation = bridges.inflations(tilts)
            self._precisions /= (expit(tilts) * p_inflation + expit(-tilts) * q_inflation)[
                ..., None
            ]

    @cached_property
    def log_masses(self) -> Array:
        """(K, K): log ∫ x^s y^(1-s) for weighted Gaussians x and y; a rough guide for t."""
        bridges, components = self._bridges, self._bridges.components
        log_x, log_y = (
            bridges.log_heights[k] - _decay(offsets, components.dof[k], bridges.gaussian)
            for k, offsets in [(bridges.p, self._from_p), (bridges.q, self._from_q)]
        )
        tilts = self._tilts if bridges.gaussian else 0.0
        log_peaks = components.log_peaks[bridges.p] + np.log(self._precisions).sum(axis=-1) / 2
        log_masses = expit(tilts) * log_x + expit(-tilts) * log_y - log_peaks
        return log_masses.max(axis=0)[bridges.index]

    @cached_property
    def _shapes(self) -> Shapes:
        bridges, components = self._bridges, self._bridges.components
        axes, d = bridges.frames.axes, components.n_features
        steps = bridges.factors @ (axes.transpose(0, 2, 1) @ self._from_p[..., None])
        means = components.means[bridges.p] + steps[..., 0]
        roots = np.sqrt(self._precisions)[..., None] * axes @ components.whiteners[bridges.p]
        dof = np.minimum(components.dof[bridges.p], components.dof[bridges.q])
        if not bridges.gaussian:  # Heavy tails are safe, and powers of two need only a few rules.
            dof = 2 ** np.floor(np.log2(np.minimum(dof, _LARGEST_BRIDGE_DOF)))
        whiteners = _lower_triangular(roots.reshape(-1, d, d))
        return Shapes(means.reshape(-1, d), whiteners, np.tile(dof, len(self._tilts)))

    def cover(self, a: Indices, b: Indices, size: int) -> Nodes:
        """Return nodes for integrals over the overlap of two groups of components."""
        pairs = self._bridges.index.take(a, axis=0).take(b, axis=1).ravel()
        log_masses = self.log_masses.take(a, axis=0).take(b, axis=1).ravel()
        if len(self._tilts) > 1:
            pairs = np.arange(self._tilts.size).reshape(self._tilts.shape)[:, pairs].ravel()
            log_masses = np.tile(log_masses, len(self._tilts))
        return self._shapes.cover(pairs, log_masses, size)


def _decay(offsets: Array, dof: Array, gaussian: bool) -> Array:
    """Return how far the log density falls from its peak at these standardised offsets."""
    squares = (offsets**2).sum(axis=-1)
    return squares / 2 if gaussian else (dof + offsets.shape[-1]) / 2 * np.log1p(squares / dof)


def _lower_triangular(roots: Array) -> Array:
    """Return W with a positive diagonal and WᵀW = rootᵀroot, without squaring small numbers."""
    lower = np.asarray(np.linalg.qr(roots[:, :, ::-1], mode="r"))[:, ::-1, ::-1]
    return lower * np.sign(lower.diagonal(axis1=1, axis2=2))[..., None]


@inlined
def _scalar_decay(square: float, dof: float, d: int) -> float:
    return square / 2 if dof == np.inf else (dof + d) / 2 * math.log1p(square / dof)


@kernel
def _find_crossings(
    precisions: Array, gaps: Array, log_ratios: Array, p_dof: Array, q_dof: Array
) -> Array:
    """Bisect for the tilt at which the weighted densities are equal, on average over the bridge.

    For Gaussians that tilt minimises ∫ x^s y^(1-s), which is Chernoff's bound on ∫ min(x, y).
    """
    tilts, d = np.empty(len(gaps)), gaps.shape[1]
    for pair in range(len(gaps)):
        tilt, step = 0.0, _END / 2
        while step > 1e-12:
            odds = math.exp(tilt)
            s, rest, to_p, to_q = odds / (1 + odds), 1 / (1 + odds), 0.0, 0.0
            for j in range(d):
                q_precision, gap = precisions[pair, j], gaps[pair, j]
                variance = 1 / (s + rest * q_precision)
                to_p += (rest * q_precision * variance * gap) ** 2 + variance
                to_q += q_precision * ((s * variance * gap) ** 2 + variance)
            fall = _scalar_decay(to_p, p_dof[pair], d) - _scalar_decay(to_q, q_dof[pair], d)
            tilt += step if fall > log_ratios[pair] else -step
            step /= 2
        tilts[pair] = tilt
    return tilts
