"""Checks for "Beyond the paper"."""

from collections.abc import Callable

from scipy.stats import norm

from hybridlib.course.feedback import require, require_close
from hybridlib.measures import Pairs, dissimilarity
from hybridlib.mixture import Mixture
from hybridlib.paper.panels import normal_mixture


def first_gap(answer: Callable) -> None:
    """The gap between two unit Gaussians at which a measure exceeds a level."""
    # At equal weights the boundary lies halfway, so DEMP is the normal cdf of half the gap.
    for measure, level, gap in [("DEMP", 0.9, 2 * norm.ppf(0.9)), ("ridgeline", 0, 2.0)]:
        mistakes = {
            "That is half the gap between the means.": gap / 2,
            "That is the first gap tried. The measure must exceed the level.": 1.5,
        }
        require_close(answer(measure, level), gap, f"The gap for {measure}", mistakes, atol=0.05)


def closer_than_twins(answer: Mixture) -> None:
    """Two components that DEMP finds more alike than identical ones."""
    require(
        isinstance(answer, Mixture) and answer.n_components == 2,
        "The answer should be a Mixture of two components.",
    )
    twins = dissimilarity(normal_mixture([0.5, 0.5], [0, 0], [1, 1]), 0, 1, "DEMP")
    require(
        dissimilarity(answer, 0, 1, "DEMP") < twins - 1e-3,
        "DEMP is no lower than for twins. More than half of one component must go astray.",
    )


def weighted(answer: Callable) -> None:
    """DEMP times the smaller weight."""
    pairs = Pairs(normal_mixture([0.3, 0.1, 0.6], [0, 3, 9], [1, 0.8, 1]))
    demp = pairs.value(0, 1, "DEMP")
    mistakes = {
        "That uses the smaller share of the pair. Use the weight in the mixture.": 0.25 * demp,
        "That uses the larger weight.": 0.3 * demp,
        "That weights the chance of confusion. DEMP is 1 minus that chance.": 0.1 * (1 - demp),
    }
    for a, b in [(0, 1), (1, 0)]:
        require_close(answer(pairs.pair(a, b)), 0.1 * demp, "The measure", mistakes, rtol=1e-3)
