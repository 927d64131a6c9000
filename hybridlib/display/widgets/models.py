"""Find the mixture in whatever a user has fitted, and the rows as that mixture sees them."""

from typing import Any, NamedTuple

import numpy as np
from sklearn.pipeline import Pipeline

from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows
from hybridlib.mixture import Mixture


class Fitted(NamedTuple):
    """A mixture, its rows, their column names, and the last step of the model that it is from."""

    mixture: Mixture
    rows: Array
    names: list[Any]
    model: Any

    @property
    def informative(self) -> list[int]:
        """The columns that count. A HybridClustering sets constant and redundant ones aside."""
        sweep = getattr(self.model, "sweep_", None)
        return list(range(len(self.names)) if sweep is None else sweep.columns)

    @property
    def is_wide(self) -> bool:
        """Whether the mixture was fitted within the rows' leading principal components."""
        return hasattr(self.mixture, "subspace")

    def reduced(self) -> tuple[Mixture, Array]:
        """Return the mixture and the rows as the merging sees them."""
        mixture: Any = self.mixture
        if self.is_wide:
            return mixture.within, mixture.subspace.project(self.rows)
        kept = self.informative
        if len(kept) == len(self.names):
            return mixture, self.rows
        return mixture.marginal(kept), self.rows[:, kept]


def unpack(model: Any, X: Any) -> Fitted:
    """Take apart a HybridClustering, a fit, a Mixture, a GaussianMixture, or a Pipeline of one."""
    if isinstance(model, Pipeline):
        return _unpack_pipeline(model, X)
    mixture = _mixture_of(model)
    if np.ndim(X) == 1 and mixture.n_features == 1:
        X = X.to_frame() if hasattr(X, "to_frame") else np.reshape(X, (-1, 1))
    rows = as_rows(X, mixture.n_features)
    given = list(X.columns) if hasattr(X, "columns") else None
    known = list(model.feature_names_in_) if hasattr(model, "feature_names_in_") else None
    if given and known and given != known:
        raise ValueError(f"X has the columns {given}, but the model was fitted to {known}.")
    names = given or known or [f"column {j}" for j in range(mixture.n_features)]
    return Fitted(mixture, rows, names, model)


def _unpack_pipeline(pipeline: Pipeline, X: Any) -> Fitted:
    if len(pipeline) == 1:
        return unpack(pipeline[-1], X)
    transformers = pipeline[:-1]
    fitted = unpack(pipeline[-1], transformers.transform(X))
    try:
        return fitted._replace(names=list(transformers.get_feature_names_out()))
    except AttributeError:  # Not every transformer can name its columns.
        return fitted


def _mixture_of(model: Any) -> Mixture:
    for found in (model, getattr(model, "mixture_", None), getattr(model, "mixture", None)):
        if isinstance(found, Mixture):
            return found
    if hasattr(model, "covariances_") and hasattr(model, "covariance_type"):
        return Mixture.from_sklearn(model)
    kind = type(model).__name__
    if hasattr(model, "fit") and not hasattr(model, "n_features_in_"):
        raise ValueError(f"This {kind} has not been fitted. Call its fit(X) first.")
    advice = ' Choose a fit with .best("bic").' if hasattr(model, "best") else ""
    raise TypeError(
        f"The first argument is a {kind}, which holds no single mixture. Give a HybridClustering, "
        f"a fit, a Mixture, a GaussianMixture, or a Pipeline that ends in one.{advice}"
    )
