"""When each track is in sight, and its division into stretches that are short on the sky."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.orbits.tracks import Tracks, state_at

_TIME_RESOLUTION_S = 1e-5
_LEAST_MASK_STEP_RAD = np.radians(0.02)  # a gap or obstacle in the mask that is narrower than this can be missed
_LONGEST_STRETCH_S = 100.0


class Stretches(NamedTuple):
    """Intervals of time on tracks."""

    track: Ints
    begin_s: Floats
    end_s: Floats


def above_horizon(tracks: Tracks) -> Stretches:
    """Every pass, however brief."""
    return _collect(_above_horizon(tracks))


def above_mask(tracks: Tracks, passes: Stretches, azimuth: Floats, elevation: Floats) -> Stretches:
    """The parts of ``passes`` that clear a mask, given in radians over at least the azimuths from 0 to 2 pi."""
    steepest = float(np.max(np.abs(np.diff(elevation)) / np.maximum(np.diff(azimuth), 1e-12)))
    return _collect(_above_mask(tracks, passes, azimuth, elevation, (elevation.min(), elevation.max(), steepest)))


def shorten(tracks: Tracks, passes: Stretches, longest_rad: float) -> Stretches:
    """Cut passes into stretches about ``longest_rad`` long, over which the range changes little as well."""
    return _collect(_shorten(tracks, passes, longest_rad))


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
def _above_mask(
    tracks: Tracks, passes: Stretches, azimuth: Floats, elevation: Floats, limits: tuple[float, ...]
) -> Floats:
    rows, count = np.empty((len(passes.track) + 1, 3)), 0
    for index in range(len(passes.track)):
        track, begin, end = passes.track[index], passes.begin_s[index], passes.end_s[index]
        time = begin
        is_clear, step = _clearance(tracks, track, time, azimuth, elevation, limits)
        while time < end:
            before, was_clear, time = time, is_clear, min(time + step, end)
            is_clear, step = _clearance(tracks, track, time, azimuth, elevation, limits)
            edge = time
            while is_clear != was_clear and edge - before > _TIME_RESOLUTION_S:
                middle = (before + edge) / 2
                if _clearance(tracks, track, middle, azimuth, elevation, limits)[0] == was_clear:
                    before = middle
                else:
                    edge = middle
            if was_clear and (not is_clear or time == end):
                if count == len(rows):
                    rows = _doubled(rows)
                _put(rows, count, track, begin, edge)
                count += 1
            elif is_clear != was_clear:
                begin = edge
    return rows[:count]


@compiled
def _clearance(
    tracks: Tracks, track: int, time_s: float, azimuth: Floats, elevation: Floats, limits: tuple[float, ...]
) -> tuple[bool, float]:
    """Whether the satellite is above the mask, and a time for which that cannot change."""
    lowest, highest, steepest = limits
    (east, north, up), velocity = state_at(tracks, track, time_s)
    level = np.sqrt(east * east + north * north)
    own, bearing = np.arctan2(up, level), np.arctan2(east, north) % (2 * np.pi)
    k = min(max(np.searchsorted(azimuth, bearing), 1), len(azimuth) - 1)
    share = (bearing - azimuth[k - 1]) / max(azimuth[k] - azimuth[k - 1], 1e-12)
    gap = own - elevation[k - 1] - share * (elevation[k] - elevation[k - 1])
    room = max(own - highest, lowest - own, abs(gap) / (1 + steepest / max(np.cos(highest), 1e-3)))
    speed = np.sqrt(velocity[0] ** 2 + velocity[1] ** 2 + velocity[2] ** 2) + 1e-9
    step = min(max(0.7 * room, _LEAST_MASK_STEP_RAD), 0.2) * np.hypot(level, up) / speed
    return gap > 0, min(step, _LONGEST_STRETCH_S)


@compiled
def _shorten(tracks: Tracks, passes: Stretches, longest_rad: float) -> Floats:
    rows, count = np.empty((48 * len(passes.track) + 2, 3)), 0
    for index in range(len(passes.track)):
        track, time, end = passes.track[index], passes.begin_s[index], passes.end_s[index]
        while time < end:
            (x, y, z), (vx, vy, vz) = state_at(tracks, track, time)
            range2 = x * x + y * y + z * z
            pace2 = (vx * vx + vy * vy + vz * vz) / range2  # the square of the angular rate, were it all sideways
            turning2 = pace2 - ((x * vx + y * vy + z * vz) / range2) ** 2
            duration = min(longest_rad / np.sqrt(max(turning2, pace2 / 6, 1e-30)), _LONGEST_STRETCH_S)
            if count + 2 > len(rows):
                rows = _doubled(rows)
            for _ in range(2):  # the pace changes slowly enough to serve for two
                stop = end if end - time < 1.2 * duration else time + duration
                _put(rows, count, track, time, stop)
                count, time = count + (stop > time), stop
    return rows[:count]
