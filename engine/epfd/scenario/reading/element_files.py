"""The element sets of a scenario's systems. A sweep loads a scenario many times, so each step remembers its result."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from pathlib import Path

import numpy as np

from epfd.inputs.warnings import collected_warnings, warn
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
    sets, warnings = _read(path, (status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    for warning in warnings:
        warn(warning)
    return sets


@lru_cache(_REMEMBERED)
def _read(path: Path, version: tuple[int, ...]) -> tuple[Elements, list[str]]:
    with collected_warnings() as warnings:
        return read_elements(path), warnings


@lru_cache(_REMEMBERED)
def unmatched(sets: Elements, patterns: tuple[str, ...] | None) -> tuple[str, ...]:
    """The name patterns that match no set."""
    return tuple(pattern for pattern in patterns or () if not matching(sets.name, pattern).any())


@lru_cache(_REMEMBERED)
def unique(sets: Elements, start: datetime) -> Elements:
    """Of each catalogue number, the set nearest the start."""
    return drop_duplicates(sets, to_epoch_us(start))


@lru_cache(_REMEMBERED)
def chosen(
    sets: Elements, include: tuple[str, ...], exclude: tuple[str, ...], start: datetime
) -> tuple[Elements, int, int]:
    """The sets that are used, how many the filters left out, and how many were further sets of the used satellites.

    Each satellite's set is chosen first. Otherwise an excluded satellite would return under an earlier name.
    """
    used = filtered(unique(sets, start), include, exclude)
    of_used = int(np.isin(sets.number, used.number).sum())
    return used, len(sets) - of_used, of_used - len(used)


def median_epoch(files: Iterable[Elements]) -> datetime:
    """The median epoch to the second, counting each satellite once."""
    files = list(files)
    rough = _median_epoch(files)
    return _median_epoch([unique(sets, rough) for sets in files])


def _median_epoch(files: list[Elements]) -> datetime:
    return from_epoch_us(round(np.median(np.concatenate([sets.epoch_us for sets in files])) / 1e6) * 1_000_000)
