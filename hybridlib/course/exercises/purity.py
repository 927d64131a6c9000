"""The exercises of "Purity"."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hybridlib.course.feedback import require_close
from hybridlib.scoring import minimum_misclassification, misclassification_rate


def fewest_wrong(answer: Callable[..., Any]) -> None:
    tables = [
        [[40, 3], [6, 25], [12, 9]],
        [[50, 10], [30, 20], [40, 5]],
        [[1, 4], [20, 60], [0, 9], [2, 30]],
        [[7, 7], [30, 2]],
    ]
    for table in tables:
        counts = np.array(table)
        rate = minimum_misclassification(counts)
        mistakes = {
            "That is the rate. Return a number of rows.": rate,
            f"For {table} you leave one cluster empty.": counts.min(axis=1).sum(),
        }
        require_close(answer(counts), rate * counts.sum(), f"The count for {table}", mistakes)


def error_rate(answer: Callable[..., Any]) -> None:
    rng = np.random.default_rng(0)
    truth = rng.integers(2, size=50)
    close = truth ^ (rng.random(50) < 0.2)
    for clusters in (close, 1 - close):
        expected = misclassification_rate(clusters, truth)
        mistakes = {
            "Cluster 0 need not be class 0. Try the other matching too.": 1 - expected,
            "That is a number of rows. Return a share.": 50 * expected,
        }
        require_close(answer(clusters, truth), expected, "The rate", mistakes)


def thinnest(answer: Callable[..., Any]) -> None:
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3))).Q
    deviations = np.array([2.0, 0.3, 1.0])
    cov = axes * deviations**2 @ axes.T
    mistakes = {
        "That is a variance, not a standard deviation.": deviations.min() ** 2,
        "The thinnest direction need not be along a column.": np.sqrt(cov.diagonal().min()),
        "That is the widest direction.": deviations.max(),
    }
    require_close(answer(cov), deviations.min(), "The standard deviation", mistakes)
