"""The fits among which a criterion chooses, and the running of restarts that finds them."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd

from hybridlib.checks import check_choice
from hybridlib.fitting.em import Fit
from hybridlib.progress import progress

CRITERIA = ("bic", "aic", "icl")
T = TypeVar("T")
R = TypeVar("R")


class Request(NamedTuple):
    """What a preset is asked to fit."""

    counts: tuple[int, ...]  # The numbers of components, rising.
    family: str
    n_init: int | None
    momentum: bool | None
    patience: int | None
    entropy: int
    n_threads: int

    def rng(self, *key: int) -> np.random.Generator:
        """Return the generator for one piece of work, whichever thread does it and when."""
        return np.random.default_rng([self.entropy, *key])


class Failure(NamedTuple):
    """A restart that was skipped."""

    n_components: int
    start: int
    reason: str


@dataclass(frozen=True)
class Candidate:
    """The best fit with one number of components and one kind of covariance."""

    fit: Fit
    covariance: str
    n_parameters: float
    n_rows: int
    doubt: float

    def score(self, criterion: str) -> float:
        return score(criterion, self.fit.log_likelihood, self.n_parameters, self.n_rows, self.doubt)


def score(
    criterion: str, log_likelihood: float, n_parameters: float, n_rows: float, doubt: float = 0.0
) -> float:
    """Return BIC, AIC or ICL. Smaller is better."""
    price = 2.0 if criterion == "aic" else np.log(n_rows)
    return -2 * log_likelihood + price * n_parameters + (2 * doubt if criterion == "icl" else 0.0)


def count_parameters(K: int, d: int, family: str, in_covariances: float) -> float:
    """Count the weights, means and degrees of freedom, beside the covariances' parameters."""
    return K - 1 + K * d + (K if family == "t" else 0) + in_covariances


@dataclass(frozen=True, repr=False)
class Sweep:
    """The result of `fit_mixtures`: the best fit for each number of components.

    Attributes
    ----------
    failures : tuple of (n_components, start, reason)
        The restarts that were skipped.
    columns : tuple of int
        The columns that the log-likelihoods count. The robust preset leaves out those that are
        constant, or follow from earlier ones. Its mixtures still cover every column.
    """

    _candidates: tuple[Candidate, ...]
    failures: tuple[Failure, ...]
    columns: tuple[int, ...]

    @property
    def fits(self) -> tuple[Fit, ...]:
        """The fits, one for each row of `table`."""
        return tuple(candidate.fit for candidate in self._candidates)

    def best(self, criterion: str = "bic") -> Fit:
        """Return the fit with the smallest "bic", "aic" or "icl"."""
        criterion = check_choice("criterion", criterion, CRITERIA)
        return min(self._candidates, key=lambda candidate: candidate.score(criterion)).fit

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each fit, with its criteria. Smaller is better."""
        failed = [failure.n_components for failure in self.failures]
        return pd.DataFrame(
            {
                "n_components": each.fit.mixture.n_components,
                "covariance": each.covariance,
                "log_likelihood": each.fit.log_likelihood,
                "n_parameters": each.n_parameters,
                **{criterion: each.score(criterion) for criterion in CRITERIA},
                "n_iter": each.fit.n_iter,
                "converged": each.fit.converged,
                "n_failed": failed.count(each.fit.mixture.n_components),
            }
            for each in self._candidates
        )

    def __repr__(self) -> str:
        chosen = (f"{name.upper()}: K={self.best(name).mixture.n_components}" for name in CRITERIA)
        return f"Sweep({len(self._candidates)} fits; {', '.join(chosen)})"

    def _repr_html_(self) -> str:
        table = self.table.to_html(index=False, float_format="{:.1f}".format, border=0)
        return f"<p>{self!r}</p>{table}"


def on_threads(
    work: Callable[[T], R], tasks: Sequence[T], n_threads: int
) -> Generator[R, None, None]:
    """Yield each task's result, in the order of the tasks."""
    # Threads suffice, because the kernels release the GIL.
    pool = ThreadPoolExecutor(n_threads)
    try:
        runs = pool.map(work, tasks) if n_threads > 1 else map(work, tasks)
        yield from progress(runs, "Fitting mixtures", len(tasks))
    finally:
        pool.shutdown(cancel_futures=True)
