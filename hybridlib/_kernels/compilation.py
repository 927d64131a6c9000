"""The decorators that compile the kernels."""

import os
import sys
from collections.abc import Callable
from typing import Any

from numba import njit
from numba.core import event

# "contract" allows fused multiply-add, and leaves NaN, infinity and the order of sums alone.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` at its first call, cache it on disk, and run it without the GIL."""
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return njit(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """Compile `function` into the kernels that call it. It may not allocate arrays.

    Without allocation it needs no reference counts, which would dominate a short loop.
    """
    return njit(forceinline=True, no_cpython_wrapper=True, _nrt=False, **_OPTIONS)(function)


class _CompileNotice(event.Listener):
    """Explain the pause, once, when a kernel is not in the cache. TQDM_DISABLE=1 hides this too."""

    shown = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        wanted = not (self.shown or os.environ.get("TQDM_DISABLE"))
        if wanted and module.startswith("hybridlib."):
            self.shown = True
            print(
                "hybridlib is compiling its kernels for this machine. "
                "This takes some seconds, and the result is kept for later runs.",
                file=sys.stderr,
            )

    def on_end(self, compilation: Any) -> None:
        """Say nothing more."""


event.register("numba:compile", _CompileNotice())
