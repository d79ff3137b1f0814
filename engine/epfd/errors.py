"""The errors that users see, and the words in which they give advice.

An error's text is the whole message: the command line prints it without a traceback. Advice must suit its reader, who
writes ``--force`` in a terminal and ``force=True`` in Python. So a message names an option through ``option``.
"""

from collections.abc import Iterator
from contextlib import contextmanager

_SWITCHES = ("force", "resume")
_FLAGS = {"output": "-o", "overrides": "--set"}  # the flags that are not named after their argument
_in_terminal = False  # for the whole process, because the threads of a command raise errors too


class EpfdError(Exception):
    """The base of every error that the package raises on purpose."""


class InputError(EpfdError, ValueError):
    """Bad input (exit status 2). The message names the file, the key or line, and what to write instead."""


class RunError(EpfdError, RuntimeError):
    """The input was good but the run failed (exit status 3), for example because the disk was full."""


def option(argument: str) -> str:
    """An argument of the Python API, as the reader of a message would write it: ``--force`` or ``force=True``."""
    flag = _FLAGS.get(argument, f"--{argument.replace('_', '-')}")
    return worded(terminal=flag, python=f"{argument}=True" if argument in _SWITCHES else f"`{argument}`")


def worded(*, terminal: str, python: str) -> str:
    """The one of two wordings that suits the reader. Call it when the message is made, not when a module loads."""
    return terminal if _in_terminal else python


@contextmanager
def in_terminal() -> Iterator[None]:
    """Messages that are made in this block speak of commands and flags."""
    global _in_terminal
    before, _in_terminal = _in_terminal, True
    try:
        yield
    finally:
        _in_terminal = before
