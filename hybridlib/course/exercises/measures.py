"""The exercises of the chapter on the seven measures."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.stats import norm

from hybridlib import Mixture, dissimilarity
from hybridlib._utils.arrays import Array
from hybridlib.course.feedback import require_close


def hellinger(answer: Callable[..., Any], x: Array) -> None:
    # For Gaussians of deviation 1, the coefficient is exp(-distance² / 8).
    squared = 1 - np.exp(-(2.0**2) / 8)
    for pi_k, pi_l in [(0.5, 0.2), (0.1, 0.6)]:
        lighter = min(pi_k, pi_l)
        mistakes = {
            "That is the plain distance. Bring in the weight.": np.sqrt(squared),
            "A square root is missing.": lighter * squared,
            "Use the smaller of the two weights.": max(pi_k, pi_l) * np.sqrt(squared),
        }
        given = answer(pi_k, norm.pdf(x), pi_l, norm.pdf(x, 2))
        require_close(given, lighter * np.sqrt(squared), "The measure", mistakes, rtol=1e-4)


def wse_change(answer: Callable[..., Any]) -> None:
    def wse(c: float) -> float:
        means, variances = c * np.array([[0], [2], [9]]), np.full((3, 1, 1), c**2)
        return dissimilarity(Mixture([0.45, 0.15, 0.4], means, variances), 0, 1, "wSE")

    for c in (10.0, 0.25):
        change = wse(c) - wse(1.0)
        mistakes = {
            "The entropies of the two parts change too.": 2 * change,
            "Check the sign: a wider curve has more entropy.": -change,
            "The sum of two densities does not have area 1.": 0.0,
        }
        require_close(answer(0.45, 0.15, c), change, "The change", mistakes, rtol=1e-3)
