"""Fitting mixtures with different numbers of components."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike

from hybridlib._utils.checks import as_rows, check_choice, check_count
from hybridlib._utils.threads import one_blas_thread
from hybridlib.fitting import paper_preset, robust_preset
from hybridlib.fitting.em import FitError, check_columns
from hybridlib.fitting.request import Request
from hybridlib.fitting.results import Sweep

FAMILIES = ("gaussian", "t")
PRESETS = {"robust": robust_preset.sweep, "paper": paper_preset.sweep}
MAX_COMPONENTS = 200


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
) -> Sweep:
    """Fit a mixture for each number of components, for a criterion to choose among.

    Parameters
    ----------
    X : array of shape (n, d)
        At most 200 columns.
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

    Returns
    -------
    Sweep
        ``.best("bic")``, ``.best("aic")`` and ``.best("icl")`` give a Fit; ``.table`` shows all.
    """
    rows = as_rows(X)
    check_columns(rows)
    if len(rows) < 2:
        raise ValueError("X has 1 sample, and a mixture needs at least 2 rows.")
    sweep = PRESETS[check_choice("preset", preset, PRESETS)]
    request = Request(
        counts=check_counts(n_components, len(rows)),
        family=check_choice("family", family, FAMILIES),
        n_init=None if n_init is None else check_count("n_init", n_init),
        momentum=check_choice("momentum", momentum, (None, False, True)),
        patience=None if patience is None else check_count("patience", patience),
        seed=as_seed(random_state),
        n_threads=effective_n_jobs(n_jobs),
    )
    if patience is not None and sweep is paper_preset.sweep:
        raise ValueError('preset="paper" tries every K, so it takes no patience.')
    with one_blas_thread():
        result = sweep(rows, request)
    if not result.fits:
        raise FitError(
            f"Every start failed, the first because {result.failures[0].reason}. "
            "Try fewer components, or rescale the columns."
        )
    return result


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
