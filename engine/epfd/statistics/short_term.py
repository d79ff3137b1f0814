"""The margin and the verdict of each listed direction against a short-term limit."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats
from epfd.scenario.tables.short_term import Limit, Pairs
from epfd.simulation.records import Header
from epfd.statistics.assessment import Verdict
from epfd.statistics.short_term_curve import TimeCurve, time_curve
from epfd.statistics.unseen import out_of_reach
from epfd.store.stored import Stored

_STEP_DB = 0.01  # between the places at which a limit is compared
_MOST_STEPS = 10_000
_SETTLING_PERCENT = 1.0  # with nothing to judge, trials = "auto" watches the level of this per cent


class Margin(NamedTuple):
    """By how much the epfd could rise before it reaches the limit, with the 95 % interval of that."""

    db: float
    low_db: float
    high_db: float
    percent: float  # of the time, at which the limit is nearest

    @property
    def verdict(self) -> Verdict:
        """Undecided while the interval contains 0."""
        return "pass" if self.low_db > 0 else "fail" if self.high_db < 0 else "undecided"


@dataclass(frozen=True, eq=False)
class Direction:
    """One listed direction that was observable in some trial."""

    cell: int
    curve: TimeCurve
    margin: Margin | None  # against the whole limit, if there is one
    points: tuple[Margin, ...]  # against each of its pairs


@dataclass(frozen=True, eq=False)
class TimeAssessment:
    """All directions against the limit."""

    limit: Limit | None
    directions: tuple[Direction, ...]

    @property
    def margin(self) -> Margin | None:
        """The least of any direction."""
        return _least(each.margin for each in self.directions if each.margin)

    @property
    def verdict(self) -> Verdict | None:
        """None without a limit."""
        return self.margin.verdict if self.margin else "undecided" if self.limit else None

    @property
    def half_width_db(self) -> float:
        """Half the width of the margin's interval or, without a limit, of the widest interval of a 1 % level."""
        if self.margin:
            ends = [(self.margin.low_db, self.margin.high_db)]
        else:
            ends = [tuple(each.curve.levels([_SETTLING_PERCENT])[1:, 0].tolist()) for each in self.directions]
        return max((0.0 if low == high else (high - low) / 2 for low, high in ends), default=math.inf)


def limit_of(header: Header) -> Limit | None:
    """The scenario's short-term limit, as levels of the epfd."""
    scenario = header.scenario
    return (
        scenario.short_term.limit_for(scenario.station, scenario.band, header.gmax_dbi) if scenario.short_term else None
    )


def assess_time(stored: Stored) -> TimeAssessment:
    """Assess a result that has short-term statistics."""
    header, limit, directions = stored.header, limit_of(stored.header), []
    empty = all(out_of_reach(header, system) for system in header.systems)
    for cell in range(len(header.cells)):
        if curve := time_curve(stored, cell, empty=empty):
            points = tuple(_margin(curve, np.array([pair])) for pair in (limit.pairs if limit else ()))
            directions.append(Direction(cell, curve, _margin(curve, along(limit.pairs)) if limit else None, points))
    return TimeAssessment(limit, tuple(directions))


def along(pairs: Pairs) -> Floats:
    """The limit at close places (place, level and per cent). It is linear in dB and logarithmic in per cent.

    No such line leads to 0 %, so a level that is never to be exceeded stands alone.
    """
    places = [np.array(pairs)]
    step_db = max(_STEP_DB, float(np.ptp(places[0][:, 0])) / _MOST_STEPS)
    for (level, percent), (next_level, next_percent) in pairwise(pairs):
        if next_percent > 0:
            count = math.ceil((next_level - level) / step_db) + 1
            line = np.linspace(level, next_level, count), np.geomspace(percent, next_percent, count)
            places.append(np.column_stack(line)[1:-1])
    return np.concatenate(places)


def _margin(curve: TimeCurve, places: Floats) -> Margin:
    limit_dbw_m2, percent = places.T
    margin, high, low = np.where(percent < 100, limit_dbw_m2 - curve.levels(percent), np.inf)
    return Margin(float(margin.min()), float(low.min()), float(high.min()), float(percent[margin.argmin()]))


def _least(margins: Iterable[Margin]) -> Margin | None:
    if not (margins := sorted(margins)):
        return None
    return margins[0]._replace(low_db=min(m.low_db for m in margins), high_db=min(m.high_db for m in margins))
