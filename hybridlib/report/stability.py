"""Whether the clusters come back when the whole method is run again on part of the rows."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from hybridlib._utils.checks import check_count
from hybridlib._utils.progress import progress

if TYPE_CHECKING:
    from hybridlib.estimator import HybridClustering

SHARE = 0.8
MAX_ROWS = 2000
# However large the table, a rare cluster gives this many rows, so that it can be found again.
MIN_PER_CLUSTER = 50
# A subsample holds nearly all of a smaller cluster, so finding it again would prove nothing.
MIN_JUDGED = 5
# Rules of thumb for the mean overlap: from these values a cluster is stable, or else doubtful.
STABLE, DOUBTFUL = 0.85, 0.6


@dataclass(frozen=True)
class Stability:
    """The outcome of r refits, for a model of C clusters.

    Attributes
    ----------
    overlaps : ndarray of shape (r, C)
        The Jaccard index of each cluster with its best match in each refit: the rows that the
        two share, over the rows in either. NaN for a cluster of fewer than 5 rows.
    n_clusters : ndarray of shape (r,)
        How many clusters each refit found.
    n_rows : int
        The size of each subsample.
    failures : tuple of str
        The error of each further refit that could not be made.
    """

    overlaps: np.ndarray
    n_clusters: np.ndarray
    n_rows: int
    failures: tuple[str, ...] = ()

    def to_frame(self) -> pd.DataFrame:
        """For each cluster, its mean and lowest overlap, and a verdict on the mean."""
        overlaps = pd.DataFrame(self.overlaps)
        mean = overlaps.mean()
        verdict = np.select(
            [mean >= STABLE, mean >= DOUBTFUL, mean >= 0],
            ["stable", "doubtful", "unstable"],
            "too small to judge",
        )
        columns = {"mean overlap": mean, "lowest": overlaps.min(), "verdict": verdict}
        return pd.DataFrame(columns).rename_axis("cluster")


def resample(
    model: HybridClustering, X: pd.DataFrame, n_resamples: int = 10, *, random_state: int = 0
) -> Stability:
    """Refit a model from scratch on subsamples of the rows `X` (n, d) that it was fitted to.

    Each subsample holds 80% of every cluster, or about 2,000 rows in all if that is fewer. Rows
    are drawn without replacement, since a mixture would give repeated rows their own components.
    """
    from sklearn.base import clone

    n_resamples = check_count("n_resamples", n_resamples)
    rng, values = np.random.default_rng(random_state), np.asarray(X)
    overlaps, found, failures = [], [], []
    for _ in progress(range(n_resamples), "Resampling"):
        rows = _subsample(model.labels_, rng)
        refit = clone(model).set_params(random_state=int(rng.integers(2**31)))
        try:
            with warnings.catch_warnings():
                # The fit to all rows has already said what there is to say about these data.
                warnings.simplefilter("ignore", UserWarning)
                refit.fit(values[rows])
        except ValueError as error:  # all the rows were enough to fit, but these are too few
            failures.append(str(error))
            continue
        overlaps.append(best_overlaps(model.labels_[rows], refit.labels_, model.n_clusters_))
        found.append(refit.n_clusters_)
    table = np.array(overlaps).reshape(-1, model.n_clusters_)
    table[:, np.bincount(model.labels_, minlength=model.n_clusters_) < MIN_JUDGED] = np.nan
    return Stability(table, np.array(found), len(rows), tuple(failures))


def _subsample(labels: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    share = min(SHARE, MAX_ROWS / len(labels))
    chosen = []
    for cluster in np.unique(labels):
        rows = np.flatnonzero(labels == cluster)
        size = max(share * len(rows), min(SHARE * len(rows), MIN_PER_CLUSTER))
        chosen.append(rng.choice(rows, round(size), replace=False))
    return np.sort(np.concatenate(chosen))


def best_overlaps(labels: np.ndarray, others: np.ndarray, n_clusters: int) -> np.ndarray:
    """(n_clusters,): each cluster's largest Jaccard index with a cluster of `others`."""
    shared = np.zeros((n_clusters, others.max() + 1))
    np.add.at(shared, (labels, others), 1)
    sizes = shared.sum(axis=1)
    either = sizes[:, None] + shared.sum(axis=0) - shared
    return np.where(sizes > 0, (shared / np.maximum(either, 1)).max(axis=1), np.nan)
