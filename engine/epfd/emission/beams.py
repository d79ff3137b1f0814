"""Steered beams: each stays on a point on the ground for a dwell, and their powers add."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.antennas.detail.kinds import NODES
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.arrays import Floats, Ints, Singles
from epfd.emission.beam_geometry import any_within, every_beam, in_body, in_turned_antenna, paths, squared_chords
from epfd.emission.earth_cells.layout import verticals
from epfd.emission.sightings import _NEGLIGIBLE, Sightings
from epfd.emission.transmit import Transmitter
from epfd.kernel.beams import Aims, crossing_beams, edges_ahead, sum_beams

_PAIRS_AT_ONCE = 20_000  # of a sighting and a beam, so that they stay in the processor's cache
_SCREENED_AT_ONCE = 200_000  # pairs of a stretch and a beam; few of them need a closer look
_FINEST_DEG = 0.01  # float32 cannot place the station in a narrower feature of the pattern


@dataclass(frozen=True)
class BeamPlan:
    """How a system places its beams and sets their power."""

    count: int
    dwell_s: float
    min_elevation_deg: float
    gso_avoidance_deg: float
    exclusion_radii_m: tuple[float, ...]  # one for each beam set, ascending
    constant_ground_pfd: bool  # the emission is the pfd on each beam's point, and not its power
    transmission: Callable[[Floats], Floats] | None = (
        None  # against elevation in degrees; power control makes up for it
    )


class _Pairs(NamedTuple):
    """Pairs of a sighting and a beam."""

    power: Floats
    where: Floats  # the station's place in the pattern, as ``Detail.hidden`` takes it
    gain: Callable[[], Floats]


class SteeredBeams(Transmitter):
    """The sum over a satellite's beams. A subclass says where they point.

    Sightings come in *groups* with the same beams: the nodes of one stretch, or else single sightings.
    """

    def __init__(self, pattern: Pattern, plan: BeamPlan, *, plain: bool) -> None:
        super().__init__(pattern, plain=plain)
        self.plan, self.dwell_s = plan, plan.dwell_s
        self._axis_gain = 10 ** (float(gain_toward_dbi(pattern, 0.0, 0.0)) / 10)
        simple = isinstance(pattern, RoundPattern) and not (plain or pattern.tolerance_db or plan.transmission)
        self._fits_kernel = simple and pattern.detail.narrowest_deg >= _FINEST_DEG

    @abstractmethod
    def aims(self, seen: Sightings) -> list[Aims]:
        """For each beam set. A later set may differ only in runs that have a beam within its exclusion radius."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        ordinary, *wider = self.aims(seen)
        eirp_of = self._summed_in_kernel if self._fits_kernel else self._summed_by_pairs
        groups = np.arange(len(seen.time_s)).reshape(-1, 1 if seen.hides is None else NODES)
        eirp = np.empty((1 + len(wider), *groups.shape))
        eirp[:] = eirp_of(seen, ordinary, groups)
        for index, aims in enumerate(wider, 1):
            changed = any_within(ordinary, self.plan.exclusion_radii_m[index])[_runs(ordinary, groups)]
            eirp[index, changed] = eirp_of(seen, aims, groups[changed])
        scale = 4 * np.pi / self._axis_gain if self.plan.constant_ground_pfd else 1.0
        return eirp.reshape(len(eirp), groups.size) * (scale * seen.spreading_per_m2)

    def _summed_in_kernel(self, seen: Sightings, aims: Aims, groups: Ints) -> Floats:
        """The sum over beams of power × gain (group, sighting), in float32."""
        sums = sum_beams(self._curve, aims, seen.position_m, groups.ravel(), self.plan.constant_ground_pfd)
        sums = sums.reshape(groups.shape)
        if seen.hides is not None:
            for batch in _batches(aims, groups, _SCREENED_AT_ONCE):
                place, point = crossing_beams(self._edges_ahead, aims, seen.position_m, groups[batch, 0].copy())
                pairs = self._pairs(seen, aims, groups[batch][place], point)
                self._look_for_detail(seen, pairs, place, groups[batch], sums[batch])
        return sums

    def _summed_by_pairs(self, seen: Sightings, aims: Aims, groups: Ints) -> Floats:
        """The same in float64, for any pattern."""
        sums, size = np.zeros(groups.shape), groups.shape[1]
        for batch in _batches(aims, groups, _PAIRS_AT_ONCE // size):
            place, point = every_beam(aims, _runs(aims, groups[batch]))
            if len(place):
                pairs = self._pairs(seen, aims, groups[batch][place], point)
                for k, terms in enumerate((pairs.power * pairs.gain()).reshape(-1, size).T):
                    sums[batch, k] = np.bincount(place, terms, batch.stop - batch.start)
                self._look_for_detail(seen, pairs, place, groups[batch], sums[batch])
        return sums

    def _look_for_detail(self, seen: Sightings, pairs: _Pairs, place: Ints, groups: Ints, sums: Floats) -> None:
        """Mark the stretches on which a feature of the pattern could lie between the nodes."""
        if seen.hides is not None and len(place):
            hidden = self.pattern.detail.hidden(pairs.where)[:, 0] * pairs.power[NODES // 2 :: NODES]
            matters = np.bincount(place, hidden, len(groups)) > _NEGLIGIBLE * sums.min(axis=1)
            seen.hides[groups[matters, 0] // NODES] = True

    def _pairs(self, seen: Sightings, aims: Aims, groups: Ints, points: Ints) -> _Pairs:
        """Each sighting of each group, with the beam on that group's point."""
        pattern, constant = self.pattern, self.plan.constant_ground_pfd
        entry, point = groups.ravel(), np.repeat(points, groups.shape[1])
        station, beam, distance2_m2 = paths(seen.position_m, entry, aims.ground_m, point)
        power = aims.weight[point] * distance2_m2 if constant else aims.weight[point]
        if self.plan.transmission:
            up = np.repeat(verticals(seen.site, aims.ground_m[points]), groups.shape[1], axis=0)
            power /= self.plan.transmission(np.degrees(np.arcsin(np.clip(-np.einsum("ni,ni->n", beam, up), 0, 1))))
        if isinstance(pattern, RoundPattern):
            q = squared_chords(station, beam)
            return _Pairs(power, q, lambda: self.round_gain(q[:, None], seen, entry)[:, 0])
        assert isinstance(pattern, ShapedPattern)
        station, beam = in_body(seen.body_axes, entry, station), in_body(seen.body_axes, entry, beam)
        if not pattern.electronic:
            turned = in_turned_antenna(station, beam)
            return _Pairs(power, turned, lambda: pattern.gain(turned))
        if constant:  # an array loses gain as it steers
            power *= self._axis_gain / pattern.steered_gain(beam, beam)
        return _Pairs(power, station - beam, lambda: pattern.steered_gain(station, beam))

    @cached_property
    def _edges_ahead(self) -> Singles:
        return edges_ahead(self.pattern.detail.grid.first.edges)


def _runs(aims: Aims, groups: Ints) -> Ints:
    return aims.run_of[groups[:, groups.shape[1] // 2]]


def _batches(aims: Aims, groups: Ints, beams: int) -> Iterator[slice]:
    """Ranges of the groups, each with about this many beams in all."""
    filled = np.cumsum((aims.end - aims.begin)[_runs(aims, groups)]) // beams
    return (slice(*ends) for ends in pairwise([0, *(np.flatnonzero(np.diff(filled)) + 1).tolist(), len(groups)]))
