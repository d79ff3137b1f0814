"""From passes to weighted arcs: stretches so short that quartics follow both the direction and the pfd along them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.emission.sightings import Sightings
from epfd.emission.source import Source
from epfd.kernel.arcs import GAPS, NODES, PARTS, can_cut, cut, error_in_gaps, misfit, within
from epfd.orbits.passes import Stretches, shorten
from epfd.simulation.observation import Observation
from epfd.simulation.passes import Passes
from epfd.simulation.resolution import cut_at_dwells, longest_stretch_deg, longest_stretch_s, shortest_s
from epfd.simulation.study import Constellation

SUSPICIOUS_MISFIT = 3e-4  # of the mean pfd along a stretch. At a kink, the real error can be 15 times the misfit
_HOPELESS_MISFIT = 0.1
_ERROR_TOLERANCE = 3e-3
_ROUNDING_S = 2e-7  # a step that rounding puts just outside an interval still belongs to it
_STRETCHES_AT_ONCE = 150_000


class Weighted(NamedTuple):
    """Stretches of track, with values at the kernel's ``NODES``."""

    satellite: Ints  # (stretch)
    samples: Ints  # (stretch): the steps that fall in it, the first and last on its ends; 0 in continuous time
    share: Floats  # (stretch): its part of the integration
    time_s: Floats  # (stretch, node)
    position_m: Floats  # (stretch, node, xyz)
    pfd_w_m2: Floats  # (stretch, beam set, node)

    def take(self, chosen: Ints) -> "Weighted":
        """Some of them."""
        return _joined([(self, chosen)])


def weigh(observation: Observation, constellation: Constellation, passes: Passes) -> Iterator[Weighted]:
    """The passes as stretches, in batches of bounded size."""
    study, dwell_s = observation.study, constellation.source.model.dwell_s
    longest_deg = longest_stretch_deg(study, constellation)
    duration_s, stepped = passes.in_sight.end_s - passes.in_sight.begin_s, bool(study.settings.time_step_s)
    expected = np.cumsum(120 / longest_deg + duration_s / (dwell_s or np.inf)) // _STRETCHES_AT_ONCE
    for batch in np.split(np.arange(len(expected)), np.flatnonzero(np.diff(expected)) + 1):
        stretches = Stretches._make(column[batch] for column in passes.in_sight)
        stretches = cut_at_dwells(stretches, passes.tracks.satellite, constellation, passes.draws, stepped=stepped)
        stretches = shorten(passes.tracks, stretches, np.radians(longest_deg), longest_stretch_s(study))
        stretches, samples = _onto_steps(stretches, observation)
        if len(samples):
            yield from _refine(observation, constellation, passes, stretches, samples)


def _onto_steps(stretches: Stretches, observation: Observation) -> tuple[Stretches, Ints]:
    """Shrink each stretch to its first and last step, and count the steps."""
    track, begin_s, end_s = stretches
    step_s, start_s = observation.study.settings.time_step_s, observation.start_s
    if step_s is None:
        return stretches, np.zeros_like(track)
    first, after = (np.ceil((edge_s - start_s - _ROUNDING_S) / step_s) for edge_s in (begin_s, end_s))
    kept = after > first
    first, after = first[kept], after[kept]
    samples = (after - first).astype(np.int64)
    return Stretches(track[kept], start_s + first * step_s, start_s + (after - 1) * step_s), samples


def _refine(
    observation: Observation, constellation: Constellation, passes: Passes, stretches: Stretches, samples: Ints
) -> Iterator[Weighted]:
    """Evaluate the pfd at the nodes, and cut up the stretches on which a quartic would miss a feature."""
    settings, source, least_s = observation.study.settings, constellation.source, shortest_s(observation, constellation)
    waiting, size = [(stretches, samples)], _STRETCHES_AT_ONCE // PARTS
    parts: list[tuple[Weighted, Ints]] = []
    while waiting:
        stretches, samples = waiting.pop()
        track, begin_s, end_s = stretches
        rough = np.zeros(len(track), dtype=bool)
        seen, pfd = _pfd_at(source, passes, stretches, NODES, hides=rough)
        rough |= _is_rough(source, passes, stretches, pfd)
        rough &= can_cut(samples) & ((samples > 0) | (end_s - begin_s > least_s))
        share = (samples * settings.time_step_s if settings.time_step_s else end_s - begin_s) / settings.integration_s
        time_s, position_m = seen.time_s.reshape(-1, len(NODES)), seen.position_m.reshape(-1, len(NODES), 3)
        part = Weighted(passes.tracks.satellite[track], samples, share, time_s, position_m, pfd.transpose(1, 0, 2))
        if len(done := np.flatnonzero(~rough)):
            parts.append((part, done))
        left = np.flatnonzero(rough)
        for some in (left[first : first + size] for first in range(0, len(left), size)):
            *times_s, steps = cut(begin_s[some], end_s[some], samples[some])
            waiting.append((Stretches(np.repeat(track[some], PARTS), *times_s), steps))
        if parts and (not waiting or sum(len(kept) for _, kept in parts) > 2 * _STRETCHES_AT_ONCE):
            yield part if len(parts) == 1 and not len(left) else _joined(parts)
            parts = []


def _pfd_at(
    source: Source, passes: Passes, stretches: Stretches, x: Floats, hides: Bools | None = None
) -> tuple[Sightings, Floats]:
    """The pfd (beam set, stretch, x). The model marks in ``hides`` where a feature could lie between ``NODES``."""
    seen = passes.sightings(np.repeat(stretches.track, len(x)), within(stretches.begin_s, stretches.end_s, x).ravel())
    seen.hides = hides
    return seen, source.pfd_w_m2(seen).reshape(-1, len(stretches.track), len(x))


def _is_rough(source: Source, passes: Passes, stretches: Stretches, pfd: Floats) -> Bools:
    """The nodes alone cannot tell a kink from a smooth lobe. Where it may be either, look between them."""
    suspicion = np.max([misfit(beam_set) for beam_set in pfd], axis=0)
    rough = np.asarray(suspicion > SUSPICIOUS_MISFIT)
    if len(unsure := np.flatnonzero(rough & (suspicion < _HOPELESS_MISFIT))):
        truth = _pfd_at(source, passes, Stretches._make(column[unsure] for column in stretches), GAPS)[1]
        errors = [error_in_gaps(nodes[unsure], gaps) for nodes, gaps in zip(pfd, truth, strict=True)]
        rough[unsure] = np.max(errors, axis=0) > _ERROR_TOLERANCE
    return rough


def _joined(parts: list[tuple[Weighted, Ints]]) -> Weighted:
    """The chosen stretches of each part, copied once."""
    edges = np.cumsum([0, *(len(chosen) for _, chosen in parts)])
    whole = Weighted(*(np.empty((edges[-1], *column.shape[1:]), column.dtype) for column in parts[0][0]))
    for (part, chosen), (first, after) in zip(parts, pairwise(edges), strict=True):
        for column, destination in zip(part, whole, strict=True):
            np.take(column, chosen, axis=0, out=destination[first:after], mode="clip")  # "clip" needs no buffer
    return whole
