"""All the code that differs between Linux, macOS and Windows. It needs only the standard library."""

import math
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

WINDOWS = sys.platform == "win32"
RENAME_PATIENCE_S = 2.0  # a virus scanner or a reader lets go of a file within this time
_LOCKED_BYTE = 1 << 30  # Windows lets nobody else read a locked byte, so the lock lies far beyond the file's end
_CONTROL_GROUP = Path("/sys/fs/cgroup")


class FileInUseError(PermissionError):
    """Windows refuses to replace a file that another program has open. ``strerror`` says what to do."""


if sys.platform == "win32":
    import msvcrt

    # These options of ``subprocess.Popen`` keep the terminal's Ctrl-C from reaching the new process.
    OWN_PROCESS_GROUP: dict[str, Any] = {"creationflags": 0x200}  # CREATE_NEW_PROCESS_GROUP

    def lock(file: BinaryIO) -> None:
        """See the other platforms' version, below."""
        file.seek(_LOCKED_BYTE)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError as error:
            raise BlockingIOError(*error.args) from None
        finally:
            file.seek(0)

    def flush_to_disk(file: BinaryIO) -> None:
        """See the other platforms' version, below."""
        os.fsync(file.fileno())

else:
    import fcntl

    OWN_PROCESS_GROUP: dict[str, Any] = {"start_new_session": True}

    def lock(file: BinaryIO) -> None:
        """Lock a file until it is closed or this process ends.

        Raises ``BlockingIOError`` if it is locked already, and another ``OSError`` if the file system has no locks.
        """
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except PermissionError as error:  # the answer of some network file systems
            raise BlockingIOError(*error.args) from None

    def flush_to_disk(file: BinaryIO) -> None:
        """What has been written reaches the disk before anything that is written later.

        On macOS ``fsync`` only hands the data to the drive, which may store them in any order.
        """
        if full_flush := getattr(fcntl, "F_FULLFSYNC", None):
            with suppress(OSError):  # a network drive does not have it
                fcntl.fcntl(file, full_flush)
                return
        os.fsync(file.fileno())


def delete_locked(file: BinaryIO, path: Path) -> None:
    """Close and delete a lock file, so that no other process can lock it in between and then lose it."""
    if WINDOWS:  # which deletes no file that any process has open
        file.close()
    with suppress(OSError):
        path.unlink()
    file.close()


def replace_file(draft: Path, path: Path) -> None:
    """Rename ``draft`` to ``path`` in one step. On Windows this waits a moment for others to close the old file."""
    deadline_s = time.monotonic() + RENAME_PATIENCE_S
    while True:
        try:
            draft.replace(path)
            return
        except PermissionError as error:
            if not WINDOWS:
                raise
            if time.monotonic() >= deadline_s:
                cause = f"it is open in another program, such as a notebook or a viewer; close {path.name} there"
                raise FileInUseError(error.errno, cause, str(path)) from None
        time.sleep(0.05)


def process_may_exist(process_id: int) -> bool:
    """False only if this machine certainly has no such process."""
    if WINDOWS:  # where the same call would send it Ctrl-C
        return True
    try:
        os.kill(process_id, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True


def take_standard_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Standard input and output as files for the caller alone. What a library prints goes to standard error.

    On Windows, a thread that waits on standard input itself would keep numpy's DLL from loading (numpy issue 24290).
    """
    null = os.open(os.devnull, os.O_RDWR)  # first, so that it becomes standard error if there is none
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(null, 0)
    try:
        os.dup2(2, 1)
    except OSError:  # a program with no console has no standard error
        os.dup2(null, 1)
    return pipes


def user_cache_folder() -> Path:
    """The folder for the user's caches. Raises ``RuntimeError`` if the user has no home."""
    return Path(os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache")


def usable_cores() -> int:
    """How many cores this process may use. On Linux, a batch system or a container may allow only a few."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):  # control groups, versions 2 and 1
        with suppress(OSError, ValueError):  # no quota is written "max" or -1
            quota, period = map(int, " ".join((_CONTROL_GROUP / name).read_text() for name in names).split())
            if quota > 0:
                return min(cores, math.ceil(quota / period))
    return cores
