"""Quasi-Monte Carlo rules for the standard Gaussian and the standard t distribution.

A rule is a fixed set of weighted points that stands in for a distribution. Each point is a
radius times a direction. Unlike random draws the points leave no clumps or gaps, and they reach
far into the tails, where they carry little weight.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from hybridlib._kernels.simd import LANES
from hybridlib._utils.arrays import Array

# Radii follow their density raised to this power, which puts more of them in both tails.
TEMPERING = 0.5
GOLDEN_RATIO = (1 + 5**0.5) / 2
PLASTIC_RATIO = 1.324717957244746  # x³ = x + 1: to a square what the golden ratio is to a line


class QuadratureRule(NamedTuple):
    """Points (blocks, d, LANES) and their log weights (blocks, LANES), which add up to 1."""

    points: Array
    log_weights: Array


@lru_cache(maxsize=64)
def standard_rule(n_features: int, size: int, dof: float) -> QuadratureRule:
    """Return `size` points for the t distribution with `dof`; infinity gives the Gaussian."""
    radii, weights = _radii(n_features, size // 2, dof)
    points = _directions(n_features, size // 2) * radii
    if np.isinf(dof):
        # With an exact covariance, the rule is exact for the log of any Gaussian density.
        points = np.linalg.solve(np.linalg.cholesky(points * weights @ points.T), points)
    # Each point has its mirror image, so that the mean is exact too.
    points, log_weights = np.hstack([points, -points]), np.log(np.tile(weights / 2, 2))
    blocks = points.reshape(n_features, -1, LANES).transpose(1, 0, 2)
    return QuadratureRule(np.ascontiguousarray(blocks), log_weights.reshape(-1, LANES))


def _radii(n_features: int, count: int, dof: float) -> tuple[Array, Array]:
    """Return rising radii at even quantiles of the tempered density, and their weights."""
    grid = np.sinh(np.linspace(-4.5, 6, 2048))  # of log(radius² / d), finest about the mode
    heights = np.exp(TEMPERING * _log_radial_density(grid, n_features, dof))
    areas = np.cumsum(np.diff(grid) * (heights[1:] + heights[:-1]))
    chosen = np.interp((np.arange(count) + 0.5) / count * areas[-1], np.append(0, areas), grid)
    weights = np.exp((1 - TEMPERING) * _log_radial_density(chosen, n_features, dof))
    return np.sqrt(n_features * np.exp(chosen)), weights / weights.sum()


def _log_radial_density(x: Array, n_features: int, dof: float) -> Array:
    """The log density of x = log(radius² / d), less its value at the mode, x = 0."""
    if np.isinf(dof):
        return n_features / 2 * (x - np.expm1(x))
    total = dof + n_features
    return n_features / 2 * x - total / 2 * np.log1p(n_features / total * np.expm1(x))


@lru_cache(maxsize=32)
def _directions(n_features: int, count: int) -> Array:
    """Return unit vectors (d, count), of which any run of neighbours is evenly spread."""
    steps = np.arange(count) + 0.5
    if n_features == 1:
        return np.ones((1, count))
    if n_features == 2:
        angle = np.pi * steps / GOLDEN_RATIO
        return np.array([np.cos(angle), np.sin(angle)])
    if n_features == 3:
        angle = 2 * np.pi * steps / PLASTIC_RATIO
        height = np.abs(2 * (steps / PLASTIC_RATIO**2 % 1) - 1)
        ring = np.sqrt(1 - height**2)
        return np.array([height, ring * np.cos(angle), ring * np.sin(angle)])
    from scipy.stats import qmc  # slow to import, and not needed below four dimensions

    normal = ndtri(qmc.Sobol(n_features, seed=0).random(count) + 2.0**-31).T
    lengths = np.linalg.norm(normal, axis=0)
    # In order of length, each direction gets a radius like the one it had.
    return (normal / lengths)[:, np.argsort(lengths)]
