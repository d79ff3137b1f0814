"""One writer for each result.

The lock is on a small file beside the result, because the result itself is replaced by renaming and must stay readable
during a run. The operating system releases the lock when its owner dies. On a file system that has no locks, the
owner's name in the file counts instead.
"""

import errno
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from epfd import operating_system
from epfd.errors import EpfdError, InputError, RunError


@contextmanager
def write_lock(path: Path) -> Iterator[None]:
    """Be the only writer of ``path``. Raises if another run is writing it, or if it cannot be written at all."""
    lock = path.with_name(f".{path.name}.lock")
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is a folder or a device; give the name of a file, such as result.h5")
        if path.exists() and not os.access(path, os.W_OK):
            raise InputError(f"{path}: is read-only; choose another output")
        file = _acquire(path, lock)
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise RunError(f"{path}: the disk is full; make room, or choose another output") from None
        cause = f"there is no folder {path.parent}" if error.errno == errno.ENOENT else error.strerror
        raise InputError(f"{path}: cannot be written: {cause}; choose another output") from None
    try:
        yield
    finally:
        operating_system.delete_locked(file, lock)


def _acquire(path: Path, lock: Path) -> BinaryIO:
    while True:
        file = lock.open("a+b", buffering=0)
        try:
            _take(file, path, lock)
            with suppress(FileNotFoundError):  # the last owner may have deleted it since we opened it
                if os.path.samestat(os.fstat(file.fileno()), lock.stat()):
                    file.truncate(0)
                    file.write(f"{socket.gethostname()} {os.getpid()}".encode())
                    return file
        except (OSError, EpfdError):
            file.close()
            raise
        file.close()


def _take(file: BinaryIO, path: Path, lock: Path) -> None:
    busy = f"{path}: another run is writing this result; wait for it, or choose another output"
    try:
        operating_system.lock(file)
    except BlockingIOError:
        raise InputError(busy) from None
    except OSError:
        file.seek(0)
        if _may_be_alive(file.read().decode(errors="replace")):
            raise InputError(f"{busy}. If that run has ended, delete {lock}") from None


def _may_be_alive(owner: str) -> bool:
    host, _, process = owner.rpartition(" ")
    return process.isdecimal() and (host != socket.gethostname() or operating_system.process_may_exist(int(process)))
