"""The one set of numba options, and a disk cache that is safe to use.

numba's own cache misses a change in a callee in another file, and raises where no folder is writable. Here the cache
lives in the user's cache folder under a digest of the function's whole subpackage, so compiled functions may call each
other within a subpackage, and those of ``vectors``, but none in another subpackage.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, which lets loops vectorise, but NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
_NOT_CALLED_FROM_PYTHON: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_COMMON = ("jit.py", "constants.py", "vectors.py")  # part of every digest


def compiled(function: Function) -> Function:
    """Compile on first use, and cache on disk where that is possible."""
    folder = _cache_folder(function.__module__.split(".")[1])
    config: Any = numba.config
    previous, config.CACHE_DIR = config.CACHE_DIR, folder or ""
    try:
        return cast(Function, numba.njit(cache=folder is not None, **_OPTIONS)(function))
    finally:
        config.CACHE_DIR = previous


def inlined(function: Function) -> Function:
    """Compile a helper into its compiled callers. It cannot allocate, and so counts no references to its arrays."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS, **_NOT_CALLED_FROM_PYTHON)(function))


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call ``notify`` once if anything in the block has to be compiled, not merely loaded from the cache."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


@cache
def _cache_folder(subpackage: str) -> str | None:
    package = Path(__file__).parent
    sources = [*(package / name for name in _COMMON), *sorted((package / subpackage).rglob("*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]
    try:
        user_cache = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folder = Path(os.environ.get("NUMBA_CACHE_DIR") or Path(user_cache, "epfd"), digest)
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return str(folder)
