"""Checks for the exercises of "What reproduces?"."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats

from hybridlib.course.feedback import require_close


def failure_rate(answer: Callable[..., Any]) -> None:
    excess = np.random.default_rng(0).exponential(0.08, 200)
    for limit in (0.1, 0.05):
        failed = excess > limit
        mistakes = {
            "That is the number of failures. Turn it into a share of the samples.": failed.sum(),
            "That is the share of samples that do not fail.": 1 - failed.mean(),
        }
        require_close(answer(excess, limit), failed.mean(), "The failure rate", mistakes)


def paired_interval(answer: Callable[..., Any]) -> None:
    rng = np.random.default_rng(0)
    a, b = rng.uniform(0, 0.3, 400) + rng.normal([[0.01], [0.0]], 0.02, (2, 400))
    mean, spread = np.mean(a - b), stats.tstd(a - b)
    margins = {
        "Your margin is for one difference. The mean of n differences varies less.": spread,
        "Your margin treats the two measures as independent. Take the differences first.": (
            np.hypot(stats.sem(a), stats.sem(b))
        ),
    }
    sides = np.array([-1.96, 1.96])
    mistakes = {message: mean + sides * margin for message, margin in margins.items()}
    expected = stats.norm.interval(0.95, mean, stats.sem(a - b))
    require_close(answer(a, b), expected, "The interval", mistakes, rtol=5e-3)


def chance_of_none(answer: Callable[..., Any]) -> None:
    for rate, n in [(0.02, 100), (0.3, 5)]:
        none = stats.binom.pmf(0, n, rate)
        mistakes = {"That is the chance of at least one failure.": 1 - none}
        require_close(answer(rate, n), none, "The chance", mistakes)
