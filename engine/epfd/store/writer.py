"""Writing a result, so that the file at its path is sound at every moment.

A draft is laid out beside the result, and takes its place by one rename once it contains a trial. From then on the
order is always the same: write the rows, flush them to the disk, and then raise ``trials_done``. To gain or lose rows,
a result is copied into a new draft.
"""

import errno
import shutil
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from epfd.errors import InputError, RunError, option
from epfd.operating_system import flush_to_disk, replace_file
from epfd.simulation.records import Header
from epfd.store.layout import CellCdfs, lay_out, package_versions, size_bytes
from epfd.store.rows import Rows
from epfd.store.stored import Stored

COMMIT_EVERY_S = 1.0
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_room(path: Path, header: Header, trials: int) -> None:
    """Refuse a result that would not fit on the disk."""
    needed, free = size_bytes(header, trials), shutil.disk_usage(path.parent).free
    if needed > free:
        raise InputError(
            f"{path}: {trials} trials of {len(header.cells)} cells need {_amount(needed)}, and the disk has "
            f"{_amount(free)} free; make room, choose another output, or lower simulation.trials, "
            "simulation.max_trials or sky.rings"
        )


class Writer:
    """Takes up to ``capacity`` trials in order. The caller has the lock on ``path``, and calls ``close``."""

    def __init__(self, path: Path, header: Header, capacity: int) -> None:
        self.header = header
        self.trials = 0
        self._path = path
        self._draft = path.with_name(f".{path.name}.draft")
        self._capacity = capacity
        self._committed = 0
        self._committed_at_s = -np.inf
        self._first_row = b""
        with self._reporting():
            try:
                self._places = lay_out(self._draft, header, capacity)
                self._file = self._draft.open("r+b", buffering=0)
            except BaseException:
                self._draft.unlink(missing_ok=True)
                raise

    @property
    def can_finish(self) -> bool:
        """Whether there is a trial, and the file is still open."""
        return self.trials > 0 and not self._file.closed

    def append(self, rows: Rows) -> None:
        """Write the next trials. They count from the next commit."""
        if rows.first != self.trials:
            raise ValueError(f"trial {rows.first} does not follow {self.trials} trials")
        values = rows.by_dataset(self.header)
        with self._reporting():
            for dataset, part in values.items():
                self._put(dataset, part, rows.first)
        if rows.first == 0:
            self._first_row = values["epfd_0dbi"][0].tobytes() + rows.start_s[0].tobytes()
        self.trials += len(rows)

    def take_over(self, earlier: Iterable[Rows]) -> None:
        """Begin with these trials: all of them or, if interrupted, none, so that a longer result is never replaced."""
        try:
            for rows in earlier:
                self.append(rows)
        except BaseException:
            self.trials = 0
            raise

    def commit_if_due(self) -> None:
        """Commit about once a second, which keeps the cost of flushing small."""
        if self.trials and time.monotonic() - self._committed_at_s >= COMMIT_EVERY_S:
            self._commit()

    def stored(self) -> Stored:
        """Commit, and give the trials so far for reading."""
        self._commit()
        return Stored(self._path, self.header, self.trials, False, package_versions(), self._first_row)

    def finish(self, cdfs: CellCdfs, *, complete: bool) -> Stored:
        """Leave exactly the rows that are filled, with their CDFs."""
        stored = self.stored()
        if self.trials < self._capacity:
            self._file.close()
            trimmed = Writer(self._path, self.header, self.trials)
            try:
                trimmed.take_over(stored.rows())
                return trimmed.finish(cdfs, complete=complete)
            finally:
                trimmed.close()
        with self._reporting():
            self._put("cdf/epfd_0dbi", cdfs.epfd_0dbi)
            self._put("cdf/data_loss_percent", cdfs.data_loss_percent)
            flush_to_disk(self._file)
            self._put("complete", complete)
        return replace(stored, complete=complete)

    def close(self) -> None:
        """Let go of the file. A draft that never became the result is deleted."""
        self._file.close()
        with suppress(OSError):
            self._draft.unlink()

    def _commit(self) -> None:
        if self.trials == self._committed:
            return
        with self._reporting():
            if self._committed:
                flush_to_disk(self._file)
                self._put("trials_done", self.trials)
            else:
                self._publish()
        self._committed, self._committed_at_s = self.trials, time.monotonic()

    def _publish(self) -> None:
        self._put("complete", False)
        self._put("trials_done", self.trials)
        flush_to_disk(self._file)
        self._file.close()  # Windows renames no open file
        replace_file(self._draft, self._path)
        self._committed = self.trials
        self._file = self._path.open("r+b", buffering=0)

    def _put(self, name: str, values: ArrayLike, row: int = 0) -> None:
        place = self._places[name]
        rows = np.ascontiguousarray(values, dtype=place.dtype)
        if rows.shape[1:] != place.shape[1:] or row + len(rows) > place.shape[0]:
            raise ValueError(f"{name} has the shape {place.shape}, and no room for {rows.shape} at row {row}")
        self._file.seek(place.offset + row * rows[0].nbytes)
        rest = rows.data.cast("B")
        while rest:
            rest = rest[self._file.write(rest) :]

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            remedy = "Make room on the disk, then" if error.errno in _NO_ROOM else "When that is put right,"
            again = f"run again; {option('resume')} continues from the stored trials"
            cause = error.strerror or error
            raise RunError(
                f"{self._path}: writing failed: {cause}. What was stored is unharmed. {remedy} {again}"
            ) from None


def _amount(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.1f} MB"
