"""Pieces of track so short that five values of a satellite's term give its integral, for one pointing at a time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from epfd.antennas.base import RoundPattern
from epfd.antennas.detail.kinds import Rings
from epfd.arrays import Bools, Floats, Ints
from epfd.emission.sightings import Sightings
from epfd.kernel.arcs import NODES, PARTS, misfit, within
from epfd.kernel.curve import to_q
from epfd.orbits.passes import Stretches
from epfd.simulation.direct.equation import directions, in_antenna_frame, off_axis_deg, terms
from epfd.simulation.observation import Observation
from epfd.simulation.resolution import finest_time_s, receive_detail_deg, shortest_s
from epfd.simulation.study import Constellation

Look = Callable[[Ints, Floats], Sightings]  # the satellites of these tracks, each at its own time

_SHARES = np.array([1, 8, 12, 8, 1]) / 30  # the mean of the quartic through the nodes (Clenshaw and Curtis)
_TOLERANCE = 1e-4  # of a piece's own integral ...
_NEGLIGIBLE = 1e-6  # ... or of the whole one
_SHORTEST_S_PER_DEG = 1e-3  # of the narrowest feature or cone at the station
_PIECES_AT_ONCE = 100_000


class Pieces(NamedTuple):
    """Values (piece, node) at the kernel's ``NODES``."""

    satellite: Ints  # (piece)
    time_s: Floats
    epfd_w_m2: Floats  # the term, for an emission of 0 dB
    off_axis_deg: Floats

    def integrals(self, values: Floats | Bools) -> Floats:
        """Over the time of each piece, of any values (piece, node)."""
        return np.asarray(np.einsum("pn,n->p", values, _SHARES) * (self.time_s[:, -1] - self.time_s[:, 0]))


class _Arriving(NamedTuple):
    """What does not depend on the pointing."""

    stretches: Stretches
    seen: Sightings
    pfd_w_m2: Floats
    direction: Floats


def resolve(
    observation: Observation, system: Constellation, look: Look, in_sight: Stretches
) -> Iterator[tuple[int, Pieces]]:
    """The pieces for each pointing, with its index. The stretches must be short, and each within one dwell."""
    cones_deg = [zone.inner_deg for zone in system.zones if zone.inner_deg > 0]
    cones = Rings.of_steps(cones_deg)
    for_station_s = min([receive_detail_deg(observation.study), *cones_deg]) * _SHORTEST_S_PER_DEG
    least_s = max(min(shortest_s(observation, system) / PARTS, for_station_s), finest_time_s(observation))
    found = np.zeros(len(observation.pointings))

    def arriving(stretches: Stretches) -> _Arriving:
        seen = look(np.repeat(stretches.track, len(NODES)), node_times_s(stretches).ravel())
        seen.hides = np.zeros(len(stretches.track), dtype=bool)
        return _Arriving(stretches, seen, system.source.pfd_w_m2(seen), directions(observation, seen))

    def cut_up(cell: int, first: _Arriving) -> Iterator[Pieces]:
        waiting: list[Stretches] = []
        batch: _Arriving | None = first
        while batch:
            pieces, doubt = _judge(observation, system, cones, batch, observation.pointings[cell])
            duration_s = batch.stretches.end_s - batch.stretches.begin_s
            at_least = found[cell] + np.sum(pieces.epfd_w_m2.min(axis=1) * duration_s)
            rough = (doubt * duration_s > _NEGLIGIBLE * at_least) & (duration_s > least_s)
            pieces = Pieces._make(column[~rough] for column in pieces)
            found[cell] += pieces.integrals(pieces.epfd_w_m2).sum()
            yield pieces
            waiting += _batches(quartered(batch.stretches, rough))
            batch = arriving(waiting.pop()) if waiting else None

    for first in map(arriving, _batches(in_sight)):
        for cell in range(len(observation.pointings)):
            yield from ((cell, pieces) for pieces in cut_up(cell, first))


def node_times_s(stretches: Stretches) -> Floats:
    """(stretch, node)."""
    return within(stretches.begin_s, stretches.end_s, NODES)


def quartered(stretches: Stretches, chosen: Bools) -> Stretches:
    """The chosen stretches, each cut into equal parts."""
    edges_s = within(stretches.begin_s[chosen], stretches.end_s[chosen], np.linspace(-1, 1, PARTS + 1))
    return Stretches(np.repeat(stretches.track[chosen], PARTS), edges_s[:, :-1].ravel(), edges_s[:, 1:].ravel())


def _batches(stretches: Stretches) -> list[Stretches]:
    firsts = range(0, len(stretches.track), _PIECES_AT_ONCE)
    return [Stretches._make(column[first : first + _PIECES_AT_ONCE] for column in stretches) for first in firsts]


def _judge(
    observation: Observation, system: Constellation, cones: Rings, batch: _Arriving, pointing: Floats
) -> tuple[Pieces, Floats]:
    """The batch as pieces, and how far each one's mean term may be wrong."""
    _, seen, pfd, direction = batch
    pattern, shape = observation.study.pattern, (-1, len(NODES))
    epfd = terms(observation, system, seen, pfd, direction, pointing).reshape(shape)
    phi_deg = off_axis_deg(direction, pointing).reshape(shape)
    q = to_q(np.radians(phi_deg))
    where = q if isinstance(pattern, RoundPattern) else in_antenna_frame(observation, seen, direction, pointing)

    share = misfit(epfd)
    doubt = np.where(share > _TOLERANCE, share * epfd.max(axis=1), 0.0)
    doubt += pattern.detail.hidden(where)[:, 0] * pfd.max(axis=0).reshape(shape).max(axis=1)
    silent = phi_deg < system.silent_deg
    assert seen.hides is not None
    doubt[seen.hides | (cones.hidden(q)[:, 0] > 0) | (silent.any(axis=1) & ~silent.all(axis=1))] = np.inf
    return Pieces(seen.satellite[:: len(NODES)], seen.time_s.reshape(shape), epfd, phi_deg), doubt
