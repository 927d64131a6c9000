"""Checks for the chapter on the number of clusters."""

from collections.abc import Callable

import numpy as np

from hybridlib._utils.arrays import Array
from hybridlib.course.feedback import require_close
from hybridlib.measures import dissimilarity
from hybridlib.paper.panels import normal_mixture


def distance_to_survive(answer: Callable[[float, float], float]) -> None:
    """Check the distance at which a light cluster's KLinf reaches a threshold."""
    for weight, threshold in [(0.01, 2 / 3), (0.2, 1.5)]:
        at_one = dissimilarity(normal_mixture([1 - weight, weight], [0, 1], [1, 1]), 0, 1, "KLinf")
        expected = np.sqrt(threshold / at_one)
        mistakes = {
            "That is the square of the distance.": expected**2,
            "KLinf has a factor of 1/2.": expected / np.sqrt(2),
        }
        require_close(answer(weight, threshold), expected, "The distance", mistakes)


def gap_rule(answer: Callable[[Array, Array], int]) -> None:
    """Check the first number of clusters whose gap is within an error of the next one's."""
    errors = np.array([0.02, 0.02, 0.02, 0.1, 0.02, 0.02])
    cases = {3: [0.1, 0.5, 0.9, 0.95, 1.3, 1.2], 1: [0.4, 0.3, 0.5, 0.9, 0.8, 0.7]}
    for expected, gaps in cases.items():
        mistakes = {
            "Position 0 of the arrays is for one cluster.": expected - 1,
            "That is the highest gap, or the first peak. Allow for the next one's error.": (
                int(np.argmax(gaps)) + 1
            ),
        }
        require_close(answer(np.array(gaps), errors), expected, "The number of clusters", mistakes)
