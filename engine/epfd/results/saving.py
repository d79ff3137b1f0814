"""Copying a result to a file of the user's choice."""

import filecmp
import os
import shutil
from pathlib import Path

from epfd.errors import InputError, RunError, option
from epfd.store.lock import write_lock
from epfd.store.stored import Stored


def save_copy(stored: Stored, output: str | os.PathLike[str], *, force: bool) -> Path:
    """The copy appears in one step, so a failure leaves an older file of that name as it was."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"`path` is {output!r}; give the name of a file, such as 'study.h5'")
    path = Path(os.path.realpath(Path(output).expanduser()))
    stored.read("trial", slice(1))  # refuses a file that another run has replaced
    with write_lock(path):
        if path.is_file() and filecmp.cmp(stored.path, path, shallow=False):
            return path
        if path.exists() and not force:
            raise InputError(f"{path}: exists; add {option('force')} to replace it, or choose another name")
        draft = path.with_name(f".{path.name}.draft")
        try:
            shutil.copyfile(stored.path, draft)
            draft.replace(path)
        except OSError as error:
            raise RunError(f"{path}: writing failed: {error.strerror}; close it, or make room on the disk") from None
        finally:
            draft.unlink(missing_ok=True)
    return path
