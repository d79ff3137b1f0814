"""The assignments of one trial. Each dwell is assigned once, when it is first asked for."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Bools, Floats, Ints
from epfd.constants import EARTH_RATE_RAD_S
from epfd.emission.earth_cells.assignment import Assignment, Rules, assign
from epfd.emission.earth_cells.layout import EarthCells
from epfd.emission.earth_cells.reach import Reach
from epfd.jit import compiled
from epfd.orbits.fleet import Fleet
from epfd.vectors import dot, row

_SCREENED_S = 240.0  # one screening of the fleet serves the dwells of this much time
_STATES_AT_ONCE = 1_000_000
_ROUGH_RAD = np.radians(0.5)  # the error of a rough state
_ESCAPE_SPEED_M_S = 11_200.0


class Dwell(NamedTuple):
    """One dwell's assignment, and the satellites that took part."""

    satellite: Ints  # ascending
    position_m: Floats  # (satellite, xyz), as the dwell begins
    may_rise: Bools  # ``beams.cell`` lists the cells of these satellites only
    beams: Assignment


@dataclass(frozen=True, eq=False)
class Network:
    """A fleet, the cells that it serves, and the rules by which it does so."""

    fleet: Fleet
    cells: EarthCells
    rules: Rules
    reach: Reach
    dwell_s: float
    extent_rad: float  # no cell is farther from the station, as seen from the Earth's centre

    def dwells(self, key: np.uint64, first: int, after: int) -> Iterator[Dwell]:
        """Assign the dwells from ``first`` up to ``after``, with the random numbers of this key."""
        at_once = max(int(min(_SCREENED_S / self.dwell_s, _STATES_AT_ONCE / len(self.fleet))), 1)
        for start in range(first, after, at_once):
            numbers = np.arange(start, min(start + at_once, after))
            times_s = numbers.astype(float) * self.dwell_s
            satellite = self._nearby(times_s[0], times_s[-1])
            positions_m, rising = self._positions_m(satellite, times_s)
            for number, position_m, may_rise in zip(numbers.tolist(), positions_m, rising, strict=True):
                beams = assign(self.cells, self.rules, position_m, satellite, may_rise, key, number)
                yield Dwell(satellite, position_m, may_rise, beams)

    def _positions_m(self, satellite: Ints, times_s: Floats) -> tuple[Floats, Bools]:
        """Local positions (time, satellite, xyz), and whether each may be in sight at some time of that dwell."""
        fleet, site = self.fleet, self.fleet.site
        teme_m = (
            fleet.propagator.quick_positions(satellite, times_s) if len(satellite) else np.empty((0, len(times_s), 3))
        )
        first_s, last_s = fleet.lifetimes.first_s[satellite, None], fleet.lifetimes.last_s[satellite, None]
        teme_m[(times_s < first_s) | (times_s > last_s)] = np.nan
        return _to_local(np.ascontiguousarray(teme_m), site.rotation(times_s), site.centre_m, self.dwell_s)

    def _nearby(self, first_s: float, last_s: float) -> Ints:
        """The satellites that may reach a cell between these times, or be in the station's sight."""
        fleet, reach, middle_s = self.fleet, self.reach, (first_s + last_s) / 2
        limit = max(self.extent_rad + reach.footprint, reach.in_sight) + reach.rate * (last_s - middle_s) + _ROUGH_RAD
        position_m = fleet.propagator.rough_states(middle_s)[0]
        station = -fleet.site.centre_m @ fleet.site.rotation(np.array([middle_s]))[0] / fleet.site.radius_m
        radius_m = np.sqrt(np.einsum("si,si->s", position_m, position_m))
        far = np.einsum("si,i->s", position_m, station) < np.cos(min(limit, np.pi)) * radius_m
        return np.flatnonzero(~far | fleet.lifetimes.erratic)


@compiled
def _to_local(teme_m: Floats, rotation: Floats, centre_m: Floats, dwell_s: float) -> tuple[Floats, Bools]:
    local_m = np.empty((len(rotation), len(teme_m), 3))
    may_rise = np.empty((len(rotation), len(teme_m)), dtype=np.bool_)
    for time in range(len(rotation)):
        turn = rotation[time]
        for k in range(len(teme_m)):
            teme = teme_m[k, time, 0], teme_m[k, time, 1], teme_m[k, time, 2]
            for axis in range(3):
                local_m[time, k, axis] = dot(row(turn, axis), teme) + centre_m[axis]
            most_speed_m_s = _ESCAPE_SPEED_M_S + EARTH_RATE_RAD_S * np.sqrt(dot(teme, teme))
            may_rise[time, k] = local_m[time, k, 2] > -most_speed_m_s * dwell_s
    return local_m, may_rise


class Schedule:
    """The cells of each satellite that may be in sight, for a run of dwells that grows as needed."""

    def __init__(self, network: Network, key: np.uint64) -> None:
        self._network, self._key = network, key
        self._first = self._after = 0
        self._rows = np.empty(0, dtype=np.int64)  # ascending: dwell × the fleet's size + satellite
        self._edges = np.zeros(1, dtype=np.int64)  # row k has the cells from edge k up to edge k + 1
        self._tallies = np.empty((0, 4))
        self.cell = np.empty(0, dtype=np.int32)

    def find(self, satellite: Ints, dwell: Ints) -> tuple[Ints, Ints]:
        """Where the cells of each satellite in its own dwell begin and end in ``cell``."""
        if len(dwell):
            self._cover(int(dwell.min()), int(dwell.max()) + 1)
        wanted = dwell * len(self._network.fleet) + satellite
        return self._edges[np.searchsorted(self._rows, wanted)], self._edges[np.searchsorted(self._rows, wanted + 1)]

    def tallies(self, first: int, after: int) -> Floats:
        """(dwell, 4): the cells in use, those unserved, the satellites in sight, and their beams."""
        self._cover(first, after)
        return self._tallies[first - self._first : after - self._first]

    def _cover(self, first: int, after: int) -> None:
        if self._first == self._after:
            self._first = self._after = first
        if self._first <= first and after <= self._after:
            return
        parts = [
            *self._parts(first, self._first),
            (self._rows, np.diff(self._edges), self.cell, self._tallies),
            *self._parts(self._after, after),
        ]
        self._rows, load, self.cell, self._tallies = (np.concatenate(column) for column in zip(*parts, strict=True))
        self._edges = np.concatenate([[0], np.cumsum(load)])
        self._first, self._after = min(first, self._first), max(after, self._after)

    def _parts(self, first: int, after: int) -> Iterator[tuple[Ints, Ints, NDArray[np.int32], Floats]]:
        network = self._network
        for number, (satellite, position_m, may_rise, beams) in enumerate(
            network.dwells(self._key, first, after), first
        ):
            in_use, in_sight = beams.in_use & network.cells.counted, position_m[:, 2] > 0
            counts = [np.count_nonzero(each) for each in (in_use, in_use & ~beams.served, in_sight)]
            tally = np.array([[*counts, beams.load[in_sight].sum()]], dtype=float)
            yield number * len(network.fleet) + satellite[may_rise], beams.load[may_rise], beams.cell, tally
