"""The data loss, the level and the margin of one set of values, with their intervals."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.statistics.distribution import Distribution
from epfd.statistics.intervals import (
    beyond_highest,
    binomial_interval,
    bounding_shares,
    effective_sizes,
    trials_to_rule_out,
)
from epfd.statistics.unseen import Unseen, reserves_to_try, unseen_share

Verdict = Literal["pass", "undecided", "fail"]

MIN_TRIALS = 30  # before trials = "auto" may stop, and before intervals are trusted
UNBOUNDED = (-math.inf, math.inf)
_NAN = math.nan


@dataclass(frozen=True)
class Assessment:
    """One system, or a sum of systems, against one criterion. NaN stands for a figure that does not exist."""

    criterion_percent: float
    threshold_dbw_m2: float
    level_dbw_m2: float = _NAN
    level_interval_dbw_m2: tuple[float, float] = UNBOUNDED
    data_loss_percent: float = _NAN
    data_loss_interval_percent: tuple[float, float] = (_NAN, _NAN)
    trials: int = 0  # in which a pointing was observable
    visible: bool = True  # whether any power arrived at all
    cautious_dbw_m2: float = -math.inf  # an upper bound of the level that allows for all that has not been seen
    trials_needed: int = 0  # separate ones, after which an unseen kind of trial could no longer overturn a pass
    widened: bool = False  # whether an unseen kind of trial sets the upper bound of the level
    within_window: "Assessment | None" = None  # the figures for the window alone, if trials in it overlap
    rings: "dict[int, Assessment] | None" = None  # of worst-case pointings: the worst direction in each ring

    @property
    def margin_db(self) -> float:
        """The threshold minus the level."""
        return self.threshold_dbw_m2 - self.level_dbw_m2

    @property
    def margin_interval_db(self) -> tuple[float, float]:
        """The margin's 95 % interval."""
        low, high = self.level_interval_dbw_m2
        return self.threshold_dbw_m2 - high, self.threshold_dbw_m2 - low

    @property
    def half_width_db(self) -> float:
        """Half the width of the margin's interval."""
        low, high = self.level_interval_dbw_m2
        return 0.0 if low == high else (high - low) / 2

    @property
    def verdict(self) -> Verdict:
        """Undecided while the margin's interval contains 0. Worst-case pointings can show only a pass."""
        low, high = self.margin_interval_db
        if low > 0:
            return "pass"
        return "fail" if high < 0 and self.rings is None else "undecided"

    @property
    def doubtful(self) -> bool:
        """Whether it is a pass that something unseen could overturn."""
        return self.verdict == "pass" and self.cautious_dbw_m2 >= self.threshold_dbw_m2


@dataclass(frozen=True)
class Overlap:
    """How the trials overlap in time."""

    separate: float  # how many independent trials they are worth
    stretch: Ints | None  # (trial): trials with the same label are resampled together


def assess_distribution(
    distribution: Distribution,
    blank: Assessment,
    seed: int,
    *,
    empty: bool = False,
    unseen: Unseen | None = None,
    overlap: Overlap | None = None,
) -> Assessment:
    """Fill in ``blank``. ``empty`` says that no satellite can rise, so that the trials need not show it."""
    counted = distribution.trial_weight > 0
    weight, share = distribution.trial_weight[counted], blank.criterion_percent / 100
    if not len(weight):
        return blank
    separate = overlap.separate if overlap else len(weight)
    level, highest, median = distribution.levels([share, 0, (1 - distribution.silent_share) / 2]).tolist()
    above = distribution.weight_above([blank.threshold_dbw_m2, level])[:, counted]
    loss = min(1.0, float(above[0].sum() / weight.sum()))
    stretch = overlap.stretch[counted] if overlap and overlap.stretch is not None else None
    loss_size, level_size = _sizes(above, weight, separate, stretch, seed)
    fewest, most = bounding_shares(share, level_size)
    reserves = reserves_to_try(separate, share)
    high, low, *reserved = distribution.levels([max(fewest, 0), most, *(share - reserves)]).tolist()
    if not distribution.visible_trials:
        high = -math.inf if empty or separate >= trials_to_rule_out(share) else math.inf
    elif fewest < 0:
        high = beyond_highest(highest, median, share, level_size, min(distribution.visible_trials, int(separate)))
    loss_low, loss_high = binomial_interval(loss * loss_size, loss_size)
    found = replace(
        blank,
        level_dbw_m2=level,
        level_interval_dbw_m2=(low if most <= 1 and separate >= 2 else -math.inf, high),
        data_loss_percent=100 * loss,
        data_loss_interval_percent=(100 * float(loss_low), 100 * float(loss_high)),
        trials=len(weight),
        visible=distribution.visible_trials > 0,
        cautious_dbw_m2=high,
    )
    if unseen is None:
        return found
    bound = unseen.level_bound(separate, reserves, np.array(reserved), median)
    return _with_unseen(found, bound, unseen.lost_share(blank.threshold_dbw_m2, median), separate, unseen.unequal)


def _sizes(above: Floats, weight: Floats, separate: float, stretch: Ints | None, seed: int) -> list[float]:
    """How many independent values the trials are worth, for each row of ``above``."""
    if weight.max() <= 1:  # one value in each trial: they are binomial as they stand
        return [separate] * len(above)
    if stretch is not None:
        group = np.unique(stretch, return_inverse=True)[1]
        above, weight = np.array([np.bincount(group, row) for row in above]), np.bincount(group, weight).astype(float)
    return [max(size, separate) for size in effective_sizes(above, weight, seed).tolist()]


def _with_unseen(found: Assessment, bound_dbw_m2: float, lost: float, separate: float, unequal: bool) -> Assessment:
    """Allow for a kind of trial that has not occurred, and in which the share ``lost`` of the data would be lost.

    Among unequal satellites such a kind is to be expected, so there the intervals themselves allow for it.
    """
    (low, high), (loss_low, loss_high) = found.level_interval_dbw_m2, found.data_loss_interval_percent
    spare = (found.criterion_percent - found.data_loss_percent) / 100
    needed = trials_to_rule_out(min(spare / lost, 0.5)) if spare > 0 and lost > 0 else 0
    found = replace(found, cautious_dbw_m2=max(high, bound_dbw_m2), trials_needed=needed)
    if not unequal:
        return found
    most_percent = min(100.0, found.data_loss_percent + 100 * unseen_share(separate) * lost)
    return replace(
        found,
        level_interval_dbw_m2=(low, found.cautious_dbw_m2),
        data_loss_interval_percent=(loss_low, max(loss_high, most_percent)),
        widened=bound_dbw_m2 > high,
    )
