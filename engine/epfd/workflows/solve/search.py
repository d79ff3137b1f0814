"""Which values of the key to try next. The choice depends on the samples alone, so a search that is run again repeats.

The search scans the range, closes in on each zero of the margin, and spends what is left on the ends of the interval.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import combinations

from epfd.results.sweeps.crossings import Axis, Sample, Zero, find_zeros

USUAL_POINTS = 10  # more are used only while no sample lies inside the interval, or to pin down a whole number
MOST_POINTS = 30

_SCAN_STEPS, _FINE_SCAN_STEPS = 4, 8
_NEAR_DB = 0.01  # a sample this near to 0 dB is always near enough
_FARTHEST_DB = 0.1  # and one beyond this is not, however wide its interval is
_FINEST_SHARE = 5e-4  # of the range, and of the value: a jump of the margin is located no better
_MOST_DETOURS = 8  # whole numbers that are tried in place of one that the key does not take

Allowed = Callable[[float], bool]


def next_values(samples: Sequence[Sample], tried: Collection[float], axis: Axis, allowed: Allowed) -> list[float]:
    """The values that are not yet ``tried``, or none when the search has ended. ``samples`` are sorted by value."""
    for stage in _stages(samples, len(tried), axis, allowed):
        if new := sorted({value for value in stage if value is not None and value not in tried}):
            return new
    return []


def _stages(samples: Sequence[Sample], count: int, axis: Axis, allowed: Allowed) -> Iterator[list[float | None]]:
    def inside(zero: Zero, *, halve: bool = False) -> float | None:
        left, right = zero.left.value, zero.right.value
        return _neat(axis.between(left, right) if halve else zero.value, left, right, axis, allowed)

    def scan(steps: int) -> list[float | None]:
        values = (axis.between(axis.low, axis.high, step / steps) for step in range(1, steps))
        return [
            _neat(value, axis.low, min(axis.high, value + 8 * (value - axis.low)), axis, allowed) for value in values
        ]

    yield [axis.low, axis.high, *scan(_SCAN_STEPS)]
    crossings = list(find_zeros(samples, axis))
    if not crossings or _rises_and_falls(samples):
        yield scan(_FINE_SCAN_STEPS)
    if count < MOST_POINTS:
        halve = count >= USUAL_POINTS and count % 2 == 0  # interpolation alone is slow where the margin jumps
        yield [inside(each.middle, halve=halve) for each in crossings if not _located(each.middle, axis, count)]
    ends = [end for each in crossings for end in (each.lower, each.upper) if end]
    for end in sorted(ends, key=lambda end: -end.miss_db) if count < USUAL_POINTS else ():
        if end.miss_db > max(_NEAR_DB, 0.6 * end.half_width_db):
            yield [inside(end)]


def _located(zero: Zero, axis: Axis, count: int) -> bool:
    """Whether further samples would move the margin's zero by much less than its interval, after ``count`` samples."""
    left, right = zero.left, zero.right
    if axis.whole:
        return right.value - left.value <= 1
    finest = _FINEST_SHARE * min(axis.high - axis.low, max(abs(left.value), abs(right.value)))
    near_db = min(max(_NEAR_DB, zero.half_width_db / 4), _FARTHEST_DB)
    if count >= USUAL_POINTS:
        near_db = max(near_db, zero.half_width_db)
    return zero.miss_db <= near_db or right.value - left.value <= finest or _within_noise(left, right)


def _within_noise(*samples: Sample) -> bool:
    return all(abs(sample.margin_db) <= min(sample.half_width_db, 3 * _FARTHEST_DB) for sample in samples)


def _rises_and_falls(samples: Sequence[Sample]) -> bool:
    """By more than the intervals, so that there may be crossings between the samples."""
    pairs = list(combinations(samples, 2))
    return any(a.high_db < b.low_db for a, b in pairs) and any(a.low_db > b.high_db for a, b in pairs)


def _neat(value: float, left: float, right: float, axis: Axis, allowed: Allowed) -> float | None:
    """A value near this one, with few digits, and strictly between left and right. None if the key has none."""
    if axis.whole:
        near = range(round(value) - _MOST_DETOURS, round(value) + _MOST_DETOURS + 1)
        inside = sorted((each for each in near if left < each < right), key=lambda each: abs(each - value))
        return next(filter(allowed, inside), None)
    digits = -math.floor(math.log10((right - left) / 200))
    step = 10.0**-digits
    return round(min(max(value, left + step), right - step), digits)
