"""The statistics of each cell alone (S.1586 Annex 3 sections 2 and 4). Within a cell the trials are independent."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints, Singles
from epfd.statistics.intervals import binomial_interval
from epfd.statistics.subjects import Systems, blocks, judges_data_loss, power_sum, stored_parts
from epfd.store.rows import epfd_path
from epfd.store.stored import Stored

_STRIP_VALUES = 1 << 24  # 64 MB


class Losses(NamedTuple):
    """Each cell's data loss and its 95 % binomial interval. They are NaN for a cell that was never observable."""

    percent: Floats
    low_percent: Floats
    high_percent: Floats
    trials: Ints  # in which the cell was observable


def cell_losses(stored: Stored, systems: Systems) -> Losses:
    """The share of each cell's trials above the threshold."""
    threshold = np.float64(stored.header.threshold_dbw_m2)
    above, seen = np.zeros((2, len(stored.header.cells)), dtype=np.int64)
    for block in blocks(stored, systems):
        above += (block > threshold).sum(axis=0)
        seen += len(block) - np.isnan(block).sum(axis=0)
    counted = np.where((seen > 0) & judges_data_loss(stored.header.scenario), seen, np.nan)
    low, high = binomial_interval(above, counted)
    if stored.header.scenario.simulation.window_days == 0:  # the trials repeat one observation
        low = high = np.full(len(seen), np.nan)
    return Losses(100 * above / counted, 100 * low, 100 * high, seen)


def cell_quantiles(stored: Stored, systems: Systems, percent: Floats) -> Singles:
    """The inverse of each cell's CDF, without interpolation: (cell, percent)."""
    parts = []
    for ordered, seen in sorted_cells(stored, systems):
        rank = np.ceil(seen[:, None] * percent / 100 * (1 - 1e-12)).astype(np.int64)
        parts.append(np.take_along_axis(ordered, np.maximum(rank - 1, 0), axis=1))
    return np.concatenate(parts)


def sorted_cells(stored: Stored, systems: Systems) -> Iterator[tuple[Singles, Ints]]:
    """Strips of cells in order: their values (cell, trial), rising with NaN last, and how many are not NaN."""
    paths = [epfd_path(name) for name in stored_parts(stored.header.scenario, systems)]
    step = max(1, _STRIP_VALUES // (stored.trials * len(paths)))
    for first in range(0, len(stored.header.cells), step):
        where = np.s_[: stored.trials, first : first + step]
        strip = _transposed(power_sum([stored.read(path, where) for path in paths]))
        strip.sort()
        yield strip, stored.trials - np.isnan(strip).sum(axis=1)


def _transposed(values: Singles) -> Singles:
    """Copy a few rows at a time, which keeps both sides in the processor's cache."""
    turned = np.empty(values.shape[::-1], values.dtype)
    for first in range(0, len(values), 64):
        turned[:, first : first + 64] = values[first : first + 64].T
    return turned
