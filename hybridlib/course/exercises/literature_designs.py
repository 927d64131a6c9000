"""Checks for "Three designs from the literature"."""

from collections.abc import Callable

import numpy as np
from scipy import stats

from hybridlib.course.feedback import require, require_close
from hybridlib.paper.distributions import draw
from hybridlib.scoring import misclassification_rate


def upper_limit(answer: Callable) -> None:
    """The 95% upper confidence limit of a rate, after no failure."""
    for R in (10, 250):
        mistakes = {
            "That makes a clean run 95% likely. It should be 5% likely.": 1 - 0.95 ** (1 / R),
            "That is the rate of success, not of failure.": 0.05 ** (1 / R),
            "That is a good approximation. Now solve the equation exactly.": 3 / R,
        }
        require_close(answer(R), stats.beta.ppf(0.95, 1, R), "The limit", mistakes)


def sign_test(answer: Callable) -> None:
    """The two-sided p-value of the sign test on paired failures."""
    # Only a fails 7 times, only b twice, both 4 times and neither 20 times.
    a, b = np.repeat(
        [[True, False, True, False], [False, True, True, False]], [7, 2, 4, 20], axis=1
    )
    one_tail = stats.binom.cdf(2, 9, 0.5)
    mistakes = {
        "That counts one direction only. Either measure could be the worse.": one_tail,
        "That compares the totals. Pair the samples first.": stats.binomtest(11, 17).pvalue,
        "Samples on which both fail are not tosses.": stats.binomtest(7, 13).pvalue,
        "Only samples on which the two disagree are tosses.": stats.binomtest(7, 33).pvalue,
    }
    require_close(answer(a, b), 2 * one_tail, "The p-value", mistakes)
    require_close(answer(a, a), 1, "The p-value of two that never disagree")


def four_clusters(answer: Callable) -> None:
    """Each row's cluster, after merging K components into four."""
    X, classes = draw("baudry", random_state=0)
    labels = np.asarray(answer(X, 6))
    require(labels.shape == classes.shape, "Return a label for each row, not for each component.")
    found = len(np.unique(labels))
    require(found == 4, f"The rows fall into {found} groups. Merge the components into four.")
    require(misclassification_rate(labels, classes) < 0.25, "These are not the four classes.")
