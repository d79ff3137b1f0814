"""The share of the time above each level in one direction, over all trials, with its 95 % interval.

The trial is the unit: the share is the mean of the trials' own shares. In the tail, a few crossings of the main beam
make up all of that mean, so it is a sum of rare events of unequal size. Its bounds are therefore those of a gamma
distribution with the same mean and variance. The upper bound allows for one more event, as large as the largest seen.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from epfd.arrays import Bools, Floats
from epfd.statistics.evidence import Evidence, evidence
from epfd.statistics.intervals import TAIL
from epfd.store.stored import Stored

_STEP_DB = 0.01
# Near the peak, the time that was seen above a level shrinks to nothing, although a higher crossing may yet come. Such
# a crossing is taken to last as long as any trial spent above the level that this many trials reached.
_TRIALS_AT_THE_TOP = 5
_SHORTEST_EVENT_S = 0.01
_HALF_POWER_DB = 3.0
_PERCENT_FOR_NEVER = 1.0  # with less evidence than this needs, the peak says too little


@dataclass(frozen=True, eq=False)
class TimeCurve:
    """Per cents of the time above levels, which rise from just below the lowest that occurred to the peak."""

    seen: Evidence
    level_dbw_m2: Floats  # empty if no power arrived
    percent: Floats
    low_percent: Floats
    high_percent: Floats
    unseen_percent: float  # the upper bound beyond the peak: the trials cannot resolve a smaller per cent
    unseen_later_percent: float  # what that is likely to be worth, at this number of trials, once more have been run

    @property
    def peak_dbw_m2(self) -> float:
        """The highest epfd that occurred."""
        return float(self.level_dbw_m2.max(initial=-np.inf))

    def levels(self, percent: ArrayLike) -> Floats:
        """(3, percent): the level that is exceeded for each per cent of the time, and its lower and upper bound.

        The upper bound is infinite where the trials cannot resolve the per cent. No simulation can resolve 0 %: there
        the peak stands for all three, once the trials resolve ``_PERCENT_FOR_NEVER``.
        """
        percent = np.asarray(percent, dtype=float)
        level, low, high = (self._level(each, percent) for each in (self.percent, self.low_percent, self.high_percent))
        found = np.where(percent > 0, [level, low, np.maximum(high, level)], self.peak_dbw_m2)
        found[2, ~self.resolves(percent)] = np.inf
        return found

    def resolves(self, percent: ArrayLike) -> Bools:
        """Whether the trials are long enough to show that a level is exceeded for no more than each per cent."""
        return np.asarray(np.where(percent, percent, _PERCENT_FOR_NEVER) >= self.unseen_percent)

    def percents(self, level_dbw_m2: ArrayLike) -> Floats:
        """(3, level): the per cent of the time above each level, and its lower and upper bound."""
        levels = np.asarray(level_dbw_m2, dtype=float)
        if not len(self.level_dbw_m2):
            return np.outer([0, 0, self.unseen_percent], np.ones(len(levels)))
        curves = self.percent, self.low_percent, self.high_percent
        return np.array([np.interp(levels, self.level_dbw_m2, each) for each in curves])

    def trials_to_resolve(self, percent: float) -> int:
        """About how many observable trials it takes to resolve a per cent that these do not."""
        needed = self.seen.separate * self.unseen_later_percent / (percent or _PERCENT_FOR_NEVER)
        return math.ceil(max(needed, 1.2 * self.seen.separate, _TRIALS_AT_THE_TOP))

    def _level(self, falling: Floats, percent: Floats) -> Floats:
        """The lowest level at which a curve has fallen to each per cent."""
        if not len(falling):
            return np.full(percent.shape, -np.inf)
        after = np.searchsorted(-falling, -percent).clip(1, len(falling) - 1)
        fall = np.maximum(falling[after - 1] - falling[after], 1e-300)
        lower, upper = self.level_dbw_m2[after - 1], self.level_dbw_m2[after]
        level = lower + (upper - lower) * np.clip(falling[after - 1] - percent, 0, fall) / fall
        return np.where(percent >= falling[0], -np.inf, np.maximum(level, self.level_dbw_m2[1]))


def time_curve(stored: Stored, cell: int, *, empty: bool = False) -> TimeCurve | None:
    """None if the direction was never observable. ``empty`` says that no satellite can rise."""
    trials, least, peaks = 0, np.inf, np.empty(0)
    for block, _ in stored.curves(cell):
        heard = block[np.isfinite(block[:, 0])].astype(float)
        trials += int(np.count_nonzero(~np.isnan(block[:, 0])))
        least, peaks = heard[:, -1].min(initial=least), np.sort(np.r_[peaks, heard[:, 0]])[-_TRIALS_AT_THE_TOP:]
    if not trials:
        return None
    seen = evidence(stored.header, stored.trials, trials)
    whole_trial = float(_gamma_bound(100 / seen.separate, (100 / seen.separate) ** 2, seen, 1 - TAIL))
    if not len(peaks):
        unseen = 0.0 if empty else whole_trial
        none = np.empty(0)
        return TimeCurve(seen, none, none, none, none, unseen, unseen)

    grid = np.r_[least - _STEP_DB, np.linspace(least, peaks[-1], math.ceil((peaks[-1] - least) / _STEP_DB) + 1)]
    total, squares, most = np.zeros((3, len(grid)))
    for levels, percent in trial_curves(stored, cell):
        reached = slice(np.searchsorted(grid, levels[-1], "right"))
        own = np.interp(grid[reached], levels, percent)
        total[reached] += own
        squares[reached] += own**2
        np.maximum(most[reached], own, out=most[reached])
    mean = total / trials
    variance = np.maximum(squares - trials * mean**2, 0) / max(trials - 1, 1) / seen.separate

    settings, enough = stored.header.scenario.simulation, len(peaks) == _TRIALS_AT_THE_TOP
    shortest = 100 * (settings.time_step_s or min(_SHORTEST_EVENT_S, settings.integration_s)) / settings.integration_s
    top_dbw_m2 = peaks[0] + _STEP_DB if enough else peaks[-1] - _HALF_POWER_DB
    at_the_top = max(float(np.interp(top_dbw_m2, grid, most)), shortest)
    event = np.maximum(most - mean, np.where(grid >= top_dbw_m2, at_the_top, shortest)) if enough else 100 - mean
    event = event / seen.separate
    high = _falling(np.minimum(_gamma_bound(mean + event, variance + event**2, seen, 1 - TAIL), 100))
    low = _falling(_gamma_bound(mean, variance, seen, TAIL)) * (seen.separate >= 2)
    later = whole_trial * at_the_top / 100
    return TimeCurve(seen, grid, _falling(mean), low, high, float(high[-1]) if high[-1] < 100 else np.inf, later)


def trial_curves(stored: Stored, cell: int) -> Iterator[tuple[Floats, Floats]]:
    """For each trial in which power arrived: rising levels, and the per cent of that trial's time above each."""
    for levels, percent in stored.curves(cell):
        heard = np.isfinite(levels[:, 0])
        yield from zip(levels[heard, ::-1].astype(float), percent[heard, ::-1].astype(float), strict=True)


def percent_above(stored: Stored, cell: int, levels_dbw_m2: Floats) -> Floats:
    """The per cent of the observable time above exactly these levels; NaN if there was no such time."""
    total = np.zeros(len(levels_dbw_m2))
    for levels, percent in trial_curves(stored, cell):
        total += np.interp(levels_dbw_m2, levels, percent)
    trials = sum(int(np.count_nonzero(~np.isnan(levels[:, 0]))) for levels, _ in stored.curves(cell))
    return total / (trials or np.nan)


def _gamma_bound(mean: ArrayLike, variance: ArrayLike, seen: Evidence, chance: float) -> Floats:
    """A quantile of the gamma distribution, by Wilson and Hilferty's cube root, with Student's allowance."""
    from scipy.special import stdtrit  # here, because it is slow to import

    spread = np.sqrt(variance) / (3 * np.maximum(mean, 1e-150))
    root = 1 - spread**2 + stdtrit(max(seen.separate - 1, 1), chance) * spread
    return np.asarray(mean * np.maximum(root, 0) ** 3)


def _falling(percent: Floats) -> Floats:
    """What is exceeded for some time at one level is exceeded at least as long at every lower one."""
    return np.maximum.accumulate(percent[::-1])[::-1]
