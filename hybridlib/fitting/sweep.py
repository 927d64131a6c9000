"""Fitting mixtures with different numbers of components."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike

from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows, check_choice, check_count
from hybridlib._utils.threads import one_blas_thread
from hybridlib.fitting import paper_preset, robust_preset
from hybridlib.fitting.em import FitError, check_columns
from hybridlib.fitting.preparation import Prepared, prepare
from hybridlib.fitting.repeats import check_weights
from hybridlib.fitting.request import MAX_COMPONENTS, Request
from hybridlib.fitting.results import Sweep

FAMILIES = ("gaussian", "t")
PRESETS = ("robust", "paper")


def fit_mixtures(
    X: ArrayLike,
    n_components: int | Iterable[int] = range(1, 26),
    *,
    family: str = "gaussian",
    preset: str = "robust",
    random_state: Any = None,
    n_jobs: int | None = None,
    n_init: int | None = None,
    momentum: bool | None = None,
    patience: int | None = None,
    sample_weight: ArrayLike | None = None,
    standardise: bool | str = "auto",
) -> Sweep:
    """Fit a mixture for each number of components, for a criterion to choose among.

    Parameters
    ----------
    X : array of shape (n, d)
        "paper" takes at most 200 columns.
    n_components : int or iterable of int
        The numbers K to try, each at most 200. Those that the rows cannot support are left out.
    family : {"gaussian", "t"}
        Student's t components suit heavy tails, and take two to three times as long.
    preset : {"robust", "paper"}
        "paper" is the protocol of Appendix C in Møllersen, Dhar and Godtliebsen (2016): raw
        columns, full covariances, and 10 starts from random rows. "robust" is for real work.
    random_state : int, numpy Generator or RandomState, optional
        The same integer gives the same result, whatever `n_jobs` is.
    n_jobs : int, optional
        The number of cores. None is one, and -1 is all.
    n_init : int, optional
        The number of random starts for each K, in place of the preset's.
    momentum : bool, optional
        Whether to extrapolate EM's steps while that raises the likelihood, which needs about
        a third of the iterations. By default "robust" does, and "paper" does not.
    patience : int, optional
        With "robust", stop once this many values of K in a row have not improved BIC.
    sample_weight : array of shape (n,), optional
        With "robust", a row of weight 3 counts as three copies of it would.
    standardise : "auto", True or False
        With "robust", whether to divide each column by its spread. "auto" does, unless the table
        is wide and its columns seem to share a unit.

    Returns
    -------
    Sweep
        ``.best("bic")``, ``.best("aic")`` and ``.best("icl")`` give a Fit; ``.table`` shows all.
    """
    rows = as_rows(X)
    request = make_request(
        check_counts(n_components, len(rows)), family, random_state, n_jobs, patience
    )._replace(
        n_init=None if n_init is None else check_count("n_init", n_init),
        momentum=check_choice("momentum", momentum, (None, False, True)),
    )
    return run_sweep(rows, request, preset, sample_weight, standardise)[0]


def make_request(
    counts: Iterable[int], family: str, random_state: Any, n_jobs: int | None, patience: int | None
) -> Request:
    return Request(
        counts=tuple(counts),
        family=check_choice("family", family, FAMILIES),
        n_init=None,
        momentum=None,
        patience=None if patience is None else check_count("patience", patience),
        seed=as_seed(random_state),
        n_threads=effective_n_jobs(n_jobs),
    )


def run_sweep(
    rows: Array,
    request: Request,
    preset: str,
    sample_weight: ArrayLike | None,
    standardise: bool | str,
) -> tuple[Sweep, Prepared | None]:
    """Return the fits, and with "robust" the table as it was prepared for them."""
    weights = check_weights(sample_weight, len(rows))
    choice = check_choice("standardise", standardise, ("auto", True, False))
    if len(rows) < 2 or (weights is not None and np.count_nonzero(weights) < 2):
        raise ValueError("X has 1 sample, and a mixture needs at least 2 rows.")
    with one_blas_thread():
        if check_choice("preset", preset, PRESETS) == "robust":
            scales = None if choice == "auto" else bool(choice)
            table = prepare(rows, weights, scales, request.rng(2), request.in_subspace)
            result = robust_preset.sweep(table, request)
        else:
            if request.patience is not None:
                raise ValueError('preset="paper" tries every K, so it takes no patience.')
            if weights is not None or choice is True:
                raise ValueError(
                    'preset="paper" fits the rows as they are, so it takes neither sample_weight '
                    'nor standardise=True. Use preset="robust".'
                )
            check_columns(rows)
            table, result = None, paper_preset.sweep(rows, request)
    if not result.fits:
        raise FitError(
            f"Every start failed, the first because {result.failures[0].reason}. "
            "Try fewer components, or rescale the columns."
        )
    return result, table


def check_counts(n_components: int | Iterable[int], n_rows: int) -> tuple[int, ...]:
    given = n_components if isinstance(n_components, Iterable) else [n_components]
    counts = sorted({check_count("n_components", K, maximum=MAX_COMPONENTS) for K in given})
    if not counts:
        raise ValueError("n_components is empty. Give at least one number of components.")
    if counts[0] > n_rows:
        raise ValueError(f"X has {n_rows} rows, too few for {counts[0]} components. Ask for fewer.")
    return tuple(K for K in counts if n_rows >= K)


def as_seed(random_state: Any) -> int:
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31 - 1))
    try:
        return int(np.random.default_rng(random_state).integers(2**63))
    except (TypeError, ValueError):
        raise ValueError(
            f"random_state={random_state!r} is not valid. "
            "Give None, a whole number of at least 0, or a numpy Generator."
        ) from None
