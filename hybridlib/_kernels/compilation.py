"""The decorators that compile the kernels, and the cache that keeps the result."""

import gc
import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any, NoReturn

from numba import config, njit
from numba.core import caching, codegen, compiler, event

_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract"},  # Fused multiply-add. NaN, infinity and the order of sums stay.
    "no_cfunc_wrapper": True,  # It would be a second copy of each function to compile.
}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile `function` at its first call, cache it on disk, and run it without the GIL.

    It may not allocate arrays: callers pass in the room for results. Without allocation it
    needs no reference counts, which slow both a short loop and its compilation.
    """
    if config.DISABLE_JIT:
        return _needs_compiler
    compiled = njit(_nrt=False, **_OPTIONS)(function)
    with suppress(RuntimeError):  # No folder is writable, so each process compiles for itself.
        compiled._cache = _Cache(function)
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """Compile `function` into the kernels that call it. It may not allocate arrays either."""
    options = {"forceinline": True, "no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}
    return njit(_nrt=False, **options, **_OPTIONS)(function)


class _HelperLibrary(codegen.JITCodeLibrary):
    """Skips what numba would do for a helper: optimise it, and make machine code for it."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and b"alwaysinline" in b" ".join(function.attributes):
                function.linkage = "available_externally"  # LLVM's term for "only to be inlined".


class _HelperCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        self.state.library = _HelperLibrary(self.state.targetctx.codegen(), "helper")
        return super().define_pipelines()


def _needs_compiler(*arguments: Any) -> NoReturn:
    raise RuntimeError(
        "hybridlib's kernels are vector code that runs only when compiled, but "
        "NUMBA_DISABLE_JIT is set. Unset it and restart Python. To step through the method in "
        "a debugger, use hybridlib.textbook, which is plain NumPy."
    )


def _digest_of_sources() -> str:
    sources = [each for each in files(__package__).iterdir() if each.name.endswith(".py")]
    return hashlib.sha256(b"".join(sorted(each.read_bytes() for each in sources))).hexdigest()[:12]


_DIGEST = _digest_of_sources()


class _NamedByDigest(caching.CompileResultCacheImpl):
    """numba watches only a kernel's own file, and so misses changes to what it inlines."""

    def get_filename_base(self, fullname: str, abiflags: str) -> str:
        return f"{super().get_filename_base(fullname, abiflags)}-{_DIGEST}"


class _Cache(caching.FunctionCache):
    """A cache that only ever saves time: a full disk or a damaged file costs one compilation."""

    _impl_class = _NamedByDigest

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise nearly anything.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            for cached in Path(self.cache_path).glob("*.nb[ic]"):
                if _DIGEST not in cached.name:
                    cached.unlink(missing_ok=True)
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            _tell_once(
                f"hybridlib could not keep its compiled kernels in {self.cache_path}, so the next "
                "run compiles them again. Make room there, or set NUMBA_CACHE_DIR to another "
                f"folder. The cause: {getattr(error, 'strerror', None) or type(error).__name__}."
            )


class _WhileCompiling(event.Listener):
    """Explain the pause when a kernel is not in the cache, and shorten it.

    The compiler makes so many objects that collecting garbage would take a tenth of its time.
    """

    def __init__(self) -> None:
        self.resume_collecting: list[bool] = []  # One for each compilation under way.

    def on_start(self, compilation: Any) -> None:
        ours = (compilation.data["dispatcher"].py_func.__module__ or "").startswith("hybridlib.")
        self.resume_collecting.append(ours and gc.isenabled())
        if ours:
            gc.disable()
            _tell_once(
                "hybridlib is compiling its kernels for this machine. "
                "This takes some seconds, and the result is kept for later runs."
            )

    def on_end(self, compilation: Any) -> None:
        if self.resume_collecting and self.resume_collecting.pop():
            gc.enable()


_told: set[str] = set()


def _tell_once(message: str) -> None:
    if message not in _told and not os.environ.get("TQDM_DISABLE"):
        _told.add(message)
        print(message, file=sys.stderr)


event.register("numba:compile", _WhileCompiling())
