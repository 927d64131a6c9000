"""The exercises of "Against the peers"."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.metrics import rand_score

from hybridlib.course.feedback import require, require_close


def rand_index(answer: Callable[..., Any]) -> None:
    first, second = np.random.default_rng(0).integers(3, size=(2, 12))
    expected = rand_score(first, second)
    mistakes = {
        "A row does not make a pair with itself. Leave out the diagonal.": (11 * expected + 1) / 12,
        "That is the share of pairs on which they disagree.": 1 - expected,
    }
    require_close(answer(first, second), expected, "The Rand index", mistakes)


def noise_edge(answer: Callable[..., Any]) -> None:
    for n, d in [(200, 50), (100, 400)]:
        noise = np.random.default_rng(0).normal(size=(n, d))
        largest = np.linalg.norm(noise, 2) ** 2 / n
        mistakes = {
            "That is a standard deviation. Give a variance.": largest**0.5,
            "More rows should lower the edge. Is the ratio upside down?": (1 + (n / d) ** 0.5) ** 2,
        }
        require_close(answer(n, d), largest, f"The edge for n={n}, d={d}", mistakes, rtol=0.1)


def normalised_cut(answer: Callable[..., Any]) -> None:
    edges = np.array([[0, 3, 1, 0], [3, 0, 0, 0], [1, 0, 0, 5], [0, 0, 5, 0]], dtype=float)
    value = answer(edges, np.array([True, True, False, False]))
    require(value is not None, "Return the normalised cut.")
    mistakes = {
        "A group's volume counts all its rows' edges, also those that leave it.": 1 / 6 + 1 / 10,
        "Add the share of the other group too.": 1 / 7,
    }
    require_close(value, 1 / 7 + 1 / 11, "The normalised cut", mistakes)
