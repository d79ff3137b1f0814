"""The errors that users see. Their text is the whole message: the command line prints it without a traceback."""


class EpfdError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(EpfdError, ValueError):
    """Bad input (exit status 2). The message names the file, the key or line, and what to write instead."""


class RunError(EpfdError, RuntimeError):
    """The input was good but the run failed (exit status 3): a full disk, a dead worker."""
