"""The exercises of "From scratch"."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import softmax
from scipy.stats import norm

from hybridlib import Mixture, dissimilarity
from hybridlib.course.feedback import require, require_close


def responsibilities(answer: Callable[..., Any]) -> None:
    log_joint = np.random.default_rng(0).normal(-3, 2, size=(6, 3))
    expected = softmax(log_joint, axis=1)
    mistakes = {
        "Your columns sum to 1. It is each row that is shared out.": softmax(log_joint, axis=0),
        "These are the logarithms of the responsibilities.": np.log(expected),
    }
    require_close(answer(log_joint.copy()), expected, "The array of responsibilities", mistakes)
    log_joint[-1] -= 2000
    with np.errstate(all="ignore"):
        far = answer(log_joint)
    require(
        np.allclose(far, expected),
        "Ordinary rows are right, but a distant one underflows. Each row needs its own shift.",
    )


def err(answer: Callable[..., Any]) -> None:
    mixture = Mixture([0.4, 0.2, 0.4], [[0.0], [1.5], [9.0]], np.ones((3, 1, 1)))
    x, dx = np.linspace(-8, 10, 2001, retstep=True)
    u, v = 0.4 * norm.pdf(x) * dx, 0.2 * norm.pdf(x, 1.5) * dx
    expected = dissimilarity(mixture, 0, 1, "Err")
    mistakes = {
        "That is the chance of guessing wrongly.": 1 - expected,
        "The two weights need not sum to 1. Allow for the pair's total.": 0.6 * expected,
        "The errors must be a share of the pair's total.": 1 - 0.6 * (1 - expected),
    }
    require_close(answer(u, v), expected, "Err", mistakes, rtol=2e-3)
