"""The element sets of a scenario's systems. A sweep loads a scenario many times, so each step remembers its result."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from pathlib import Path

import numpy as np

from epfd.orbits.elements import Elements, from_epoch_us, to_epoch_us
from epfd.orbits.readers import read_elements
from epfd.orbits.readers.selection import drop_duplicates, filter_names, matching

_REMEMBERED = 16

filtered = lru_cache(_REMEMBERED)(filter_names)


def read(path: Path) -> Elements:
    """Every set in a file."""
    try:
        status = path.stat()
    except OSError:
        return read_elements(path)  # which says what is wrong
    return _read(path, (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(_REMEMBERED)
def _read(path: Path, version: tuple[int, ...]) -> Elements:
    return read_elements(path)


@lru_cache(_REMEMBERED)
def unmatched(sets: Elements, patterns: tuple[str, ...] | None) -> tuple[str, ...]:
    """The name patterns that match no set."""
    return tuple(pattern for pattern in patterns or () if not matching(sets.name, pattern).any())


@lru_cache(_REMEMBERED)
def unique(sets: Elements, start: datetime) -> Elements:
    """Of each catalogue number, the set nearest the start."""
    return drop_duplicates(sets, to_epoch_us(start))


def median_epoch(files: Iterable[Elements]) -> datetime:
    """The median epoch to the second, counting each satellite once."""
    files = list(files)
    rough = _median_epoch(files)
    return _median_epoch([unique(sets, rough) for sets in files])


def _median_epoch(files: list[Elements]) -> datetime:
    return from_epoch_us(round(np.median(np.concatenate([sets.epoch_us for sets in files])) / 1e6) * 1_000_000)
