"""One run of EM, from a given start."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hybridlib._kernels import em as kernels
from hybridlib._kernels.em import Blocks, EMOptions, Parameters, Whitened, Workspace
from hybridlib._kernels.simd import LANES, MAX_SCRATCH, SUM_LANES, aligned_zeros
from hybridlib._utils.arrays import Array
from hybridlib._utils.checks import as_rows, check_count, check_non_negative
from hybridlib._utils.threads import stop_if_cancelled
from hybridlib.mixture import Mixture

# Sweeps skip a block for a component whose responsibilities there are all below 2**-24 of its
# weight. That moves the component by less than a millionth, and saves a third of the work.
NEGLIGIBLE = -24.0
MAX_COLUMNS = MAX_SCRATCH
# The kernel hands back to Python after about this many multiplications, a tenth of a second.
_WORK_PER_CALL = 10**9
_CAUSES = {
    kernels.SINGULAR: "a covariance became singular",
    kernels.NOT_FINITE: "the log-likelihood overflowed",
}


class FitError(ValueError):
    """EM could not produce a mixture."""


@dataclass(frozen=True)
class Fit:
    """A fitted mixture, and how EM reached it.

    Attributes
    ----------
    mixture : Mixture
    log_likelihood : float
        The total over the rows, under `mixture`.
    n_iter : int
        The number of EM steps taken.
    converged : bool
        False if EM ran out of iterations.
    """

    mixture: Mixture
    log_likelihood: float
    n_iter: int
    converged: bool

    def _repr_html_(self) -> str:
        ending = "converged" if self.converged else "stopped"
        return (
            f"<p>Log-likelihood {self.log_likelihood:.3f}; "
            f"EM {ending} after {self.n_iter} iterations.</p>{self.mixture._repr_html_()}"
        )


@dataclass(frozen=True)
class Run:
    """What the kernel left behind. Most runs are discarded, so a Mixture is built on demand."""

    parameters: Parameters
    log_likelihood: float
    icl_penalty: float
    n_iter: int
    converged: bool

    def to_fit(self) -> Fit:
        weights, means, covariances, dof = self.parameters
        mixture = Mixture(weights, means, covariances, dof if len(dof) else None)
        return Fit(mixture, self.log_likelihood, self.n_iter, self.converged)


def fit_em(
    X: ArrayLike,
    start: Mixture,
    *,
    max_iter: int = 1000,
    tol: float = 1e-6,
    reg_covar: float = 1e-6,
) -> Fit:
    """Improve a mixture by plain EM, with full covariances.

    EM is due to Dempster, Laird and Rubin (1977), and its form for t components to Peel and
    McLachlan (2000). A step costs about n K d² operations. `textbook.em` takes the same steps.

    Parameters
    ----------
    X : array of shape (n, d)
    start : Mixture
        Where EM starts. If it has degrees of freedom, t components are fitted, and each
        one's degrees of freedom are estimated between 1 and 200.
    max_iter : int
        The most EM steps to take.
    tol : float
        Stop when the log-likelihood changes by less than this share of itself.
        With 0, every step is taken.
    reg_covar : float
        Added to the diagonal of each covariance at each step, in the data's squared units.

    Returns
    -------
    Fit

    Raises
    ------
    ValueError
        If a covariance becomes singular.

    Examples
    --------
    >>> X = [[-1.0], [0.0], [1.0], [9.0], [11.0]]
    >>> fit = fit_em(X, Mixture([0.5, 0.5], [[1], [8]], [[[1]], [[1]]]))
    >>> fit.mixture.weights.round(2).tolist(), fit.converged
    ([0.6, 0.4], True)
    """
    if not isinstance(start, Mixture):
        raise TypeError(f"start must be a Mixture, not {type(start).__name__}.")
    rows = as_rows(X, start.n_features)
    options = EMOptions(
        floor=check_non_negative("reg_covar", reg_covar) * np.eye(start.n_features),
        max_iter=check_count("max_iter", max_iter, minimum=0),
        tol=check_non_negative("tol", tol),
    )
    try:
        return run(to_blocks(rows), to_parameters(start), options).to_fit()
    except FitError as error:
        raise FitError(f"EM failed: {error}. Raise reg_covar, or rescale the columns.") from None


def check_columns(rows: Array) -> None:
    if rows.shape[1] > MAX_COLUMNS:
        raise ValueError(
            f"X has {rows.shape[1]} columns, and the limit is {MAX_COLUMNS}. "
            "Choose fewer, or reduce them first, for example with PCA."
        )


def run(blocks: Blocks, start: Parameters, options: EMOptions) -> Run:
    """Run the kernel on a copy of `start`."""
    (outcome,) = run_all(blocks, [start], options)
    if isinstance(outcome, FitError):
        raise outcome
    return outcome


def run_all(
    blocks: Blocks, starts: Sequence[Parameters], options: EMOptions
) -> list[Run | FitError]:
    """Run the kernel on copies of starts of one shape, without taking the GIL between them."""
    K, d = starts[0].means.shape
    runs = np.array([np.concatenate(start, axis=None) for start in starts], dtype=float)
    states, history = np.zeros(len(starts), kernels.STATE), np.zeros((3, runs.shape[1]))
    mixture, room = _unflatten(history[0], K, d), _workspace(K, d)
    budget = max(1, _WORK_PER_CALL // (K * (blocks.weights.size + LANES * d) * (d + 4) ** 2))
    while not kernels.run_em(blocks, runs, states, history, mixture, options, *room, budget):
        stop_if_cancelled()
    outcomes: list[Run | FitError] = []
    for flat, state in zip(runs, states.tolist(), strict=True):
        status, n_iter, _, log_likelihood, icl_penalty = state
        if status in _CAUSES:
            outcomes.append(FitError(f"{_CAUSES[status]} at iteration {n_iter}"))
        else:
            parameters, converged = _unflatten(flat, K, d), status == kernels.CONVERGED
            outcomes.append(Run(parameters, log_likelihood, icl_penalty, n_iter, converged))
    return outcomes


def to_parameters(mixture: Mixture) -> Parameters:
    dof = np.empty(0) if mixture.dof is None else mixture.dof
    return Parameters(mixture.weights, mixture.means, mixture.covariances, dof)


def to_blocks(rows: Array, weights: Array | None = None) -> Blocks:
    """Lay rows out for the kernel, padding the last block with weightless copies of the last."""
    check_columns(rows)
    n, d = rows.shape
    n_blocks = -(-n // LANES)
    total = float(n if weights is None else weights.sum())
    blocks = Blocks(aligned_zeros(n_blocks, d, LANES), aligned_zeros(n_blocks, LANES), total)
    for j, column in enumerate(rows.T):
        blocks.values[:, j] = np.append(column, column[[-1] * (-n % LANES)]).reshape(-1, LANES)
    blocks.weights.reshape(-1)[:n] = 1.0 if weights is None else weights
    return blocks


def neighbourly_order(rows: Array) -> NDArray[np.intp]:
    """Order the rows so that each block is compact, and few components matter to it."""
    order = np.arange(len(rows))
    pending = [order]
    while pending:
        part = pending.pop()
        if len(part) > LANES:
            values = rows[part]
            part[:] = part[np.argsort(values[:, np.ptp(values, axis=0).argmax()], kind="stable")]
            middle = LANES * -(-len(part) // (2 * LANES))
            pending += [part[:middle], part[middle:]]
    return order


def _unflatten(flat: Array, K: int, d: int) -> Parameters:
    means_end, covariances_end = K * (1 + d), K * (1 + d + d * d)
    means, covariances = flat[K:means_end], flat[means_end:covariances_end]
    return Parameters(
        flat[:K], means.reshape(K, d), covariances.reshape(K, d, d), flat[covariances_end:]
    )


def _workspace(K: int, d: int) -> tuple[Whitened, Workspace]:
    vectors = aligned_zeros(3, K, LANES)
    sums = aligned_zeros(K, int(kernels.MOMENTS) + d + d * (d + 1) // 2, SUM_LANES)
    return (
        Whitened(np.zeros((K, d, d)), np.zeros((K, d)), np.zeros(K), np.zeros(K)),
        Workspace(np.zeros(K, np.uintp), vectors[0], vectors[1:], sums, np.zeros((2, SUM_LANES))),
    )
