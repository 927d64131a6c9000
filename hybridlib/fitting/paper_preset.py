"""The fitting protocol of the paper's Appendix C."""

import numpy as np

from hybridlib._kernels.em import EMOptions, Parameters
from hybridlib._utils.arrays import Array
from hybridlib._utils.threads import on_threads
from hybridlib.fitting.criteria import count_parameters
from hybridlib.fitting.em import NEGLIGIBLE, FitError, Run, neighbourly_order, run_all, to_blocks
from hybridlib.fitting.request import Request
from hybridlib.fitting.results import Candidate, Failure, Sweep
from hybridlib.fitting.starts import start_at

N_INIT = 10
MAX_ITER = 1000
TOL = 1e-6
REG_COVAR = 1e-6
# Restarts on a small sample are so short that Python's share tells, so they enter the kernel
# together, up to this many rows in all. Longer batches would share out badly over threads.
BATCH_ROWS = 10_000


def sweep(rows: Array, request: Request) -> Sweep:
    """For each K, run EM from random rows several times, and keep the likeliest result."""
    n, d = rows.shape
    blocks = to_blocks(rows[neighbourly_order(rows)])
    floor, momentum = REG_COVAR * np.eye(d), bool(request.momentum)
    options = EMOptions(floor, MAX_ITER, TOL, negligible=NEGLIGIBLE, momentum=momentum)
    starts = random_starts(rows, request)
    size = max(1, BATCH_ROWS // n)
    # The largest K go first, so that no thread is left alone with a long batch at the end.
    batches = [
        (K, first) for K in reversed(request.counts) for first in range(0, len(starts[K]), size)
    ]

    def run_batch(batch: tuple[int, int]) -> list[Run | FitError]:
        K, first = batch
        return run_all(blocks, starts[K][first : first + size], options)

    best: dict[int, Run] = {}
    failures = []
    results = on_threads(run_batch, batches, request.n_threads)
    for (K, first), outcomes in zip(batches, results, strict=True):
        for index, outcome in enumerate(outcomes, first):
            if isinstance(outcome, FitError):
                failures.append(Failure(K, index, str(outcome)))
            elif K not in best or outcome.log_likelihood > best[K].log_likelihood:
                best[K] = outcome
    candidates = []
    for K, winner in sorted(best.items()):
        n_parameters = count_parameters(K, d, request.family, K * d * (d + 1) // 2)
        candidates.append(Candidate(winner.to_fit(), "full", n_parameters, n, winner.icl_penalty))
    return Sweep(tuple(candidates), tuple(sorted(failures)), tuple(range(d)))


def random_starts(rows: Array, request: Request) -> dict[int, list[Parameters]]:
    """Return the starts for each K: random rows, with the columns' variances."""
    with np.errstate(over="ignore"):  # Overflow fails each start, and is reported there.
        covariance = np.diag(np.maximum(rows.var(axis=0, ddof=1), REG_COVAR))
    starts = {}
    for K in request.counts:
        rng, shared = request.rng(K), start_at(rows[:K], covariance, request.family)
        starts[K] = [
            shared._replace(means=rows[rng.choice(len(rows), K, replace=False)])
            for _ in range(request.n_init or N_INIT)
        ]
    return starts
