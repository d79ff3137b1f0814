"""How functions are compiled: the one set of numba options.

A compiled function may call those of its own subpackage and of ``vectors``, but none in another subpackage. The reason
is that ``code_cache`` notices only changes to these files.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from epfd.code_cache import add_cache

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, which lets loops vectorise, but NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": {"contract", "reassoc", "arcp", "nsz"}}
_OPTIONS["no_cfunc_wrapper"] = True  # nothing is called from C
_NOT_CALLED_FROM_PYTHON: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True}


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the code on the disk where that is possible."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        add_cache(dispatcher)
    return cast(Function, dispatcher)


def inlined(function: Function) -> Function:
    """Compile a helper into its compiled callers. It cannot allocate, and so counts no references to its arrays."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS, **_NOT_CALLED_FROM_PYTHON)(function))


@contextmanager
def on_compiling(notify: Callable[[], None]) -> Iterator[None]:
    """Call ``notify`` once if anything in the block has to be compiled, and not only loaded from the cache."""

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
