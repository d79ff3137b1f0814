"""The epfd of one pointing through one integration, and each satellite's part in its mean."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.orbits.passes import Stretches, shorten
from epfd.simulation.direct import sample_times_s
from epfd.simulation.direct.equation import directions, off_axis_deg, terms
from epfd.simulation.direct.pieces import Pieces, resolve
from epfd.simulation.observation import Observation
from epfd.simulation.passes import Passes, find_passes
from epfd.simulation.resolution import cut_at_dwells
from epfd.simulation.study import Constellation

_SIGHTINGS_AT_ONCE = 500_000
_ROUNDING_S = 2e-7  # a time that rounding puts just outside a pass still belongs to it
_STEP_S = 1.0  # in continuous time there is a value this often, and there are more in each event
_EVENT_SHARE = 0.05  # an event is a quick change of one satellite's term by this share of the epfd
_MOST_EVENTS = 4000
_AROUND_JUMP_S = np.array([-3e-6, -3e-6, 1e-6, 1e-6, 1e-6])  # just outside a pass or a dwell, and just inside it
_LONGEST_RAD = np.radians(2.0)


class Parts(NamedTuple):
    """For each satellite of one system."""

    mean_w_m2: Floats
    closest_deg: Floats  # to the pointing
    closest_s: Floats

    def add(self, satellite: Ints, part_w_m2: Floats, angle_deg: Floats, time_s: Floats) -> None:
        """Count these parts of the mean, and these approaches to the pointing."""
        np.add.at(self.mean_w_m2, satellite, part_w_m2)
        np.minimum.at(self.closest_deg, satellite, angle_deg)
        closest = angle_deg == self.closest_deg[satellite]
        self.closest_s[satellite[closest]] = time_s[closest]


class Timeline:
    """For an observation with one pointing. Values are the epfd at 0 dBi, and times count from the trial's start.

    With a time step, the times are the steps. In continuous time the means come from the same pieces as those of the
    direct method, and the times include the nodes of the pieces in which the epfd changes quickly.
    """

    def __init__(self, observation: Observation) -> None:
        self._observation, study = observation, observation.study
        self._passes = {system: list(find_passes(observation, system)) for system in study.constellations}
        self.parts = {system: Parts(*np.tile([[0.0], [np.inf], [0.0]], len(system.fleet))) for system in self._passes}
        self.time_s = self._add_steps() if study.settings.time_step_s else self._add_pieces()

    def epfd_w_m2(self, only: tuple[Constellation, int] | None = None) -> Floats:
        """At each of ``time_s``: of all satellites, or of one satellite of one system."""
        return self._sum(self.time_s, only)

    def _add_steps(self) -> Floats:
        study = self._observation.study
        time_s = sample_times_s(study, study.constellations[0])
        for system, parts in self.parts.items():
            for moment, satellite, epfd, angle_deg in self._at_times(system, time_s):
                parts.add(satellite, epfd / len(time_s), angle_deg, time_s[moment])
        return time_s

    def _add_pieces(self) -> Floats:
        duration_s = self._observation.study.settings.integration_s
        count = int(np.ceil(duration_s / _STEP_S))
        even_s = (np.arange(count) + 0.5) * duration_s / count
        background, events = self._sum(even_s), np.empty((0, 6))
        for system, batches in self._passes.items():
            for passes in batches:
                for size, time_s in self._changes(system, passes):
                    usual = np.minimum(*(np.interp(time_s[:, 2] + side, even_s, background) for side in (-1, 1)))
                    events = np.concatenate([events, np.column_stack([size, time_s])[size > _EVENT_SHARE * usual]])
                    events = events[np.argsort(-events[:, 0])[:_MOST_EVENTS]]
        return np.union1d(even_s, np.clip(np.round(events[:, 1:], 9), 0, duration_s - 1e-6))

    def _changes(self, system: Constellation, passes: Passes) -> Iterator[tuple[Floats, Floats]]:
        """Add the passes to the means. Give the size of each quick change of a term, and five times that show it."""
        observation, tracks = self._observation, passes.tracks
        dwells = cut_at_dwells(passes.in_sight, tracks.satellite, system, passes.draws, stepped=False)
        for edge_s, inward in ((dwells.begin_s, 1), (dwells.end_s, -1)):
            if len(edge_s):
                size = self._terms(system, passes, dwells.track, edge_s)[1]
                yield size, edge_s[:, None] - observation.start_s + inward * _AROUND_JUMP_S
        for _, pieces in resolve(observation, system, passes.sightings, shorten(tracks, dwells, _LONGEST_RAD)):
            epfd, time_s = system.source.scale * pieces.epfd_w_m2, pieces.time_s - observation.start_s
            mean = pieces.integrals(epfd) / observation.study.settings.integration_s
            self.parts[system].add(pieces.satellite, mean, *_closest(pieces, observation.start_s))
            quick = time_s[:, -1] - time_s[:, 0] < 3 * _STEP_S
            yield np.ptp(epfd[quick], axis=1), time_s[quick]

    def _sum(self, time_s: Floats, only: tuple[Constellation, int] | None = None) -> Floats:
        total = np.zeros(len(time_s))
        for system in only[:1] if only else self._passes:
            for moment, _, epfd, _ in self._at_times(system, time_s, only[1] if only else None):
                total += np.bincount(moment, epfd, len(time_s))
        return total

    def _at_times(
        self, system: Constellation, time_s: Floats, satellite: int | None = None
    ) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
        """For the satellites in sight at ascending times: the index of the time, and what ``_terms`` gives."""
        start_s = self._observation.start_s
        for passes in self._passes[system]:
            own = slice(None) if satellite is None else passes.tracks.satellite[passes.in_sight.track] == satellite
            track, begin_s, end_s = Stretches._make(column[own] for column in passes.in_sight)
            first, after = (np.searchsorted(time_s, edge_s - start_s - _ROUNDING_S) for edge_s in (begin_s, end_s))
            groups = np.cumsum(after - first) // _SIGHTINGS_AT_ONCE
            for group in np.unique(groups[after > first]):
                chosen = groups == group
                moment = np.concatenate([np.arange(a, b) for a, b in zip(first[chosen], after[chosen], strict=True)])
                tracks = np.repeat(track[chosen], (after - first)[chosen])
                yield moment, *self._terms(system, passes, tracks, start_s + time_s[moment])

    def _terms(self, system: Constellation, passes: Passes, track: Ints, time_s: Floats) -> tuple[Ints, Floats, Floats]:
        """The satellite, its term, and its angle from the pointing."""
        seen, pointing = passes.sightings(track, time_s), self._observation.pointings[0]
        direction, pfd = directions(self._observation, seen), system.source.scale * system.source.pfd_w_m2(seen)
        epfd = terms(self._observation, system, seen, pfd, direction, pointing)
        return seen.satellite, epfd, off_axis_deg(direction, pointing)


def _closest(pieces: Pieces, start_s: float) -> tuple[Floats, Floats]:
    """The least angle from the pointing on each piece, and its time. The angle's square is close to a parabola."""
    before, middle, after = pieces.off_axis_deg[:, ::2].T ** 2
    slope, bend = (after - before) / 2, (after + before) / 2 - middle
    x = np.clip(-slope / (2 * np.maximum(bend, 1e-30)), -1, 1)
    time_s = pieces.time_s[:, 2] - start_s + x * (pieces.time_s[:, -1] - pieces.time_s[:, 0]) / 2
    return np.sqrt(np.maximum(middle + x * (slope + x * bend), 0)), time_s
