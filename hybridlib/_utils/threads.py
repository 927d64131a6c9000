"""Spreading work over threads, and keeping numpy from starting more of its own."""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from hybridlib._utils.progress import progress

T = TypeVar("T")
R = TypeVar("R")

_worker = threading.local()
_blas_is_limited = threading.Lock()


def on_threads(
    work: Callable[[T], R], tasks: Sequence[T], n_threads: int
) -> Generator[R, None, None]:
    """Yield each task's result, in the order of the tasks.

    If the caller stops early, as on Ctrl-C, tasks under way end at their next `stop_if_cancelled`.
    """
    cancelled = threading.Event()
    # Threads suffice, because the kernels release the GIL.
    pool = ThreadPoolExecutor(n_threads, initializer=setattr, initargs=(_worker, "flag", cancelled))
    try:
        if n_threads > 1:
            results = _in_order([pool.submit(work, task) for task in tasks])
        else:
            results = map(work, tasks)
        yield from progress(results, "Fitting mixtures", len(tasks))
    finally:
        cancelled.set()
        pool.shutdown(cancel_futures=True)


def _in_order(futures: list[Future[R]]) -> Iterator[R]:
    while futures:
        # On Windows, a wait without a time limit is deaf to Ctrl-C.
        if wait(futures[:1], timeout=0.2).done:
            yield futures.pop(0).result()


def stop_if_cancelled() -> None:
    """End a task of `on_threads` whose result nobody waits for. Elsewhere, do nothing."""
    if hasattr(_worker, "flag") and _worker.flag.is_set():
        raise CancelledError


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep numpy's matrix products on one core, so that n_jobs alone says how many are busy.

    The limit is often the whole process's. A call that overlapped another would take one thread
    for the original number, and restore that. So only the first of them sets and lifts it.
    """
    if not _blas_is_limited.acquire(blocking=False):
        yield
        return
    try:
        with _thread_pools().select(user_api="blas").limit(limits=1):
            yield
    finally:
        _blas_is_limited.release()


def one_openmp_thread() -> AbstractContextManager[Any]:
    """Keep scikit-learn's compiled loops on one core. This limit is the calling thread's own."""
    # A limit restores every pool of its controller, so BLAS must not be among them.
    return _thread_pools().select(user_api="openmp").limit(limits=1)


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
