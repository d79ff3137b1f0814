"""The emission of satellites whose beams serve Earth cells."""

from weakref import WeakKeyDictionary

import numpy as np

from epfd.antennas.base import Pattern
from epfd.arrays import Floats, Ints
from epfd.emission.beam_geometry import find_dwells
from epfd.emission.beams import BeamPlan, SteeredBeams
from epfd.emission.draws import Draws
from epfd.emission.earth_cells.schedule import Dwell, Network, Schedule
from epfd.emission.earth_cells.service import Service
from epfd.emission.sightings import Sightings
from epfd.kernel.beams import Aims

_ROUNDING_S = 2e-7  # a step that rounding puts just before a dwell belongs to that dwell

_schedules: WeakKeyDictionary[Draws, Schedule] = WeakKeyDictionary()  # each lives as long as its trial


class CellBeams(SteeredBeams):
    """All beams are assigned together at every multiple of the dwell, and then stay on their cells."""

    def __init__(self, pattern: Pattern, plan: BeamPlan, network: Network, shares: Floats, *, plain: bool) -> None:
        """``shares`` (colour) is the part of the emission in the band that comes from the channels of each colour."""
        super().__init__(pattern, plan, plain=plain)
        self.network, self.cells, self._shares = network, network.cells, shares

    def dwell_phase_s(self, draws: Draws) -> Floats:
        return np.zeros(len(self.network.fleet))

    def aims(self, seen: Sightings) -> list[Aims]:
        """In the outer cone, a satellite switches off its beams within the wider exclusion zone."""
        schedule, phase_s = self._schedule(seen.draws), self.dwell_phase_s(seen.draws) + _ROUNDING_S
        run_of, first, dwell = find_dwells(seen.satellite, seen.time_s, phase_s, self.plan.dwell_s)
        begin, end = schedule.find(seen.satellite[first], dwell)
        weight = self._shares[self.colours(seen.draws)]
        weights = [weight, *(weight * (self.cells.distance_m >= radius) for radius in self.plan.exclusion_radii_m[1:])]
        return [Aims(run_of, begin, end, schedule.cell, self.cells.position_m, each) for each in weights]

    def colours(self, draws: Draws) -> Ints:
        """The colour of each cell. That of the station's own cell is drawn for each trial."""
        return (self.cells.colour + int(draws.key("colour")) % len(self._shares)) % len(self._shares)

    def dwell_at(self, draws: Draws, time_s: float) -> Dwell:
        """The assignment that is in force at this time."""
        number = self._dwell_number(time_s)
        return next(self.network.dwells(draws.key("earth cells"), number, number + 1))

    def service(self, draws: Draws, start_s: float, duration_s: float) -> Service:
        """The means over an integration. Each dwell counts by the time that it has in the integration."""
        first = self._dwell_number(start_s)
        after = max(self._dwell_number(start_s + duration_s - 2 * _ROUNDING_S), first) + 1
        edges_s = [start_s, *np.arange(first + 1, after) * self.plan.dwell_s, start_s + duration_s]
        means = np.average(self._schedule(draws).tallies(first, after), axis=0, weights=np.diff(edges_s))
        return Service(float(np.count_nonzero(self.cells.counted)), *means.tolist())

    def _dwell_number(self, time_s: float) -> int:
        return int((time_s + _ROUNDING_S) // self.plan.dwell_s)

    def _schedule(self, draws: Draws) -> Schedule:
        if draws not in _schedules:
            _schedules[draws] = Schedule(self.network, draws.key("earth cells"))
        return _schedules[draws]
