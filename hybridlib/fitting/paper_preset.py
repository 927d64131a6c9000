"""The fitting protocol of the paper's Appendix C."""

import numpy as np

from hybridlib.checks import Array
from hybridlib.fitting.candidates import (
    Candidate,
    Failure,
    Request,
    Sweep,
    attempt_all,
    count_parameters,
)
from hybridlib.fitting.em import NEGLIGIBLE, FitError, Run, neighbourly_order, run, to_blocks
from hybridlib.fitting.kernels import Parameters, Rules
from hybridlib.fitting.starts import start_at

N_INIT = 10
MAX_ITER = 1000
TOL = 1e-6
REG_COVAR = 1e-6


def sweep(rows: Array, request: Request) -> Sweep:
    """For each K, run EM from random rows several times, and keep the likeliest result."""
    n, d = rows.shape
    blocks = to_blocks(rows[neighbourly_order(rows)])
    floor, momentum = REG_COVAR * np.eye(d), bool(request.momentum)
    rules = Rules(floor, MAX_ITER, TOL, negligible=NEGLIGIBLE, momentum=momentum)
    starts = random_starts(rows, request)
    runs = attempt_all(
        lambda start: run(blocks, start, rules), list(starts.values()), request.n_threads
    )
    best: dict[int, Run] = {}
    failures = []
    for (K, index), outcome in zip(starts, runs, strict=True):
        if isinstance(outcome, FitError):
            failures.append(Failure(K, index, str(outcome)))
        elif K not in best or outcome.log_likelihood > best[K].log_likelihood:
            best[K] = outcome
    candidates = []
    for K, winner in best.items():
        n_parameters = count_parameters(K, d, request.family, K * d * (d + 1) // 2)
        candidates.append(Candidate(winner.to_fit(), "full", n_parameters, n, winner.doubt))
    return Sweep(tuple(candidates), tuple(failures), tuple(range(d)))


def random_starts(rows: Array, request: Request) -> dict[tuple[int, int], Parameters]:
    """Return the start for each (K, restart): random rows, with the columns' variances."""
    with np.errstate(over="ignore"):  # Overflow fails each start, and is reported there.
        covariance = np.diag(np.maximum(rows.var(axis=0, ddof=1), REG_COVAR))
    starts = {}
    for K in request.counts:
        rng = request.rng(K)
        for index in range(request.n_init or N_INIT):
            means = rows[rng.choice(len(rows), K, replace=False)]
            starts[K, index] = start_at(means, covariance, request.family)
    return starts
