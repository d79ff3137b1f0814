"""Copying a result to a file of the user's choice."""

import errno
import filecmp
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from epfd.errors import InputError, RunError, option
from epfd.operating_system import replace_file
from epfd.store.lock import write_lock
from epfd.store.stored import Stored


def save_copy(stored: Stored, output: str | os.PathLike[str], *, force: bool) -> Path:
    """A file that is this result already is left as it is."""
    if not isinstance(output, str | os.PathLike):
        raise InputError(f"`path` is {output!r}; give the name of a file, such as 'study.h5'")
    path = Path(os.path.realpath(Path(output).expanduser()))
    stored.read("trial", slice(1))  # refuses a file that another run has replaced
    with write_lock(path):
        if path.is_file() and filecmp.cmp(stored.path, path, shallow=False):
            return path
        if path.exists() and not force:
            raise InputError(f"{path}: exists; add {option('force')} to replace it, or choose another name")
        with replacing(path) as draft:
            shutil.copyfile(stored.path, draft)
    return path


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft to write. It becomes ``path`` in one step, so a failure leaves an older file of that name as it was."""
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        replace_file(draft, path)
    except OSError as error:
        advice = "; make room on the disk" if error.errno == errno.ENOSPC else ""
        raise RunError(f"{path}: writing failed: {error.strerror}{advice}") from None
    finally:
        draft.unlink(missing_ok=True)
