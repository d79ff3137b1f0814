"""The disk cache of compiled code. It is numba's own, with four changes.

- A cache that is damaged, full or read-only is only a miss. Each entry carries its key and a checksum.
- The folder is named by a digest of the function's whole subpackage, because numba misses a change in a callee.
- Loading does not set up the compiler, which would take longer than all the rest of loading.
- Processes that need the same function compile it once: the first compiles it, and the others wait for that.
"""

import hashlib
import os
import pickle
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import numba
import numpy as np
from numba.core import caching
from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

from epfd.operating_system import lock, user_cache_folder

_COMMON = ("jit.py", "constants.py", "vectors.py")  # these files are part of every digest
_PATIENCE_S = 60.0  # with another process that is compiling: it may have been suspended
_POLL_S = 0.02


def add_cache(dispatcher: Any) -> None:
    """Let a numba function keep its compiled code on the disk, if there is a folder for that."""
    if _folder(dispatcher.py_func.__module__.split(".")[1]):
        dispatcher._cache = _Cache(dispatcher.py_func)


@cache
def _folder(subpackage: str) -> Path | None:
    package = Path(__file__).parent
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    try:
        for source in (*(package / name for name in _COMMON), *sorted((package / subpackage).rglob("*.py"))):
            digest.update(source.read_bytes())
        return Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_folder() / "epfd", digest.hexdigest()[:16])
    except (OSError, RuntimeError):
        return None


class _Locator(caching._CacheLocator):
    """Tells numba where a function's files are."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        self._function, self._py_file = function, source

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> Self:
        return cls(function, source)

    def get_cache_path(self) -> str:
        return str(_folder(self._function.__module__.split(".")[1]))

    def get_source_stamp(self) -> str:
        return self._function.__module__  # the folder's name stands for the source

    def get_disambiguator(self) -> str:
        return str(self._function.__code__.co_firstlineno)


class _Format(caching.CompileResultCacheImpl):
    _locator_classes: Any = (_Locator,)

    def reduce(self, compiled: Any) -> tuple[Any, ...]:
        """Leave out the empty environments of numba's own functions. Loading them would import most of the compiler."""
        *parts, environments = super().reduce(compiled)
        needed = [each for each in environments if each.consts or not each.globals["__name__"].startswith("numba.")]
        return (*parts, tuple(needed))


class _CheckedFiles(caching.IndexDataCacheFile):
    """One function's index and entries. Damaged machine code, or that of another signature, is never loaded."""

    def save(self, key: object, entry: object) -> None:
        payload = dumps((key, entry))
        super().save(key, (hashlib.sha256(payload).digest(), payload))

    def load(self, key: object) -> Any:
        if found := super().load(key):
            checksum, payload = found
            if hashlib.sha256(payload).digest() == checksum:
                saved_key, entry = pickle.loads(payload)
                return entry if saved_key == key else None
        return None

    def _load_index(self) -> Any:
        try:
            return dict(super()._load_index())
        except Exception:  # the next entry that is saved replaces it
            return {}


class _Cache(caching.FunctionCache):
    """numba calls ``load_overload`` and, after a miss, compiles the function and calls ``save_overload``."""

    _impl_class = _Format

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name, stamp = self._impl.filename_base, self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, name, stamp)
        self._lock_path = Path(self.cache_path, f"{name}.lock")
        self._claim = ExitStack()

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # all that compiled code needs, unless it hashes strings
        if found := self._load(signature, context):
            return found
        with suppress(OSError):
            self._claim_or_wait()
        if found := self._load(signature, context):
            self._claim.close()
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with self._claim, suppress(Exception):
            super().save_overload(signature, compiled)

    def _load(self, signature: Any, context: Any) -> Any:
        try:
            return self._load_overload(signature, context)
        except Exception:
            return None

    def _claim_or_wait(self) -> None:
        """Tell other processes that this one compiles the function. If another does so already, wait until it ends."""
        self._claim.close()
        self._lock_path.parent.mkdir(parents=True, exist_ok=True)
        file = self._claim.enter_context(self._lock_path.open("a+b", buffering=0))
        deadline_s, waited = time.monotonic() + _PATIENCE_S, False
        while time.monotonic() < deadline_s:
            try:
                lock(file)
                break
            except BlockingIOError:
                waited = True
                time.sleep(_POLL_S)
        if waited:  # if the other could not save its code, those that waited must not now wait for each other
            self._claim.close()
