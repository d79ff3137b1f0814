"""The answer of ``solve``: the value of a key at which the margin is 0, read from the points of a sweep."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from epfd.results.sweeps.crossings import Axis, Sample, Zero, Zeros, find_zeros
from epfd.results.sweeps.folder import Point, Sweep, short_names
from epfd.results.sweeps.table import has_several_margins, html_of

_TRUSTED_DB = 0.05  # a zero is interpolated if a sample lies this near to it, or within the width of an interval


class Crossing(NamedTuple):
    """A value at which the margin is 0. An end of the interval is infinite if it lies outside the range searched."""

    value: float
    interval: tuple[float, float]
    passes: Literal["above", "below"]  # the side on which the margin is positive


@dataclass(frozen=True)
class Solution:
    """What ``solve`` found. ``value`` and ``interval`` are None unless the range has exactly one crossing."""

    key: str
    axis: Axis
    crossings: tuple[Crossing, ...]
    sweep: Sweep

    @property
    def value(self) -> float | None:
        """The value at which the margin is 0. For whole numbers, it is the last one whose margin is not negative."""
        return self.crossings[0].value if len(self.crossings) == 1 else None

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95 % interval of ``value``."""
        return self.crossings[0].interval if len(self.crossings) == 1 else None

    @property
    def message(self) -> str:
        """The answer in words."""
        return " ".join(self.sentences())

    def sentences(self) -> list[str]:
        """The answer first, and then what follows from it."""
        name, searched = short_names((self.key,))[self.key], f"from {self.axis.low:g} to {self.axis.high:g}"
        observed = any((point.summary or {}).get("no_verdict") == "one-observation" for point in self.sweep.points)
        if observed and self.value is not None:
            return [f"The margin is 0 dB at {name} = {self.value:.5g}.", "One observation gives no interval."]
        if len(self.crossings) == 1:
            return list(_of_one(name, self.crossings[0], whole=self.axis.whole))
        if self.crossings:
            each = [f"The margin is positive {one.passes} {_with_interval(one)}." for one in self.crossings]
            found = f"There is more than one crossing: the margin passes 0 dB {len(each)} times for {name} {searched}."
            return [found, *each, "Give a range that contains only one of them."]
        return [f"There is no crossing of 0 dB for {name} {searched}.", *_why_none(self.sweep)]

    def summary(self) -> dict[str, Any]:
        """The fields of ``epfd solve --json``, without the points."""
        crossings = [each._asdict() | {"interval": list(each.interval)} for each in self.crossings]
        interval = list(self.interval) if self.interval else None
        answer = {"key": self.key, "value": self.value, "interval": interval, "crossings": crossings}
        return answer | {"range": [self.axis.low, self.axis.high], "message": self.message}

    def __repr__(self) -> str:
        return f"<Solution: {self.message}>"

    def _repr_html_(self) -> str:
        return html_of(self.sweep, self.sentences())


def solution_of(sweep: Sweep) -> Solution | None:
    """The solution, if ``solve`` made this sweep and has finished."""
    if not sweep.solved:
        return None
    values = [point.values[sweep.keys[0]] for point in sweep.points]
    axis = Axis(min(values), max(values), all(isinstance(value, int) for value in values))
    crossings = tuple(_crossing(zeros, axis) for zeros in find_zeros(samples_of(sweep.points), axis))
    return Solution(sweep.keys[0], axis, crossings, sweep)


def samples_of(points: Iterable[Point]) -> list[Sample]:
    """The deciding margin of each point that has one, sorted by the value of the only key."""
    decided = ((next(iter(point.values.values())), (point.summary or {}).get("deciding")) for point in points)
    return sorted(Sample(value, each["margin_db"], *each["margin_interval_db"]) for value, each in decided if each)


def _crossing(zeros: Zeros, axis: Axis) -> Crossing:
    lower, middle, upper = zeros
    rising = middle.right.margin_db >= 0
    low = -math.inf if lower is None else lower.value if _trusted(lower) else lower.left.value
    high = math.inf if upper is None else upper.value if _trusted(upper) else upper.right.value
    value = middle.value
    if axis.whole:
        value = middle.right.value if rising else middle.left.value
        low, high = (end if math.isinf(end) else to(end) for end, to in ((low, math.floor), (high, math.ceil)))
    return Crossing(value, (min(low, value), max(high, value)), "above" if rising else "below")


def _trusted(zero: Zero) -> bool:
    """Otherwise the interval is widened to the next sample that is decided."""
    return zero.miss_db <= max(_TRUSTED_DB, 2 * zero.half_width_db)


def _of_one(name: str, crossing: Crossing, *, whole: bool) -> Iterator[str]:
    low, high = crossing.interval
    rising = crossing.passes == "above"
    if whole:
        which = "smallest" if rising else "largest"
        yield f"The {which} {name} with a margin of 0 dB or more is {_with_interval(crossing)}."
    else:
        yield f"The margin is 0 dB at {name} = {_with_interval(crossing)}."
    if math.isfinite(sure := high if rising else low):
        where = f"at {sure} and {crossing.passes}" if whole else f"{crossing.passes} {_rounded(sure, crossing)}"
        yield f"The whole interval of the margin is positive {where}."
    if math.isinf(high - low):
        yield "The interval does not end within the range; give a wider range, or run more trials."


def _why_none(sweep: Sweep) -> Iterator[str]:
    if not (samples := samples_of(sweep.points)):
        yield "No point has a margin: no pointing was observable, or the scenario has no threshold and no limit."
        return
    nearest = min(samples, key=lambda sample: abs(sample.margin_db))
    found = f"The margin is {'positive' if nearest.margin_db >= 0 else 'negative'} at all {len(samples)} points"
    if math.isinf(nearest.margin_db):
        yield f"The margin is unlimited at all {len(samples)} points."
    elif all(sample.margin_db == nearest.margin_db for sample in samples):
        yield f"{found}. It is always {nearest.margin_db:+.2f} dB, so this key does not change it."
    else:
        yield f"{found}, and nearest to 0 at {nearest.value:g}, with {nearest.margin_db:+.2f} dB."
    if has_several_margins(sweep):
        row = next(row for row in sweep.rows() if row[sweep.keys[0]] == nearest.value)
        yield f"The least margin there is that of {row['deciding_subject']}."


def _with_interval(crossing: Crossing) -> str:
    value, low, high = (_rounded(each, crossing) for each in (crossing.value, *crossing.interval))
    return f"{value} (95 % interval: {low} to {high})"


def _rounded(number: float, crossing: Crossing) -> str:
    """With enough decimals for two digits of the interval's width."""
    if isinstance(number, int) or math.isinf(number):
        return f"{number}"
    width = crossing.interval[1] - crossing.interval[0]
    if not 0 < width < math.inf:
        return f"{number:.5g}"
    return f"{number:.{max(0, 1 - math.floor(math.log10(width)))}f}"
