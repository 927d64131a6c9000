"""Checks for "The simulation study"."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hybridlib.course.feedback import require_close


def failures(answer: Callable) -> None:
    """The share of scores above 0.05, and their mean."""
    scores = pd.Series([0, 0.01, 0.2, 0, 0.04, 0.4, 0, 0.3])
    share, size = answer(scores)
    require_close(share, 3 / 8, "The share", {"That is a count: divide it by all the samples.": 3})
    mistakes = {"That is the mean of all the samples. Average the failures only.": scores.mean()}
    require_close(size, 0.3, "The failures' mean excess", mistakes)


def standard_errors(answer: Callable) -> None:
    """The standard error of a mean difference, with pairing and without."""
    rng = np.random.default_rng(0)
    a, b = rng.uniform(0, 0.5, 25) + rng.uniform(0, 0.1, (2, 25))
    (var_a, covariance), (_, var_b) = np.cov(a, b) / len(a)
    paired, separate = answer(a, b)
    for what, given, variance in [
        ("The paired standard error", paired, var_a + var_b - 2 * covariance),
        ("The separate standard error", separate, var_a + var_b),
    ]:
        mistakes = {
            f"{what} lacks its division by the root of R.": np.sqrt(variance * 25),
            f"{what} needs the sample standard deviation: ddof=1.": np.sqrt(variance * 24 / 25),
            "Standard errors do not add. Their squares do.": np.sqrt(var_a) + np.sqrt(var_b),
        }
        require_close(given, np.sqrt(variance), what, mistakes)
