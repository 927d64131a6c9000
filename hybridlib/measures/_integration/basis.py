"""Simultaneous diagonalisation of two Gaussians, and the ridgeline between them.

For s from 0 to 1, the product p^s q^(1-s) is a Gaussian up to a factor. Its mean traces the
ridgeline of Ray and Lindsay (2005), on which the contours of p and q touch. A point of that
curve is named by its log odds, log(s / (1 - s)), which keep their digits near both ends.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from hybridlib._utils.arrays import Array


class JointBasis(NamedTuple):
    """Coordinates, for P pairs, in which p is standard and q has independent coordinates."""

    axes: Array  # (P, d, d): rows are the axes, in p's whitened coordinates
    precisions: Array  # (P, d): of q
    gaps: Array  # (P, d): q's mean

    @classmethod
    def between(
        cls, p_factors: Array, p_whiteners: Array, q_whiteners: Array, gaps: Array
    ) -> "JointBasis":
        """Take Cholesky factors and their inverses, (P, d, d), and q's mean less p's, (P, d)."""
        _, singular_values, axes = np.linalg.svd(q_whiteners @ p_factors)
        return cls(axes, singular_values**2, (axes @ (p_whiteners @ gaps[..., None]))[..., 0])

    def at(self, log_odds: Array) -> tuple[Array, Array, Array]:
        """Return the precisions of p^s q^(1-s), and its mean's whitened offsets from p and q.

        `log_odds` has shape (..., P), and each result (..., P, d).
        """
        s, rest = expit(log_odds)[..., None], expit(-log_odds)[..., None]
        precisions = s + rest * self.precisions
        from_p = rest * self.precisions / precisions * self.gaps
        return precisions, from_p, s / precisions * np.sqrt(self.precisions) * self.gaps

    def to_data(self, from_p: Array, p_factors: Array) -> Array:
        """Turn whitened offsets from p's mean, (..., P, d), into offsets in the data's units."""
        return (p_factors @ (self.axes.mT @ from_p[..., None]))[..., 0]
