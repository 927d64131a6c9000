"""Density valleys: what tells two clusters from two pieces of one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logit, ndtri, softmax

from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows
from hybridlib.fitting.repeats import check_weights
from hybridlib.measures._integration.basis import JointBasis
from hybridlib.measures._integration.integrals import Group
from hybridlib.merging import MergeTree
from hybridlib.mixture import Mixture

__all__ = ["Valleys"]

DEEP = 0.1  # A saddle below this share of the lower peak is a valley, whatever the rows say.
FEW_ROWS = 5  # A clump of this many rows may be chance, so its saddle must be below DEEP squared.
THIN = 0.75  # Otherwise the count of rows must fall below this share, and significantly.
FALSE_ALARMS = 0.05  # The level of that test, shared among the K - 1 merges.
BANDWIDTH = 0.12  # As a share of the way between two means: about half a deviation, if they touch.
# A sparse cluster beside a dense one has no valley. It counts if it meets all of these.
SPARSE_SHARE = 0.05  # Its peak is below DEEP of the dense one's, it holds this much of the data,
SPARSE_CONFUSION = 0.1  # less than this share of it could be taken for the other,
SPARSE_DISTANCE = 3  # and its centre lies this many deviations out, unlike a heavy tail's.
STRAY = 0.1  # A component with less than this share of the mean weight is merged first.
MAX_ROWS = 50_000

_STEPS = np.linspace(0, 1, 33)
_WINDOWS = np.linspace(-0.25, 1.25, 17)


class Valleys:
    """A test of whether two groups of components are separate clusters.

    Gaussians that tile a flat or curved cluster leave dips between them which the rows do not
    have. So a moderate dip in the mixture counts only if the rows thin out there too.

    Parameters
    ----------
    mixture : Mixture
    X : array of shape (n, d)
        The rows that the mixture was fitted to.
    rivals : sequence of Mixture
        Runner-up fits to the same rows. Heights are read from the average of all the densities,
        in which the dips of different tilings cancel and real valleys stay.
    sample_weight : array of shape (n,), optional
        How many observations each row counts for.

    Examples
    --------
    >>> from hybridlib import merge
    >>> mixture = Mixture([0.3, 0.3, 0.4], [[0], [1], [9]], np.ones((3, 1, 1)))
    >>> valleys = Valleys(mixture, mixture.sample(500, random_state=0))
    >>> tree = merge(mixture, keep_apart=valleys)
    >>> tree.cut(valleys.count_clusters(tree)).tolist()
    [0, 0, 1]
    """

    def __init__(
        self,
        mixture: Mixture,
        X: ArrayLike,
        rivals: Sequence[Mixture] = (),
        *,
        sample_weight: ArrayLike | None = None,
    ) -> None:
        rows = as_rows(X, mixture.n_features)
        weights = check_weights(sample_weight, len(rows))
        self._mixture, self._n_rows = mixture, len(rows) if weights is None else weights.sum()
        # A cluster needs enough rows to span the columns, and more than a tail's stray few.
        self._least_size = max(np.clip(mixture.n_features + 1, 3, 10) - 0.5, self._n_rows / 1000)
        chosen: Any = slice(None)
        if len(rows) > MAX_ROWS:
            chosen = np.random.default_rng(0).choice(len(rows), MAX_ROWS, replace=False)
        self._rows = rows[chosen]
        # A broad component under narrower ones spans their valleys, and would bridge them.
        self._is_foreground = mixture.predict_proba(mixture.means).diagonal() > 0.5
        joint = mixture._log_joint(self._rows)
        counts = 1.0 if weights is None else weights[chosen, None]
        self._shares = softmax(joint, axis=1) * counts
        self._foreground_shares = softmax(joint - 1e300 * ~self._is_foreground, axis=1) * counts
        averaged = _average([mixture, *rivals])
        self._log_peaks = averaged.logpdf(mixture.means)
        self._saddles = _find_saddle_points(mixture, averaged)
        self._dips: dict[tuple[int, int], bool] = {}

    def __call__(self, a: Group, b: Group) -> bool:
        """Say whether the two groups of components are separate clusters."""
        low, high = sorted([list(a), list(b)], key=lambda group: self._log_peaks[group].max())
        if (size := min(self._size(low), self._size(high))) < self._least_size:
            return False
        log_saddle = self._saddles.log_heights[np.ix_(low, high)].max()
        if log_saddle - self._log_peaks[low].max() < np.log(DEEP) * (1 + FEW_ROWS / size):
            return True
        return self._has_dip(low, high) or self._stands_apart(low, high)

    def stray_merges(self) -> list[tuple[Group, Group]]:
        """Return merges that join each tiny group to its likeliest neighbour, for `begin_with`.

        A measure may leave a far row until last, and it would then take a real cluster's place.
        """
        mixture, merges = self._mixture, []
        joint = mixture._log_joint(mixture.means)
        limit = max(2.5, STRAY * self._n_rows / mixture.n_components)
        groups: list[Group] = [(k,) for k in range(mixture.n_components)]
        for k in mixture.weights.argsort(kind="stable"):
            (stray,) = (group for group in groups if k in group)
            others = [group for group in groups if group != stray]
            if others and self._size(list(stray)) < limit:
                host = max(others, key=lambda group: joint[k, group].max())
                if not self(stray, host):
                    merges.append((stray, host))
                    groups = [*(g for g in others if g != host), tuple(sorted(stray + host))]
        return merges

    def count_clusters(self, tree: MergeTree) -> int:
        """Return the number of clusters left when the tree first joins two separate ones."""
        for done, step in enumerate(tree.steps):
            if self(step.a, step.b):
                return tree.n_components - done
        return 1

    def _size(self, group: list[int]) -> float:
        return self._mixture.weights[group].sum() * self._n_rows

    def _has_dip(self, *groups: list[int]) -> bool:
        """Say whether the rows thin out between two groups' closest foreground components."""
        a, b = ([k for k in group if self._is_foreground[k]] for group in groups)
        if not (a and b):
            return False
        i, j = divmod(int(self._saddles.log_contacts[np.ix_(a, b)].argmax()), len(b))
        closest = min(a[i], b[j]), max(a[i], b[j])
        if closest not in self._dips:
            self._dips[closest] = self._rows_thin_out(*closest)
        return self._dips[closest]

    def _rows_thin_out(self, i: int, j: int) -> bool:
        """Count two components' rows along the way between them, and test the deepest dip."""
        means, normal = self._mixture.means, self._saddles.normals[i, j]
        length = (means[j] - means[i]) @ normal
        if length < 1e-12:  # The means coincide.
            return False
        along = np.clip((self._rows - means[i]) @ normal / length, -3, 4)
        windows = np.exp(-0.5 * ((along - _WINDOWS[:, None]) / BANDWIDTH) ** 2)
        counts = windows @ self._foreground_shares[:, [i, j]].sum(axis=1)
        rims = np.minimum(np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1])
        deepest = (rims - counts).argmax()
        floor, rim = counts[deepest], rims[deepest]
        # A Poisson count in a Gaussian window has a variance of its mean over root 2.
        error = np.sqrt((floor + rim) / np.sqrt(2))
        critical = -ndtri(FALSE_ALARMS / (self._mixture.n_components - 1))
        return bool(floor < THIN * rim and rim - floor > critical * error)

    def _stands_apart(self, sparse: list[int], dense: list[int]) -> bool:
        """Say whether a sparse group is a cluster of its own on the flank of a dense one."""
        if self._log_peaks[sparse].max() - self._log_peaks[dense].max() > np.log(DEEP):
            return False
        smaller = min(self._size(sparse), self._size(dense))
        if smaller < SPARSE_SHARE * self._n_rows:
            return False
        mine, theirs = self._shares[:, sparse].sum(axis=1), self._shares[:, dense].sum(axis=1)
        confused = (mine * theirs / np.maximum(mine + theirs, 1e-300)).sum()
        if confused > SPARSE_CONFUSION * min(mine.sum(), theirs.sum()):
            return False
        mixture = self._mixture
        centre = np.average(mixture.means[sparse], axis=0, weights=mixture.weights[sparse])
        offsets = (centre - mixture.means[dense])[..., None]
        whitened = np.linalg.solve(np.linalg.cholesky(mixture.covariances[dense]), offsets)
        return bool(np.linalg.norm(whitened, axis=1).min() > SPARSE_DISTANCE)


class _SaddlePoints(NamedTuple):
    """The lowest point on the ridgeline between each two components."""

    log_heights: Array  # (K, K): the averaged density there
    log_contacts: Array  # (K, K): the same for the two components alone, high for neighbours
    normals: Array  # (K, K, d): for i < j, the direction across the border


def _average(mixtures: Sequence[Mixture]) -> Mixture:
    def joined(name: str) -> Array:
        return np.concatenate([getattr(mixture, name) for mixture in mixtures])

    dof = None if mixtures[0].dof is None else joined("dof")
    return Mixture(joined("weights") / len(mixtures), joined("means"), joined("covariances"), dof)


def _find_saddle_points(mixture: Mixture, averaged: Mixture) -> _SaddlePoints:
    K, d = mixture.means.shape
    log_heights, log_contacts, normals = np.zeros((K, K)), np.zeros((K, K)), np.zeros((K, K, d))
    factors, whiteners = mixture._cholesky, np.array(mixture._whiteners)
    for i in range(K - 1):
        later, each = np.arange(i + 1, K), np.arange(K - 1 - i)
        gaps = mixture.means[later] - mixture.means[i]
        basis = JointBasis.between(factors[i], whiteners[i], whiteners[later], gaps)
        offsets = basis.to_data(basis.at(_even_log_odds(basis))[1], factors[i]).swapaxes(0, 1)
        points = (mixture.means[i] + offsets).reshape(-1, d)
        heights = averaged.logpdf(points).reshape(len(later), -1)
        log_heights[i, later] = heights.min(axis=1)
        joint = mixture._log_joint(points).reshape(len(later), -1, K)
        log_contacts[i, later] = np.logaddexp(joint[..., i], joint[each, :, later]).min(axis=1)
        lowest = offsets[each, 1 + heights[:, 1:-1].argmin(axis=1)]
        normals[i, later] = lowest @ whiteners[i].T @ whiteners[i]
    return _SaddlePoints(log_heights + log_heights.T, log_contacts + log_contacts.T, normals)


def _even_log_odds(basis: JointBasis) -> Array:
    """Return (steps, P) places on the ridgelines, from the first component to the second."""
    # Allowing for each component's own measure of the gap spaces the points evenly.
    first_gap = (basis.gaps**2).sum(axis=1) + 1e-12
    second_gap = (basis.precisions * basis.gaps**2).sum(axis=1) + 1e-12
    return np.log(second_gap / first_gap) - logit(_STEPS)[:, None]
