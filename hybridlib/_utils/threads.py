"""Spreading work over threads, and keeping numpy from starting more of its own."""

from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from hybridlib._utils.progress import progress

T = TypeVar("T")
R = TypeVar("R")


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


def one_blas_thread() -> AbstractContextManager[Any]:
    """Keep numpy's matrix products on one core, so that n_jobs alone says how many are busy."""
    return _thread_pools().limit(limits=1, user_api="blas")


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
