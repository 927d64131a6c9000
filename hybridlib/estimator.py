"""The scikit-learn estimator: fit, merge, cut, label."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows, check_choice, check_count
from hybridlib._utils.threads import one_blas_thread
from hybridlib.fitting import CRITERIA, Sweep, fit_mixtures
from hybridlib.fitting.sweep import MAX_COMPONENTS, PRESETS, as_seed, check_counts
from hybridlib.measures.formulas import as_measure
from hybridlib.measures.pairs import check_floor
from hybridlib.merging import MergeTree, merge
from hybridlib.mixture import Mixture
from hybridlib.stopping import by_elbow, by_threshold, gap_statistic
from hybridlib.valleys import Valleys

__all__ = ["HybridClustering"]

STOPPING_RULES = ("auto", "elbow", "gap")
USUAL_COMPONENTS = 25
PATIENCE = 6
N_RIVALS = 4
STRONG_EVIDENCE = 10  # A difference in BIC that stands for odds of about 150 to 1.
_CHUNK_ROWS = 2**16


class HybridClustering(ClusterMixin, BaseEstimator):
    """Cluster by fitting a mixture, then merging its components.

    Parameters
    ----------
    n_clusters : int, "auto", "elbow" or "gap"
        "auto" merges until density valleys part all the clusters, and may find only one.
        "elbow" and "gap" are the rules of `hybridlib.stopping`.
    measure : str or function
        The dissimilarity that orders the merges. See `dissimilarity`.
    family : {"gaussian", "t"}
    preset : {"robust", "paper"}
        See `fit_mixtures`. "robust" also lets a merge across a density valley wait until no
        other is left, except with "elbow" or `threshold`, which read the measure's own order.
    random_state : int, numpy Generator or RandomState, optional
    n_components : int or iterable of int, optional
        The numbers of components to try. By default 1 to 25, or to twice `n_clusters` if that
        is more. The robust preset then stops early once more components no longer help.
    criterion : {"bic", "aic", "icl"}
        Chooses the number of components, among those of at least `n_clusters`.
    threshold : float, optional
        Stop before the first merge whose dissimilarity is above this. Leave `n_clusters` alone.
    density_floor : float, optional
        See `dissimilarity`.
    n_jobs : int, optional
        The number of cores. None is one, and -1 is all. Results do not depend on it.

    Attributes
    ----------
    labels_ : array of shape (n,)
        Each row's most probable cluster. Clusters are numbered from 0, by falling size.
    n_clusters_ : int
    mixture_ : Mixture
        In the data's units.
    tree_ : MergeTree
    component_labels_ : array of shape (K,)
        Each component's cluster.
    sweep_ : Sweep
        The mixtures that were tried.
    """

    def __init__(
        self,
        n_clusters: int | str = "auto",
        *,
        measure: str | Callable[..., float] = "KLinf",
        family: str = "gaussian",
        preset: str = "robust",
        random_state: Any = None,
        n_components: int | Iterable[int] | None = None,
        criterion: str = "bic",
        threshold: float | None = None,
        density_floor: float | None = None,
        n_jobs: int | None = None,
    ) -> None:
        self.n_clusters = n_clusters
        self.measure = measure
        self.family = family
        self.preset = preset
        self.random_state = random_state
        self.n_components = n_components
        self.criterion = criterion
        self.threshold = threshold
        self.density_floor = density_floor
        self.n_jobs = n_jobs

    def fit(self, X: ArrayLike, y: object = None) -> "HybridClustering":
        """Cluster the rows of `X`, of shape (n, d). `y` is ignored."""
        rule = self._check_parameters()
        rows = as_rows(X)
        least = rule if isinstance(rule, int) else 1
        sweep = self._fit_mixtures(rows, self._counts(least, len(rows)))
        ranking = sweep.table[self.criterion.lower()].to_numpy().argsort(kind="stable")
        leaders = [sweep.fits[place].mixture for place in ranking[: 1 + N_RIVALS]]
        # Redundant columns stay out of the merging and the labels, as they did of the fit.
        core, *rivals = (mixture.marginal(sweep.columns) for mixture in leaders)
        with one_blas_thread():
            tree, n_clusters = self._merge(core, rivals, _take(rows, sweep.columns), rule)
        validate_data(self, X, skip_check_array=True)
        self.sweep_, self.mixture_, self._core = sweep, leaders[0], core
        self.tree_, self.n_clusters_ = replace(tree, mixture=self.mixture_), n_clusters
        self._label_by_size(rows, tree.cut(n_clusters))
        if isinstance(rule, int):
            self._warn_if_unsupported(rows, rule)
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.intp]:
        """Return each row's most probable cluster: (n, d) -> (n,)."""
        return self._labels(self._new_rows(X))

    def predict_proba(self, X: ArrayLike) -> Array:
        """Return each row's probability for each cluster: (n, d) -> (n, C)."""
        rows = self._new_rows(X)
        result = np.empty((len(rows), self.n_clusters_))
        for part, probabilities in self._probabilities(rows):
            result[part] = probabilities
        return result

    def _check_parameters(self) -> int | str:
        """Fail before any long work. Return the stopping rule, or the number of clusters."""
        as_measure(self.measure)
        check_floor(self.density_floor)
        check_choice("criterion", self.criterion, CRITERIA)
        try:
            rule: int | str = check_choice("n_clusters", self.n_clusters, STOPPING_RULES)
        except ValueError as error:
            if isinstance(self.n_clusters, str) or self.n_clusters is None:
                raise ValueError(f"{error} Or give a whole number.") from None
            rule = check_count("n_clusters", self.n_clusters, maximum=MAX_COMPONENTS)
        if self.threshold is None:
            return rule
        by_threshold(MergeTree((), ""), self.threshold)
        if rule != "auto":
            raise ValueError(f"Give either threshold or n_clusters={rule!r}, not both.")
        return "threshold"

    def _counts(self, least: int, n_rows: int) -> list[int]:
        if least > n_rows:
            raise ValueError(f"X has n_samples={n_rows} rows, too few for n_clusters={least}.")
        usual = range(1, min(max(USUAL_COMPONENTS, 2 * least), MAX_COMPONENTS) + 1)
        counts = check_counts(usual if self.n_components is None else self.n_components, n_rows)
        return [K for K in counts if least <= K] or [counts[-1]]

    @property
    def _is_robust(self) -> bool:
        return check_choice("preset", self.preset, PRESETS) == "robust"

    def _fit_mixtures(self, rows: Array, counts: Iterable[int]) -> Sweep:
        stops_early = self.n_components is None and self.criterion.lower() != "aic"
        return fit_mixtures(
            rows,
            counts,
            family=self.family,
            preset=self.preset,
            random_state=self.random_state,
            n_jobs=self.n_jobs,
            patience=PATIENCE if stops_early and self._is_robust else None,
        )

    def _merge(
        self, core: Mixture, rivals: list[Mixture], rows: Array, rule: int | str
    ) -> tuple[MergeTree, int]:
        """Return the tree, and the number of clusters at which to cut it."""
        valleys_first = self._is_robust and rule not in ("elbow", "threshold")
        valleys = Valleys(core, rows, rivals) if valleys_first or rule == "auto" else None
        keep_apart = valleys if valleys_first else None
        tree = merge(core, self.measure, density_floor=self.density_floor, keep_apart=keep_apart)
        if self.threshold is not None:
            return tree, by_threshold(tree, self.threshold)
        if valleys is not None and rule == "auto":
            return tree, valleys.count_clusters(tree)
        if rule == "elbow":
            return tree, by_elbow(tree)
        if rule == "gap":
            return tree, self._count_by_gap(rows, tree.n_components)
        return tree, min(int(rule), tree.n_components)

    def _count_by_gap(self, rows: Array, n_components: int) -> int:
        if n_components == 1:
            return 1
        scaled = rows / rows.std(axis=0) if self._is_robust else rows
        rng = np.random.default_rng(as_seed(self.random_state))
        return gap_statistic(scaled, n_components, random_state=rng, n_jobs=self.n_jobs).n_clusters

    def _label_by_size(self, rows: Array, cut: NDArray[np.intp]) -> None:
        self.component_labels_ = cut
        labels = self._labels(rows)
        sizes = np.bincount(labels, minlength=self.n_clusters_)
        # Clusters of equal size go by their first rows, which no change of units or seed moves.
        first_rows = [np.argmax(labels == cluster) for cluster in range(self.n_clusters_)]
        numbers = np.argsort(np.lexsort((first_rows, -sizes)))
        self.component_labels_, self.labels_ = numbers[cut], numbers[labels]

    def _warn_if_unsupported(self, rows: Array, n_clusters: int) -> None:
        filled = self.labels_.max() + 1
        if self.n_clusters_ < n_clusters:
            reason = f"the largest mixture that was fitted has K={self.n_clusters_}"
        elif filled < n_clusters:
            reason = f"only {filled} of the clusters hold any rows"
        elif self.n_components is None and 1 < n_clusters == self.mixture_.n_components:
            fewer = self._fit_mixtures(rows, range(1, n_clusters))
            if fewer.table["bic"].min() > self.sweep_.table["bic"].min() - STRONG_EVIDENCE:
                return
            reason = f"BIC clearly prefers a mixture of only K={fewer.best().mixture.n_components}"
        else:
            return
        warnings.warn(
            f"The data do not support n_clusters={n_clusters}: {reason}. "
            'Ask for fewer, or use n_clusters="auto".',
            stacklevel=3,
        )

    def _new_rows(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        rows = as_rows(X)
        validate_data(self, X, reset=False, skip_check_array=True)
        return rows

    def _labels(self, rows: Array) -> NDArray[np.intp]:
        labels = np.empty(len(rows), dtype=np.intp)
        for part, probabilities in self._probabilities(rows):
            labels[part] = probabilities.argmax(axis=1)
        return labels

    def _probabilities(self, rows: Array) -> Iterator[tuple[slice, Array]]:
        """Yield the clusters' probabilities a chunk of rows at a time, so memory stays flat."""
        membership = np.eye(self.n_clusters_)[self.component_labels_]
        with one_blas_thread():
            for start in range(0, len(rows), _CHUNK_ROWS):
                part = slice(start, start + _CHUNK_ROWS)
                chunk = _take(rows[part], self.sweep_.columns)
                yield part, np.minimum(self._core.predict_proba(chunk) @ membership, 1.0)


def _take(rows: Array, columns: tuple[int, ...]) -> Array:
    return rows if len(columns) == rows.shape[1] else rows[:, list(columns)]
