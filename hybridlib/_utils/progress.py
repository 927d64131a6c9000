"""A progress bar that appears only when work turns out to be long."""

from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")
QUIET_SECONDS = 3


def progress(
    iterable: Iterable[T], description: str, total: int | None = None, initial: int = 0
) -> Iterable[T]:
    """Pass `iterable` through, with a bar on stderr. Setting TQDM_DISABLE=1 hides it."""
    return tqdm(
        iterable, desc=description, total=total, initial=initial, delay=QUIET_SECONDS, leave=False
    )
