"""Straight lines in time that follow each satellite's term of the epfd.

A piece of track becomes one line if the line misses the term by only a small share of the epfd at that moment.
Otherwise the piece is cut into parts. So the lines are short only for the few satellites that are in or near a beam.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.jit import compiled, inlined
from epfd.kernel.arcs import NODES, PARTS, cut
from epfd.simulation.observation import Observation
from epfd.simulation.short_term.pieces import Batch, Pieces, terms_of

_TOLERANCE = 2e-3  # of the satellite's own term: 0.009 dB
_BACKGROUND_TOLERANCE = 1e-3  # of the terms of the other satellites ...
_BRIEF_TOLERANCE, _BRIEF_S = 6e-3, 1.0  # ... and the same for a brief piece, of which there are few at any moment
_SHORTEST_S = 1e-4  # a piece this short is not cut, so a jump is placed this well
_BACKGROUND_STEP_S = 1.0


class Clock(NamedTuple):
    """Lines count time in ticks from the trial's start. A tick is one time step, or one second in continuous time."""

    start_s: float
    tick_s: float
    ticks: float  # in the integration
    stepped: bool


def clock_of(observation: Observation) -> Clock:
    """The clock of one trial."""
    step_s, duration_s = observation.study.settings.time_step_s, observation.study.settings.integration_s
    ticks = float(round(duration_s / step_s) if step_s else duration_s)
    return Clock(float(observation.start_s), float(step_s or 1), ticks, step_s is not None)


def lines_of(observation: Observation, batches: Iterable[Batch], pointing: Floats) -> Floats:
    """For one pointing, (line, 4): the ticks at which it begins and ends, its first value, and its slope."""
    clock, found = clock_of(observation), [np.empty((0, 4))]
    background = np.zeros(int(observation.study.settings.integration_s / _BACKGROUND_STEP_S) + 2)
    for batch in batches:
        pieces = batch.whole
        while len(pieces.stretch):
            terms, hidden = terms_of(observation, batch, pieces, pointing)
            done = _fitting(pieces, terms, hidden, clock.start_s, background)
            found.append(_lines(pieces, terms, done, clock))
            rough = np.flatnonzero(~done)
            parts = cut(pieces.begin_s[rough], pieces.end_s[rough], pieces.samples[rough])
            pieces = Pieces(np.repeat(pieces.stretch[rough], PARTS), *parts)
    return np.concatenate(found)


@compiled
def _fitting(pieces: Pieces, terms: Floats, hidden: Floats, start_s: float, background: Floats) -> Bools:
    """Which pieces need no cutting. ``background`` is the least that those add up to in each second, and is raised."""
    count = len(hidden)
    done, excess = np.zeros(count, dtype=np.bool_), np.empty(count)
    for k in range(count):
        excess[k] = _miss(terms, k) + hidden[k] - _TOLERANCE * _least(terms, k)
        done[k] = _is_shortest(pieces, k) or not excess[k] > 0
        if done[k]:
            _raise(background, pieces.begin_s[k] - start_s, pieces.end_s[k] - start_s, _least(terms, k))
    for k in range(count):
        if not done[k]:
            begin_s, end_s = pieces.begin_s[k] - start_s, pieces.end_s[k] - start_s
            others = np.inf
            for second in range(int(begin_s / _BACKGROUND_STEP_S), int(end_s / _BACKGROUND_STEP_S) + 1):
                others = min(others, background[second])
            done[k] = excess[k] <= others * (_BRIEF_TOLERANCE if end_s - begin_s < _BRIEF_S else _BACKGROUND_TOLERANCE)
            if done[k]:
                _raise(background, begin_s, end_s, _least(terms, k))
    return done


@compiled
def _lines(pieces: Pieces, terms: Floats, done: Bools, clock: Clock) -> Floats:
    lines, count = np.empty(((3 if clock.stepped else 1) * done.sum(), 4)), 0
    for k in range(len(done)):
        if not done[k] or _mean(terms, k) == 0:
            continue
        begin, samples = (pieces.begin_s[k] - clock.start_s) / clock.tick_s, pieces.samples[k]
        if 0 < samples <= 3:  # these steps lie on nodes, and keep their exact values
            for sample in range(samples):
                step, value = np.rint(begin) + sample, terms[k, 4 * sample // max(samples - 1, 1)]
                count = _put(lines, count, step, step + 1, value, 0.0)
            continue
        rise = 0.0 if _is_shortest(pieces, k) else terms[k, 4] - terms[k, 0]
        first = _mean(terms, k) - rise / 2
        if samples:
            count = _put(lines, count, np.rint(begin), np.rint(begin) + samples, first, rise / (samples - 1))
        else:
            length = pieces.end_s[k] - pieces.begin_s[k]
            count = _put(lines, count, begin, begin + length, first, rise / length if rise else 0.0)
    return lines[:count]


@inlined
def _put(lines: Floats, count: int, begin: float, end: float, first: float, slope: float) -> int:
    lines[count, 0], lines[count, 1], lines[count, 2], lines[count, 3] = begin, end, first, slope
    return count + 1


@inlined
def _raise(background: Floats, begin_s: float, end_s: float, value: float) -> None:
    """Only in the seconds that the piece covers from end to end."""
    for second in range(int(begin_s / _BACKGROUND_STEP_S) + 1, int(end_s / _BACKGROUND_STEP_S)):
        background[np.uint64(second)] += value


@inlined
def _is_shortest(pieces: Pieces, k: int) -> bool:
    return bool(pieces.samples[k] <= 3 if pieces.samples[k] else pieces.end_s[k] - pieces.begin_s[k] <= _SHORTEST_S)


@inlined
def _miss(terms: Floats, k: int) -> float:
    """How far the nodes lie from the line, which has their mean and is parallel to the chord between the ends."""
    mean, slope, miss = _mean(terms, k), (terms[k, 4] - terms[k, 0]) / 2, 0.0
    for node in range(5):
        miss = max(miss, abs(terms[k, node] - mean - slope * NODES[node]))
    return miss


@inlined
def _mean(terms: Floats, k: int) -> float:
    """Of the quartic through the nodes."""
    return float(terms[k, 0] + terms[k, 4] + 8 * (terms[k, 1] + terms[k, 3]) + 12 * terms[k, 2]) / 30


@inlined
def _least(terms: Floats, k: int) -> float:
    return float(min(terms[k, 0], terms[k, 1], terms[k, 2], terms[k, 3], terms[k, 4]))
