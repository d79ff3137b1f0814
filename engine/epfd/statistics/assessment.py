"""Data loss, level, margin and verdict against the criteria of RA.1513."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from epfd.arrays import Singles
from epfd.orbits.shells import latitude_reach_deg
from epfd.simulation.records import Header
from epfd.statistics.cellwise import sorted_cells
from epfd.statistics.distribution import Distribution
from epfd.statistics.intervals import (
    beyond_highest,
    binomial_interval,
    bounding_shares,
    effective_sizes,
    trials_to_rule_out,
)
from epfd.store.stored import Stored

Verdict = Literal["pass", "undecided", "fail"]

MIN_TRIALS = 30  # before trials = "auto" may stop, and before intervals are trusted
_NAN = math.nan


@dataclass(frozen=True)
class Assessment:
    """One system, or all together, against one criterion. NaN stands for a figure that does not exist."""

    criterion_percent: float
    threshold_dbw_m2: float
    level_dbw_m2: float = _NAN
    level_interval_dbw_m2: tuple[float, float] = (-math.inf, math.inf)
    data_loss_percent: float = _NAN
    data_loss_interval_percent: tuple[float, float] = (_NAN, _NAN)
    visible: bool = True  # whether any power arrived at all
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


def criterion_percent(header: Header, system: str | None) -> float:
    """The allowed data loss: the aggregate one holds for several systems together."""
    band = header.scenario.band
    together = system is None and len(header.systems) > 1
    return float(band.max_aggregate_data_loss_percent if together else band.max_data_loss_percent)


def assess_all(stored: Stored) -> dict[str | None, Assessment]:
    """All systems together under the key None, and each under its name."""
    total, systems = assess(stored, None), stored.header.systems
    return {None: total} | {each.name: total if len(systems) == 1 else assess(stored, each.name) for each in systems}


def assess(stored: Stored, system: str | None) -> Assessment:
    """One system, or all together."""
    header = stored.header
    blank = Assessment(criterion_percent(header, system), header.threshold_dbw_m2)
    empty = out_of_reach(header, system)
    if header.scenario.sky.pointing == "worst-case":
        return _ring_by_ring(stored, system, blank, empty)
    distribution = Distribution(partial(stored.blocks, system), header.cells.weight)
    return assess_distribution(distribution, blank, header.scenario.simulation.seed, empty)


def assess_distribution(distribution: Distribution, blank: Assessment, seed: int, empty: bool = False) -> Assessment:
    """Fill in ``blank``. ``empty`` says that no satellite can rise, so that the trials need not show it."""
    counted = distribution.trial_weight > 0
    weight, share = distribution.trial_weight[counted], blank.criterion_percent / 100
    if not len(weight):
        return blank
    level, highest, median = distribution.levels([share, 0, (1 - distribution.silent_share) / 2]).tolist()
    above = distribution.weight_above([blank.threshold_dbw_m2, level])[:, counted]
    loss = min(1.0, float(above[0].sum() / weight.sum()))
    single = weight.max() <= 1  # then the trials are binomial as they stand
    loss_size, level_size = [len(weight)] * 2 if single else effective_sizes(above, weight, seed).tolist()
    fewest, most = bounding_shares(share, level_size)
    high, low = distribution.levels([max(fewest, 0), most]).tolist()
    if not distribution.visible_trials:
        high = -math.inf if empty or len(weight) >= trials_to_rule_out(share) else math.inf
    elif fewest < 0:
        high = beyond_highest(highest, median, share, level_size, distribution.visible_trials)
    loss_low, loss_high = binomial_interval(loss * loss_size, loss_size)
    return replace(
        blank,
        level_dbw_m2=level,
        level_interval_dbw_m2=(low if most <= 1 and len(weight) > 1 else -math.inf, high),
        data_loss_percent=100 * loss,
        data_loss_interval_percent=(100 * float(loss_low), 100 * float(loss_high)),
        visible=distribution.visible_trials > 0,
    )


def worst_of(verdicts: Iterable[Verdict]) -> Verdict:
    """Fail before undecided before pass."""
    return max(verdicts, key=("pass", "undecided", "fail").index)


def out_of_reach(header: Header, system: str | None) -> bool:
    """Whether the orbits keep so far from the station's latitude that no satellite can come above its horizon."""
    reach_deg = max(latitude_reach_deg(each.elements) for each in header.systems if system in (None, each.name))
    return reach_deg < abs(header.scenario.station.latitude_deg)


def _ring_by_ring(stored: Stored, system: str | None, blank: Assessment, empty: bool) -> Assessment:
    """S.1586 Annex 3 section 3: a ring meets the criterion if each of its worst-case directions does."""
    cells = stored.header.cells
    columns = (row[:count] for strip in sorted_cells(stored, system) for row, count in zip(*strip, strict=True))
    by_ring: dict[int, list[Assessment]] = {}
    for ring, weight, ordered in zip(cells.ring.tolist(), cells.weight, columns, strict=True):
        if weight > 0:
            by_ring.setdefault(ring, []).append(_assess_direction(ordered, blank, empty))
    rings = {ring: _worst(directions, blank) for ring, directions in by_ring.items()}
    overall = _worst(list(rings.values()), blank)
    return replace(overall, data_loss_percent=_NAN, data_loss_interval_percent=(_NAN, _NAN), rings=rings)


def _assess_direction(ordered: Singles, blank: Assessment, empty: bool) -> Assessment:
    if not len(ordered):
        return blank
    return assess_distribution(Distribution(lambda: [ordered[:, None]], np.ones(1)), blank, 0, empty)


def _worst(parts: list[Assessment], blank: Assessment) -> Assessment:
    """The highest of each figure. A direction that is hidden says nothing of its ring, which then stays undecided."""
    seen = [part for part in parts if not math.isnan(part.level_dbw_m2)]
    if not seen:
        return blank
    low, high = np.max([part.level_interval_dbw_m2 for part in parts], axis=0).tolist()
    return replace(
        max(seen, key=lambda part: part.data_loss_percent),
        level_dbw_m2=max(part.level_dbw_m2 for part in seen),
        level_interval_dbw_m2=(low, high),
        visible=any(part.visible for part in seen),
    )
