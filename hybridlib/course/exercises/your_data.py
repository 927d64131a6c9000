"""Checks for the exercises of "Your data"."""

from collections.abc import Callable
from typing import Any

import numpy as np

from hybridlib.course.feedback import require_close
from hybridlib.mixture import Mixture


def overlap(answer: Callable[..., Any]) -> None:
    a, b = np.random.default_rng(0).random((2, 60)) < [[0.4], [0.6]]
    both = np.sum(a & b)
    mistakes = {
        "That is the share of one group only. Rows that the other adds must count against it.": (
            both / a.sum()
        ),
        "Rows in both groups are counted twice below the line.": both / (a.sum() + b.sum()),
        "Rows in neither group should play no part.": np.mean(a == b),
    }
    require_close(answer(a, b), both / np.sum(a | b), "The overlap", mistakes)


def log_scale(answer: Callable[..., Any]) -> None:
    x = np.array([0, 0.02, 0.5, 0, 3, 40])
    mistakes = {
        "Adding 1 would mean something else in each unit. Take the constant from x.": np.log1p(x),
        "Use the natural logarithm.": np.log10(x + 0.02),
        "The zeros became minus infinity. The constant must be positive.": [
            np.log(value) if value else -np.inf for value in x
        ],
    }
    with np.errstate(divide="ignore"):
        require_close(answer(x.copy()), np.log(x + 0.02), "The result", mistakes)


def responsibilities(answer: Callable[..., Any]) -> None:
    covariances = np.array([[[1, 1], [1, 4]], [[2, -1], [-1, 2.25]]])
    mixture = Mixture([0.8, 0.2], [[0, 1], [3, 4]], covariances)
    marginal = mixture.marginal([1])
    densities = np.exp(marginal.component_logpdf([[3.0]])[0])
    squared = Mixture(marginal.weights, marginal.means, marginal.covariances**2)
    mistakes = {
        "The weights are missing: a larger component is likelier from the start.": (
            densities / densities.sum()
        ),
        "These do not add up to 1.": mixture.weights * densities,
        "norm.pdf takes the standard deviation, not the variance.": (
            squared.predict_proba([[3.0]])[0]
        ),
    }
    expected = marginal.predict_proba([[3.0]])[0]
    require_close(answer(mixture, 1, 3.0), expected, "The result", mistakes)
