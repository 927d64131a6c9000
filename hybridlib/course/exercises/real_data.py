"""Checks for "Real data"."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from hybridlib.course.feedback import require, require_close
from hybridlib.datasets import load_breast_cancer
from hybridlib.fitting import fit_mixtures
from hybridlib.scoring import misclassification_rate


def rate_with_two(answer: Callable) -> None:
    """The misclassification rate of two Gaussians on some of the breast-cancer features."""
    X, diagnosis = load_breast_cancer()
    # On these the likelihood has one clear peak, so the student's seed does not matter.
    for columns in ([23], [3, 13]):
        part = X.iloc[:, columns]
        mixture = fit_mixtures(part, 2, preset="paper", random_state=0).best().mixture
        rate = misclassification_rate(mixture.predict(part), diagnosis)
        mistakes = {"That is the share that is right. Return the share that is wrong.": 1 - rate}
        require_close(answer(columns), rate, "The rate", mistakes, atol=0.01)


def added_share(answer: Callable) -> None:
    """The constant 1e-6 as a share of each column's variance."""
    frame = pd.DataFrame(np.random.default_rng(0).normal(0, [0.001, 0.01, 3], (500, 3)))
    mistakes = {
        "That divides by the standard deviation, not by the variance.": 1e-6 / frame.std(),
        "That ratio is upside down.": frame.var() / 1e-6,
    }
    require_close(answer(frame), 1e-6 / frame.var(), "The share", mistakes, rtol=0.01, atol=0)


def two_clusters(answer: Callable) -> None:
    """The labels of two clusters, on data that have three groups."""
    centres = np.repeat([[0, 0], [8, 0], [40, 40]], 60, axis=0)
    labels = np.asarray(answer(pd.DataFrame(np.random.default_rng(0).normal(centres))))
    require(labels.shape == (180,), "Return one label for each row, not the fitted model.")
    found = len(np.unique(labels))
    require(found == 2, f"The rows fall into {found} clusters. Ask for two.")
    far = centres[:, 1] > 0
    require(misclassification_rate(labels, far) < 0.05, "These labels miss two plain clusters.")
