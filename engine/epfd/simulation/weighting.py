"""From passes to weighted arcs: stretches so short that quartics hold both the direction and the pfd along them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.emission.sightings import Sightings
from epfd.emission.source import Source
from epfd.kernel.arcs import GAPS, NODES, PARTS, can_cut, cut, error_in_gaps, misfit, within
from epfd.orbits.passes import Stretches, shorten
from epfd.scenario.tables.settings import Simulation
from epfd.simulation.observation import Observation
from epfd.simulation.passes import Passes
from epfd.simulation.study import Constellation

_LONGEST_DEG = 3.0  # a quartic then has the direction to about 3e-8 rad, which serves beams down to ...
_FINEST_BEAM_DEG = 0.01  # ... this width: a 100 m dish at 18 GHz. Its error goes as the fifth power of the length
_MISFIT_TOLERANCE = 3e-3  # of the mean pfd along a stretch: a jump of more than 0.1 dB cannot pass
_HOPELESS_MISFIT = 0.1
_ERROR_TOLERANCE = 3e-3
_SHORTEST_S = 1e-3  # in continuous time a jump in the pfd is located this well
_INSET_S = 1e-6  # keeps a stretch's end nodes on its own side of a change of beams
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
    study, model = observation.study, constellation.source.model
    longest_deg = _LONGEST_DEG * min(study.pattern.beamwidth_deg / _FINEST_BEAM_DEG, 1.0) ** 0.2
    longest_deg = min(longest_deg, model.detail_deg)
    duration_s = passes.in_sight.end_s - passes.in_sight.begin_s
    expected = np.cumsum(120 / longest_deg + duration_s / (model.dwell_s or np.inf)) // _STRETCHES_AT_ONCE
    for batch in np.split(np.arange(len(expected)), np.flatnonzero(np.diff(expected)) + 1):
        stretches = Stretches._make(column[batch] for column in passes.in_sight)
        if model.dwell_s:
            phase_s = model.dwell_phase_s(passes.draws)[passes.tracks.satellite[stretches.track]]
            stretches = _cut_at_dwells(stretches, phase_s, model.dwell_s)
        stretches, samples = _onto_steps(shorten(passes.tracks, stretches, np.radians(longest_deg)), observation)
        if len(samples):
            yield _refine(study.settings, constellation.source, passes, stretches, samples)


def _cut_at_dwells(passes: Stretches, phase_s: Floats, dwell_s: float) -> Stretches:
    first, last = np.floor((passes.begin_s + phase_s) / dwell_s), np.floor((passes.end_s + phase_s) / dwell_s)
    count = (last - first).astype(np.int64) + 1
    of = np.repeat(np.arange(len(count)), count)
    dwell = np.arange(len(of)) + (first - (np.cumsum(count) - count))[of]
    begin_s, end_s = dwell * dwell_s - phase_s[of], (dwell + 1) * dwell_s - phase_s[of]
    return Stretches(passes.track[of], np.maximum(begin_s, passes.begin_s[of]), np.minimum(end_s, passes.end_s[of]))


def _onto_steps(stretches: Stretches, observation: Observation) -> tuple[Stretches, Ints]:
    """Shrink each stretch to its first and last step, and count the steps."""
    track, begin_s, end_s = stretches
    step_s, start_s = observation.study.settings.time_step_s, observation.start_s
    if step_s is None:
        kept = end_s - begin_s > 2 * _INSET_S
        return Stretches(track[kept], begin_s[kept] + _INSET_S, end_s[kept] - _INSET_S), np.zeros_like(track[kept])
    first, after = (np.ceil((edge_s - start_s - _ROUNDING_S) / step_s) for edge_s in (begin_s, end_s))
    kept = after > first
    first, after = first[kept], after[kept]
    samples = (after - first).astype(np.int64)
    return Stretches(track[kept], start_s + first * step_s, start_s + (after - 1) * step_s), samples


def _refine(settings: Simulation, source: Source, passes: Passes, stretches: Stretches, samples: Ints) -> Weighted:
    """Evaluate the pfd at the nodes, and cut up the stretches on which a quartic would miss a jump or a kink."""
    parts: list[tuple[Weighted, Ints]] = []
    while len(samples):
        track, begin_s, end_s = stretches
        seen, pfd = _pfd_at(source, passes, stretches, NODES)
        rough = _is_rough(source, passes, stretches, pfd) | source.model.hides_detail(seen, len(NODES))
        rough &= can_cut(samples) & ((samples > 0) | (end_s - begin_s > _SHORTEST_S))
        share = (samples * settings.time_step_s if settings.time_step_s else end_s - begin_s) / settings.integration_s
        time_s, position_m = seen.time_s.reshape(-1, len(NODES)), seen.position_m.reshape(-1, len(NODES), 3)
        part = Weighted(passes.tracks.satellite[track], samples, share, time_s, position_m, pfd.transpose(1, 0, 2))
        if not rough.any() and not parts:
            return part
        parts.append((part, np.flatnonzero(~rough)))
        begin_s, end_s, samples = cut(begin_s[rough], end_s[rough], samples[rough])
        stretches = Stretches(np.repeat(track[rough], PARTS), begin_s, end_s)
    return _joined(parts)


def _pfd_at(source: Source, passes: Passes, stretches: Stretches, x: Floats) -> tuple[Sightings, Floats]:
    """The pfd (beam set, stretch, x)."""
    seen = passes.sightings(np.repeat(stretches.track, len(x)), within(stretches.begin_s, stretches.end_s, x).ravel())
    return seen, source.pfd_w_m2(seen).reshape(-1, len(stretches.track), len(x))


def _is_rough(source: Source, passes: Passes, stretches: Stretches, pfd: Floats) -> Bools:
    """The nodes alone cannot tell a kink from a smooth lobe. Where it may be either, look between them."""
    suspicion = np.max([misfit(beam_set) for beam_set in pfd], axis=0)
    rough = np.asarray(suspicion > _MISFIT_TOLERANCE)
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
