"""The scikit-learn estimator: fit, merge, cut, label."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from hybridlib._clustering import Options, cluster, fewer_components
from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows, check_choice, check_count
from hybridlib._utils.threads import one_blas_thread
from hybridlib.fitting import CRITERIA
from hybridlib.fitting.repeats import check_weights
from hybridlib.fitting.request import MAX_COMPONENTS
from hybridlib.fitting.sweep import PRESETS, check_counts, make_request
from hybridlib.measures.formulas import as_measure
from hybridlib.measures.pairs import check_floor
from hybridlib.merging import MergeTree
from hybridlib.stopping import by_threshold

__all__ = ["HybridClustering"]

STOPPING_RULES = ("auto", "elbow", "gap")
USUAL_COMPONENTS = 25
PATIENCE = 6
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
        is more. The robust preset then stops early once more components no longer help,
        and under "auto" goes on, up to 200, while it keeps finding clusters.
    criterion : {"bic", "aic", "icl"}
        Chooses the number of components, among those of at least `n_clusters`.
    threshold : float, optional
        Stop before the first merge whose dissimilarity is above this. Leave `n_clusters` alone.
    density_floor : float, optional
        See `dissimilarity`.
    n_jobs : int, optional
        The number of cores. None is one, and -1 is all. Results do not depend on it.
    standardise : "auto", True or False
        See `fit_mixtures`.
    connectivity : "auto", True or False
        Whether to cut the rows into fine pieces and merge those that their neighbour graph links
        best, in place of `measure`. It suits clusters that touch, wind or branch. "auto" does so
        on clear evidence, unless you chose the measure, the components or the stopping rule.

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
    notes_ : tuple of str
        What was done to the table, why the answer is one cluster, or which limit was reached.
    runner_up_ : int or None
        Under "auto", another number of clusters that has some support.

    Examples
    --------
    >>> from sklearn.datasets import make_moons
    >>> X, _ = make_moons(400, noise=0.05, random_state=0)
    >>> np.bincount(HybridClustering(random_state=0).fit_predict(X)).tolist()
    [200, 200]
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
        standardise: bool | str = "auto",
        connectivity: bool | str = "auto",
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
        self.standardise = standardise
        self.connectivity = connectivity

    def fit(
        self, X: ArrayLike, y: object = None, sample_weight: ArrayLike | None = None
    ) -> "HybridClustering":
        """Cluster the rows of `X`, of shape (n, d). `y` is ignored.

        A row whose `sample_weight` is 3 counts as three copies of it would.
        """
        rule = self._check_rule()
        rows = as_rows(X)
        weights = check_weights(sample_weight, len(rows))
        # On a stand-in, so that bad column names fail now, yet a failed fit changes nothing.
        validate_data(checked := HybridClustering(), X, skip_check_array=True)
        options = self._options(rule, len(rows), list(getattr(checked, "feature_names_in_", [])))
        with one_blas_thread():
            found = cluster(rows, weights, options)
        validate_data(self, X, skip_check_array=True)
        self.sweep_, self.mixture_, self.n_clusters_ = found.sweep, found.mixture, found.n_clusters
        self.tree_ = replace(found.tree, mixture=found.mixture)
        self.notes_, self.runner_up_ = found.notes, found.runner_up
        self._reduced = found.sweep.reduce(found.mixture)
        self._label_by_size(rows, weights, found.tree.cut(found.n_clusters))
        if isinstance(rule, int):
            self._warn_if_unsupported(rule, fewer_components(found, rows, weights, options))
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

    def score_samples(self, X: ArrayLike) -> Array:
        """Return the log density of `mixture_` at each row: (n, d) -> (n,). Outliers score low."""
        rows = self._new_rows(X)
        with one_blas_thread():
            return self.mixture_.logpdf(rows)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first pickled models lack these, and had another name for the reduced mixture.
        state = {"standardise": "auto", "connectivity": "auto"} | state
        if "_core" in state:
            state |= {"_reduced": state.pop("_core"), "notes_": (), "runner_up_": None}
        super().__setstate__(state)

    def _check_rule(self) -> int | str:
        """Return the stopping rule, or the number of clusters."""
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

    def _options(self, rule: int | str, n_rows: int, names: list[str]) -> Options:
        """Check the other parameters, before any long work."""
        is_usual = as_measure(self.measure).name == "KLinf" and isinstance(self.measure, str)
        check_floor(self.density_floor)
        criterion = check_choice("criterion", self.criterion, CRITERIA)
        preset = check_choice("preset", self.preset, PRESETS)
        chooses_counts = self.n_components is None
        connectivity = check_choice("connectivity", self.connectivity, ("auto", True, False))
        if connectivity is True and preset == "paper":
            raise ValueError('connectivity=True is no part of preset="paper". Use preset="robust".')
        is_usual &= chooses_counts and (rule == "auto" or isinstance(rule, int))
        counts = self._counts(rule if isinstance(rule, int) else 1, n_rows)
        stops_early = chooses_counts and criterion != "aic" and preset == "robust"
        patience = PATIENCE if stops_early else None
        return Options(
            rule=rule,
            request=make_request(counts, self.family, self.random_state, self.n_jobs, patience),
            preset=preset,
            criterion=criterion,
            measure=self.measure,
            threshold=self.threshold,
            density_floor=self.density_floor,
            standardise=self.standardise,
            connectivity=None if connectivity == "auto" and is_usual else connectivity is True,
            chooses_counts=chooses_counts,
            random_state=self.random_state,
            names=names,
        )

    def _label_by_size(self, rows: Array, weights: Array | None, cut: NDArray[np.intp]) -> None:
        self.component_labels_ = cut
        labels = self._labels(rows)
        sizes = np.bincount(labels, weights, minlength=self.n_clusters_)
        # Clusters of equal size go by their first rows, which no change of units or seed moves.
        first_rows = [np.argmax(labels == number) for number in range(self.n_clusters_)]
        numbers = np.argsort(np.lexsort((first_rows, -sizes)))
        self.component_labels_, self.labels_ = numbers[cut], numbers[labels]

    def _warn_if_unsupported(self, n_clusters: int, preferred: int) -> None:
        filled = np.count_nonzero(np.bincount(self.labels_))
        if self.n_clusters_ < n_clusters:
            reason = f"the largest mixture that was fitted has K={self.n_clusters_}"
        elif filled < n_clusters:
            reason = f"only {filled} of the clusters hold any rows"
        elif preferred:
            reason = f"BIC clearly prefers a mixture of only K={preferred}"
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
                chunk = self.sweep_.project(rows[part])
                yield part, np.minimum(self._reduced.predict_proba(chunk) @ membership, 1.0)
