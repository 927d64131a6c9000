"""Checks for the chapter on the six properties."""

from collections.abc import Callable

import numpy as np

from hybridlib._utils.arrays import Array
from hybridlib.course.feedback import require, require_close
from hybridlib.measures import dissimilarity
from hybridlib.mixture import Mixture
from hybridlib.paper.panels import normal_mixture


def heaviest_speck(answer: Callable[[float], float]) -> None:
    """Check the weight at which KLinf stops merging a speck first."""
    for distance in (9.0, 12.5, 40.0):
        mixture = normal_mixture([0.45, 0.45, 0.1], [-4, 0, distance], [1, 1, 1])
        large, speck = (dissimilarity(mixture, k, k + 1, "KLinf") for k in (0, 1))
        # KLinf is proportional to the speck's weight.
        expected = 0.1 * large / speck
        mistakes = {
            "KLinf grows with the square of the distance.": expected * distance / 4,
            "The large pair's KLinf has a weight in it too.": expected / 0.45,
            "The factor 1/2 belongs on both sides.": expected * 2,
        }
        require_close(answer(distance), expected, "The weight", mistakes)


def nudged(answer: Callable[[Mixture, Array], Mixture]) -> None:
    """Check a mixture whose standard deviations were multiplied by factors."""
    weights, means = [0.5, 0.3, 0.2], [-1.0, 2.0, 5.0]
    deviations, factors = np.array([1.5, 0.4, 2.0]), np.array([0.9, 1.2, 1.05])
    given = answer(normal_mixture(weights, means, deviations.tolist()), factors)
    require(isinstance(given, Mixture), "Return a Mixture.")
    require_close(given.weights, weights, "The array of weights")
    require_close(given.means[:, 0], means, "The array of means")
    mistake = {
        "A mixture stores variances, and the factors are for standard deviations.": (
            deviations**2 * factors
        )
    }
    require_close(given.covariances[:, 0, 0], (deviations * factors) ** 2, "The variance", mistake)
