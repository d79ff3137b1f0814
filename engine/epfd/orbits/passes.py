"""When each track is in sight, and its division into stretches that are short on the sky."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.orbits.tracks import Tracks, state_at

_TIME_RESOLUTION_S = 1e-5
_MASK_RESOLUTION_S = 1e-7  # so a gap or obstacle in a mask counts down to about 1e-7°
_STRAIGHT_STEP_RAD = np.radians(0.02)  # so short a step cannot cross a straight part of a mask and come back
_LONGEST_MASK_STEP_RAD = 0.2
LONGEST_STRETCH_S = 100.0

_Motion = tuple[float, float, float, float, float]  # azimuth, elevation, their rates, and speed over range


class Stretches(NamedTuple):
    """Intervals of time on tracks."""

    track: Ints
    begin_s: Floats
    end_s: Floats


def above_horizon(tracks: Tracks) -> Stretches:
    """Every pass, however brief."""
    return _collect(_above_horizon(tracks))


def above_mask(tracks: Tracks, passes: Stretches, azimuth: Floats, elevation: Floats) -> Stretches:
    """The parts of ``passes`` that clear a mask, given in radians from an azimuth of 0 or less to 2 pi or more.

    Its first and last points close the circle, and repeat those at the other end. An azimuth may be given twice.
    """
    laps = np.concatenate([azimuth[1:-1] + 2 * np.pi * lap for lap in range(-2, 3)])
    return _collect(_above_mask(tracks, passes, laps, np.tile(elevation[1:-1], 5), float(elevation.max())))


def shorten(tracks: Tracks, passes: Stretches, longest_rad: float, longest_s: float = LONGEST_STRETCH_S) -> Stretches:
    """Cut passes into stretches about ``longest_rad`` and ``longest_s`` long, over which the range changes little."""
    return _collect(_shorten(tracks, passes, longest_rad, longest_s))


def _collect(rows: Floats) -> Stretches:
    return Stretches(rows[:, 0].astype(np.int64), rows[:, 1].copy(), rows[:, 2].copy())


@compiled
def _doubled(rows: Floats) -> Floats:
    more = np.empty((2 * len(rows), 3))
    for row in range(len(rows)):
        _put(more, row, rows[row, 0], rows[row, 1], rows[row, 2])
    return more


@inlined
def _put(rows: Floats, row: int, track: float, begin_s: float, end_s: float) -> None:
    rows[row, 0], rows[row, 1], rows[row, 2] = track, begin_s, end_s


@compiled
def _above_horizon(tracks: Tracks) -> Floats:
    """Step along each track by the least time in which its height could reach zero, so no crossing is stepped over."""
    rows, count = np.empty((len(tracks.satellite) + 1, 3)), 0
    for track in range(len(tracks.satellite)):
        time, end = tracks.middle_s[track] - tracks.half_s[track], tracks.middle_s[track] + tracks.half_s[track]
        position, velocity = state_at(tracks, track, time)
        begin, most_acceleration = time, 1e-9
        for power in range(2, tracks.powers.shape[1]):
            most_acceleration += power * (power - 1) * abs(tracks.powers[track, power, 2]) / tracks.half_s[track] ** 2
        while time < end:
            height, is_up = position[2], position[2] > 0
            away = velocity[2] if is_up else -velocity[2]
            safe = (away + np.sqrt(away * away + 2 * most_acceleration * abs(height))) / most_acceleration
            before, time = time, min(time + max(safe, _TIME_RESOLUTION_S), end)
            position, velocity = state_at(tracks, track, time)
            crossed = (position[2] > 0) != is_up
            edge = before + (time - before) * height / (height - position[2]) if crossed else time
            if is_up and (crossed or time == end):
                if count == len(rows):
                    rows = _doubled(rows)
                _put(rows, count, track, begin, edge)
                count += 1
            elif crossed:
                begin = edge
    return rows[:count]


@compiled
def _above_mask(tracks: Tracks, passes: Stretches, azimuth: Floats, elevation: Floats, highest: float) -> Floats:
    """Step along each pass, and halve any step that could pass a gap or an obstacle unseen."""
    rows, count = np.empty((len(passes.track) + 1, 3)), 0
    for index in range(len(passes.track)):
        track, begin, end = passes.track[index], passes.begin_s[index], passes.end_s[index]
        time, step, here = begin, LONGEST_STRETCH_S, _on_sky(tracks, track, begin)
        is_clear, least = _is_clear(here, azimuth, elevation), max(_MASK_RESOLUTION_S, 1e-15 * abs(end))
        while time < end:
            step = min(2 * step, _LONGEST_MASK_STEP_RAD / here[4], LONGEST_STRETCH_S, end - time)
            there = _on_sky(tracks, track, time + step)
            while step > least and not _is_safe(here, there, step, azimuth, elevation, highest):
                step /= 2
                there = _on_sky(tracks, track, time + step)
            before, was_clear, time = time, is_clear, end if step == end - time else time + step
            here, is_clear, edge = there, _is_clear(there, azimuth, elevation), time
            while is_clear != was_clear and edge - before > least:
                middle = (before + edge) / 2
                if _is_clear(_on_sky(tracks, track, middle), azimuth, elevation) == was_clear:
                    before = middle
                else:
                    edge = middle
            if was_clear and (not is_clear or time >= end):
                if count == len(rows):
                    rows = _doubled(rows)
                _put(rows, count, track, begin, edge)
                count += 1
            elif is_clear != was_clear:
                begin = edge
    return rows[:count]


@compiled
def _on_sky(tracks: Tracks, track: int, time_s: float) -> _Motion:
    (east, north, up), (ve, vn, vu) = state_at(tracks, track, time_s)
    flat2 = east * east + north * north + 1e-12
    flat, range2 = np.sqrt(flat2), flat2 + up * up
    turning, rising = (north * ve - east * vn) / flat2, (flat2 * vu - up * (east * ve + north * vn)) / (flat * range2)
    pace = np.sqrt((ve * ve + vn * vn + vu * vu) / range2) + 1e-15
    return np.arctan2(east, north), np.arctan2(up, flat), turning, rising, pace


@compiled
def _is_clear(here: _Motion, azimuth: Floats, elevation: Floats) -> bool:
    return here[1] > _mask_at(here[0], np.searchsorted(azimuth, here[0]), azimuth, elevation)


@inlined
def _mask_at(bearing: float, after: np.intp, azimuth: Floats, elevation: Floats) -> float:
    share = (bearing - azimuth[after - 1]) / max(azimuth[after] - azimuth[after - 1], 1e-300)
    return float(elevation[after - 1] + share * (elevation[after] - elevation[after - 1]))


@compiled
def _is_safe(here: _Motion, there: _Motion, step_s: float, azimuth: Floats, elevation: Floats, highest: float) -> bool:
    """Whether the two ends of a step tell all: it stays on one side of the mask, or crosses one straight part."""
    low, high = _span(here[1], there[1], here[3] * step_s, there[3] * step_s)
    if low > highest:
        return True
    bearing = there[0] - 2 * np.pi * np.rint((there[0] - here[0]) / (2 * np.pi))
    left, right = _span(here[0], bearing, here[2] * step_s, there[2] * step_s)
    if right - left > 1:  # close to the zenith
        return False
    first, after = np.searchsorted(azimuth, left), np.searchsorted(azimuth, right)
    if (first == after or right - left < 1e-12) and here[4] * step_s <= _STRAIGHT_STEP_RAD:
        return True
    ends = _mask_at(left, first, azimuth, elevation), _mask_at(right, after, azimuth, elevation)
    bottom, top = min(ends[0], ends[1]), max(ends[0], ends[1])
    for point in range(first, after):
        bottom, top = min(bottom, elevation[point]), max(top, elevation[point])
    return low > top or high < bottom


@inlined
def _span(first: float, last: float, first_change: float, last_change: float) -> tuple[float, float]:
    """The range of a smooth curve, from its ends and its tangents there. A cubic needs only a third of each tangent."""
    inner = first + first_change / 2, last - last_change / 2
    return min(first, last, inner[0], inner[1]), max(first, last, inner[0], inner[1])


@compiled
def _shorten(tracks: Tracks, passes: Stretches, longest_rad: float, longest_s: float) -> Floats:
    rows, count = np.empty((48 * len(passes.track) + 2, 3)), 0
    for index in range(len(passes.track)):
        track, time, end = passes.track[index], passes.begin_s[index], passes.end_s[index]
        while time < end:
            (x, y, z), (vx, vy, vz) = state_at(tracks, track, time)
            range2 = x * x + y * y + z * z
            pace2 = (vx * vx + vy * vy + vz * vz) / range2  # the square of the angular rate, were it all sideways
            turning2 = pace2 - ((x * vx + y * vy + z * vz) / range2) ** 2
            duration = min(longest_rad / np.sqrt(max(turning2, pace2 / 6, 1e-30)), longest_s)
            if count + 2 > len(rows):
                rows = _doubled(rows)
            for _ in range(2):  # the pace changes slowly enough to serve for two
                stop = end if end - time < 1.2 * duration else time + duration
                _put(rows, count, track, time, stop)
                count, time = count + (stop > time), stop
    return rows[:count]
