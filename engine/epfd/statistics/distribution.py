"""The weighted distribution of all (trial, cell) values, exactly, without holding them in memory."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Floats, Ints, Singles

# A histogram tells which narrow bin a quantile lies in, and a second reading orders the values of that bin alone.
# Bin 0 contains -inf and NaN; the bins at both ends of the range take what lies beyond it.
_FLOOR_DBW_M2 = -450
_BINS_PER_DB = 32
_BINS = 500 * _BINS_PER_DB


class Distribution:
    """``blocks()`` yields the values in dB, (trial, cell), afresh at each call. NaN counts in nothing."""

    def __init__(self, blocks: Callable[[], Iterable[Singles]], cell_weight: Floats) -> None:
        self._blocks = blocks
        self._cell_weight = cell_weight
        self._histogram = np.zeros(_BINS)
        weight, visible = [], []
        for block in blocks():
            weights = np.where(np.isnan(block), 0.0, cell_weight)
            self._histogram += np.bincount(_bins(block).ravel(), weights.ravel(), _BINS)
            weight.append(weights.sum(axis=1))
            visible.append((block > -np.inf).any(axis=1))
        self.trial_weight: Floats = np.concatenate(weight)
        self.visible_trials = int(np.concatenate(visible).sum())  # those with any power at all
        self.silent_share = float(self._histogram[0] / self._histogram.sum()) if self.trial_weight.any() else 1.0

    def weight_above(self, levels_dbw_m2: ArrayLike) -> Floats:
        """The weight of each trial's values above each level: (level, trial)."""
        levels = np.asarray(levels_dbw_m2, dtype=float).reshape(-1, 1, 1)
        return np.hstack([np.einsum("ltc,c->lt", block > levels, self._cell_weight) for block in self._blocks()])

    def levels(self, shares_above: ArrayLike) -> Floats:
        """For each share, the lowest value that no more than this share exceeds: the inverse of the CDF."""
        shares = np.asarray(shares_above, dtype=float)
        filled = np.flatnonzero(self._histogram)[::-1]
        if not len(filled):
            return np.full(shares.shape, np.nan)
        from_top = np.cumsum(self._histogram[filled])
        allowed = shares * from_top[-1] * (1 + 1e-11)
        places = _first_beyond(from_top, allowed)
        values, weights = self._values_in(filled[places])
        bins = _bins(values)
        found = np.full(shares.shape, -np.inf)
        for index, place in enumerate(places):
            if filled[place] > 0:
                inside = bins == filled[place]
                above = from_top[place - 1] if place else 0.0
                rank = _first_beyond(above + np.cumsum(weights[inside][::-1]), allowed[index])
                found[index] = values[inside][::-1][rank]
        return found

    def _values_in(self, bins: Ints) -> tuple[Singles, Floats]:
        """The distinct values in these bins, rising, and the weight of each."""
        values, weights = np.empty(0, np.float32), np.empty(0)
        for more_values, more_weights in self._picked(bins):
            values, places = np.unique(np.concatenate([values, *more_values]), return_inverse=True)
            weights = np.bincount(places, np.concatenate([weights, *more_weights])).astype(float)
        return values[weights > 0], weights[weights > 0]

    def _picked(self, bins: Ints) -> Iterator[tuple[list[Singles], list[Floats]]]:
        wanted = np.zeros(_BINS, dtype=bool)
        wanted[bins[bins > 0]] = True
        values: list[Singles] = []
        weights: list[Floats] = []
        for block in self._blocks():
            places = np.flatnonzero(wanted[_bins(block)])
            values.append(block.ravel()[places])
            weights.append(self._cell_weight[places % block.shape[1]])
            if len(values) == 16:
                yield values, weights
                values, weights = [], []
        yield values, weights


def _bins(values: Singles) -> Ints:
    scaled = np.clip((values - _FLOOR_DBW_M2) * _BINS_PER_DB, 1, _BINS - 1)
    return np.where(values > -np.inf, scaled, 0).astype(np.int64)


def _first_beyond(rising: Floats, limits: ArrayLike) -> Ints:
    return np.asarray(np.minimum(np.searchsorted(rising, limits, side="right"), len(rising) - 1))
