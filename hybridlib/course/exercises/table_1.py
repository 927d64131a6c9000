"""Checks for the chapter on Table 1."""

from collections.abc import Callable

import numpy as np

from hybridlib.course.feedback import require, require_close
from hybridlib.measures import Pair, dissimilarity
from hybridlib.paper.panels import normal_mixture
from hybridlib.paper.properties import check_properties


def js_without_overlap(answer: Callable[[float, float], float]) -> None:
    """Check the Jensen-Shannon measure of two orthogonal subclusters."""
    for weights in (np.array([0.6, 0.1]), np.array([0.02, 0.02])):
        mixture = normal_mixture([*weights, 1 - weights.sum()], [0, 100, 200], [1, 1, 1])
        expected = dissimilarity(mixture, 0, 1, "JS")
        mistakes = {
            "JS uses the shares of the pair, which add up to 1.": -weights @ np.log(weights),
            "An entropy of shares is positive: look at the sign.": -expected,
            "Use the natural logarithm.": expected / np.log(2),
        }
        require_close(answer(*weights), expected, "JS", mistakes)


def gentle_factor(answer: Callable[[float], float]) -> None:
    """Check a factor that keeps Bhat's properties but shrinks more slowly than the weight."""
    factors = np.array([answer(weight) for weight in (0.3, 1e-3, 1e-30)], dtype=float)
    require(
        (factors > 0).all(),
        "Your factor is negative or zero, so the most distant pair would be merged first.",
    )
    require((np.diff(factors) < 0).all(), "Your factor should fall as the weight falls.")
    require(factors[2] > 1e-6 * factors[0], "Your factor falls too fast. Use the logarithm.")

    def measure(pair: Pair) -> float:
        return answer(min(pair.weight_a, pair.weight_b)) * -pair.log_affinity

    require(
        check_properties(measure)["Outlier"].holds,
        "The measure lacks Outlier: the factor must go all the way to 0 with the weight.",
    )


def lowest_se(answer: Callable[[float, float], float]) -> None:
    """Check the lowest SE that two subclusters of given weights can have."""
    for weights in (np.array([0.6, 0.1]), np.array([0.05, 0.2])):
        mixture = normal_mixture([*weights, 1 - weights.sum()], [0, 0, 100], [1, 1, 1])
        expected = dissimilarity(mixture, 0, 1, "SE")
        mistakes = {
            "Only the pair's own rows count: multiply by its total weight.": (
                expected / weights.sum()
            ),
            "SE is never positive: look at the sign.": -expected,
            "The doubt about a row is log 2 only at equal weights.": -weights.sum() * np.log(2),
        }
        require_close(answer(*weights), expected, "The lowest SE", mistakes)
