"""The exact sum of straight lines that each last for a while.

The sum is itself straight between the moments at which a line begins or ends. So those moments are sorted, and a
running value and slope are carried from one to the next. A main beam can be 100 dB above the rest, and would leave
rounding errors in the running value. That value is therefore added up afresh every few seconds.
"""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.simulation.short_term.lines import Clock

_SECTION_S = 4.0
# Two lines of one track can miss each other by this much. In between, the satellite would count twice or not at all.
_SEAM_S = 5e-6


class Segments(NamedTuple):
    """A value that is straight within each segment. With time steps, it is taken at the steps alone."""

    ticks: Floats  # the length of each
    first: Floats
    last: Floats


def total_of(lines: Floats, clock: Clock) -> Segments:
    """The sum of the lines, through the whole integration."""
    section = max(_SECTION_S / clock.tick_s, 1.0)
    changes, afresh = _changes(lines, clock.ticks, section)
    return Segments(*_sweep(changes, _order(changes, clock.ticks), afresh, section, clock))


@compiled
def _changes(lines: Floats, ticks: float, section: float) -> tuple[Floats, Floats]:
    """The changes (change, 4): the tick, and what it adds to the value, the slope and the number of lines.

    Also, for each section of the integration, those three sums over the lines that reach into it from before.
    """
    changes, afresh, count = np.empty((2 * len(lines) + 1, 4)), np.zeros((3, int(ticks / section) + 1)), 0
    for k in range(len(lines)):
        begin, end = min(max(lines[k, 0], 0.0), ticks), min(max(lines[k, 1], 0.0), ticks)
        value, slope = lines[k, 2], lines[k, 3]
        if count and abs(changes[count - 1, 0] - begin) < _SEAM_S and end > changes[count - 1, 0]:
            count -= 1  # it continues the line before, so one change serves both
            begin = changes[count, 0]
        else:
            changes[count, 0], changes[count, 1], changes[count, 2], changes[count, 3] = begin, 0.0, 0.0, 0.0
        changes[count, 1] += value
        changes[count, 2] += slope
        changes[count, 3] += 1
        count += 1
        changes[count, 0], changes[count, 1] = end, -value - slope * (end - begin)
        changes[count, 2], changes[count, 3] = -slope, -1.0
        count += 1
        for later in range(_section_of(begin, section) + 1, _section_of(end, section) + 1):
            afresh[0, later] += value + slope * (later * section - begin)
            afresh[1, later] += slope
            afresh[2, later] += 1
    changes[count, 0], changes[count, 1], changes[count, 2], changes[count, 3] = ticks, 0.0, 0.0, 0.0
    return changes[: count + 1], afresh


@inlined
def _section_of(tick: float, section: float) -> int:
    return int(tick / section)


@compiled
def _order(changes: Floats, ticks: float) -> Ints:
    """By time: first into as many equal slots as there are changes, and then within each slot."""
    count = len(changes)
    per_tick, first, order = count / ticks, np.zeros(count + 3, dtype=np.int64), np.empty(count, dtype=np.int64)
    for k in range(count):
        first[int(changes[k, 0] * per_tick) + 2] += 1
    for slot in range(count + 2):
        first[slot + 1] += first[slot]
    times = np.empty(count)
    for k in range(count):
        slot = int(changes[k, 0] * per_tick) + 1
        order[first[slot]], times[first[slot]] = k, changes[k, 0]
        first[slot] += 1
    for k in range(1, count):
        time, change, place = times[k], order[k], k
        while place and times[place - 1] > time:
            times[place], order[place] = times[place - 1], order[place - 1]
            place -= 1
        times[place], order[place] = time, change
    return order


@compiled
def _sweep(changes: Floats, order: Ints, afresh: Floats, section: float, clock: Clock) -> tuple[Floats, Floats, Floats]:
    ticks, first, last = np.empty(len(order)), np.empty(len(order)), np.empty(len(order))
    value = slope = lines = now = covered = 0.0
    count = current = 0
    for k in order:
        then = changes[k, 0]
        if _section_of(then, section) > current:
            current = _section_of(then, section)
            slope, lines = afresh[1, current], afresh[2, current]
            value = afresh[0, current] + slope * (now - current * section)
        if then - now > _SEAM_S:  # a seam's time goes to the segment after it
            ticks[count], first[count] = then - covered, value
            last[count] = value + slope * (then - now - clock.stepped)
            count, covered = count + 1, then
        lines += changes[k, 3]
        value = value + slope * (then - now) + changes[k, 1] if lines else 0.0
        slope = slope + changes[k, 2] if lines else 0.0
        now = then
    return ticks[:count], first[:count], last[:count]
