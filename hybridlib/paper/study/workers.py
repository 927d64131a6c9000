"""Where a study's repetitions run: in this process, in several, or on a Dask cluster.

A job carries all that it needs and its result comes back as a value, so workers touch no files.
"""

from collections.abc import Callable, Generator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, delayed

Result = TypeVar("Result")

CONNECT_SECONDS = 10


def run_locally(
    function: Callable[..., Result], jobs: Sequence[tuple[Any, ...]], n_jobs: int | None
) -> Generator[Result, None, None]:
    """Yield `function(*job)` for each job as it finishes, using up to `n_jobs` processes."""
    # Batches would hold finished repetitions back, where a kill could lose them.
    parallel = Parallel(n_jobs=n_jobs, return_as="generator_unordered", batch_size=1)
    yield from parallel(delayed(function)(*job) for job in jobs)


def run_on_dask(
    function: Callable[..., Result], jobs: Sequence[tuple[Any, ...]], scheduler: str
) -> Generator[Result, None, None]:
    """Yield `function(*job)` for each job as it finishes, using the workers of a Dask scheduler.

    When a worker dies the scheduler gives its jobs to another.
    """
    with _connect(scheduler) as client:
        from distributed import as_completed

        futures = [client.submit(_call, function, _Job(job), pure=False) for job in jobs]
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
            future.release()


class _Job:
    """Arguments that Dask passes on whole. It would search and rebuild a tuple or a dataclass."""

    def __init__(self, arguments: tuple[Any, ...]) -> None:
        self.arguments = arguments


def _call(function: Callable[..., Result], job: _Job) -> Result:
    return function(*job.arguments)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise ImportError(
            'Running on a scheduler needs Dask. In a clone of hybridlib: pip install ".[dask]"'
        ) from error
    try:
        return Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError as error:
        raise ConnectionError(
            f"No Dask scheduler answered at {scheduler} within {CONNECT_SECONDS} seconds."
        ) from error
