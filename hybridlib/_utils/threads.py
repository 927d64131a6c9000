"""Spreading work over threads, and keeping numpy from starting more of its own."""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

from hybridlib._utils.progress import progress

T = TypeVar("T")
R = TypeVar("R")

_worker = threading.local()
_blas_lock, _blas_limit, _blas_users = threading.Lock(), ExitStack(), 0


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

    The limit is the whole process's, so the first thread in sets it and the last one out lifts it.
    """
    global _blas_users
    with _blas_lock:
        if _blas_users == 0:
            _blas_limit.enter_context(_thread_pools().limit(limits=1, user_api="blas"))
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if _blas_users == 0:
                _blas_limit.close()


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()
