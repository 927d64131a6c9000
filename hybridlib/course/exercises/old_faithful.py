"""The exercises of "Old Faithful"."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import entr
from scipy.stats import binom
from scipy.stats.contingency import crosstab, expected_freq

from hybridlib.course.feedback import require_close


def expected_pairs(answer: Callable[..., Any]) -> None:
    rng = np.random.default_rng(0)
    previous = rng.uniform(1.5, 5, 200)
    current = 6.2 - previous + rng.normal(0, 0.7, 200)
    observed = crosstab(previous >= 3, current >= 3).count
    expected = expected_freq(observed)
    mistakes = {
        "That is the chance for one pair. How many pairs are there?": expected[0, 0] / 200,
        "That is the observed count. Treat the two columns separately.": observed[0, 0],
        "That is the count of long–long pairs.": expected[1, 1],
    }
    require_close(answer(previous, current), expected[0, 0], "The count", mistakes, atol=0.01)


def icl(answer: Callable[..., Any]) -> None:
    r = np.random.default_rng(0).dirichlet([0.5, 1, 2], size=20)
    bic, charge = 100.0, -2 * np.log(r.max(axis=1)).sum()
    mistakes = {
        "Check the sign: doubt must raise the criterion.": bic - charge,
        "A factor is missing from the charge.": bic + charge / 2,
        "Take the largest in each row, not in each column.": bic - 2 * np.log(r.max(axis=0)).sum(),
        "That version uses the entropy. Ours uses the MAP component.": bic + 2 * entr(r).sum(),
    }
    require_close(answer(bic, r), bic + charge, "ICL", mistakes)


def chance_to_miss(answer: Callable[..., Any]) -> None:
    heights = np.repeat([-310.0, -300.04, -300.0, -302.5], [9, 3, 1, 7])
    expected = binom.pmf(0, 10, 4 / 20)
    mistakes = {
        "That is the chance that one start misses.": 16 / 20,
        "That is the chance that at least one start hits.": 1 - expected,
        "A start within 0.1 of the highest counts as a hit.": binom.pmf(0, 10, 1 / 20),
        "That is the chance that all ten hit.": binom.pmf(10, 10, 4 / 20),
    }
    require_close(answer(heights), expected, "The chance", mistakes)
