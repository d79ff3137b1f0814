"""Warnings from the readers of files. Readers run deep inside validation, so they cannot return their warnings."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_COLLECTED: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list that receives each warning given inside the block, once."""
    found: list[str] = []
    token = _COLLECTED.set(found)
    try:
        yield found
    finally:
        _COLLECTED.reset(token)


def warn(message: str) -> None:
    """Give a warning to the innermost ``collected_warnings`` block, if there is one."""
    found = _COLLECTED.get()
    if found is not None and message not in found:
        found.append(message)
