"""Satellites in sight at given moments, and the angles that emission models ask for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from epfd.antennas.detail.kinds import NODES, Detail
from epfd.arrays import Bools, Floats, Ints
from epfd.emission.draws import Draws
from epfd.jit import compiled, inlined
from epfd.orbits.frames import Site
from epfd.vectors import Vector, cross, dot, plus, row, unit

_NEGLIGIBLE = 2e-3  # of a satellite's own emission: a feature smaller than this may stay between the nodes


@dataclass(eq=False)
class Sightings:
    """One entry for each satellite and moment, a satellite's together and in order. Vectors are in the local frame."""

    site: Site
    draws: Draws
    satellite: Ints
    time_s: Floats
    position_m: Floats  # (n, xyz), from the station
    velocity_m_s: Callable[[], Floats]  # (n, xyz), inertial; few models need it
    position_then_m: Callable[[Ints, Floats], Floats]  # where the satellites of the given entries are at other times
    hides: Bools | None = None  # (stretch), if the entries are the nodes of stretches: ``look_for`` fills it in

    def look_for(
        self,
        detail: Detail,
        where: Floats,
        total: Floats,
        power: Floats | None = None,
        entries: Ints | slice = slice(None),
    ) -> None:
        """Mark the stretches on which a feature could lie between the nodes. Call it after each look-up of a gain.

        ``where`` is what ``Detail.hidden`` takes. ``total`` (entry) is the gain or, for several beams, the sum of
        ``power`` (entry, beam) times the gain. ``entries`` must be whole stretches.
        """
        if self.hides is None or not len(total):
            return
        hidden = detail.hidden(where, 1 if power is None else power.shape[1])
        if hidden.any():
            unseen = hidden[:, 0] if power is None else np.einsum("sb,sb->s", hidden, power[NODES // 2 :: NODES])
            stretch = np.arange(len(self.time_s))[entries][::NODES] // NODES
            self.hides[stretch[unseen > _NEGLIGIBLE * total.reshape(-1, NODES).min(axis=1)]] = True

    @cached_property
    def range2_m2(self) -> Floats:
        """d² of S.1586 equation (1)."""
        return _squared_lengths(self.position_m)

    @property
    def spreading_per_m2(self) -> Floats:
        """1 / (4 pi d²)."""
        return 1 / (4 * np.pi) / self.range2_m2

    @property
    def elevation_deg(self) -> Floats:
        """Of the satellite, at the station."""
        return np.degrees(np.arcsin(np.minimum(self.position_m[:, 2] / np.sqrt(self.range2_m2), 1.0)))

    @property
    def off_zenith_q(self) -> Floats:
        """The squared chord, at the station, between the zenith and the satellite."""
        return _off_zenith_q(self.position_m)

    @cached_property
    def off_nadir_q(self) -> Floats:
        """The squared chord, at the satellite, between the Earth's centre and the station."""
        return _off_nadir_q(self.position_m, self.site.centre_m)

    @cached_property
    def body_axes(self) -> Floats:
        """The frame (n, axis, xyz) of an antenna that points at nadir, with azimuth 90° ahead along the track."""
        return _body_axes(self.position_m, self.velocity_m_s(), self.site.centre_m)

    @property
    def station_in_body(self) -> Floats:
        """Unit vectors (n, xyz) toward the station, in that frame."""
        return _station_in_body(self.position_m, self.velocity_m_s(), self.site.centre_m)


def angle_deg(q: Floats) -> Floats:
    """The angle of a squared chord."""
    return np.asarray(np.degrees(2 * np.arcsin(np.minimum(np.sqrt(q) / 2, 1.0))))


@compiled
def _squared_lengths(vectors: Floats) -> Floats:
    squares = np.empty(len(vectors))
    for k in range(len(vectors)):
        squares[k] = dot(row(vectors, k), row(vectors, k))
    return squares


@compiled
def _off_zenith_q(position_m: Floats) -> Floats:
    q = np.empty(len(position_m))
    for k in range(len(position_m)):
        east, north, up = unit(row(position_m, k))
        q[k] = east * east + north * north + (1 - up) * (1 - up)
    return q


@compiled
def _off_nadir_q(position_m: Floats, centre_m: Floats) -> Floats:
    q, centre = np.empty(len(position_m)), (centre_m[0], centre_m[1], centre_m[2])
    for k in range(len(position_m)):
        chord = plus(unit(plus(centre, -1.0, row(position_m, k))), 1.0, unit(row(position_m, k)))
        q[k] = dot(chord, chord)
    return q


@inlined
def _frame(position_m: Vector, velocity_m_s: Vector, centre_m: Floats) -> tuple[Vector, Vector, Vector]:
    nadir = unit(plus((centre_m[0], centre_m[1], centre_m[2]), -1.0, position_m))
    normal = unit(cross(velocity_m_s, nadir))
    return nadir, cross(normal, nadir), normal


@compiled
def _body_axes(position_m: Floats, velocity_m_s: Floats, centre_m: Floats) -> Floats:
    axes = np.empty((len(position_m), 3, 3))
    for k in range(len(position_m)):
        for axis, vector in enumerate(_frame(row(position_m, k), row(velocity_m_s, k), centre_m)):
            axes[k, axis, 0], axes[k, axis, 1], axes[k, axis, 2] = vector
    return axes


@compiled
def _station_in_body(position_m: Floats, velocity_m_s: Floats, centre_m: Floats) -> Floats:
    direction = np.empty(3 * len(position_m))
    position, velocity = position_m.ravel(), velocity_m_s.ravel()  # a stride known at compile time vectorises
    for k in range(len(position_m)):
        here = position[3 * k], position[3 * k + 1], position[3 * k + 2]
        x, y, z = _frame(here, (velocity[3 * k], velocity[3 * k + 1], velocity[3 * k + 2]), centre_m)
        away = unit(here)
        direction[3 * k], direction[3 * k + 1], direction[3 * k + 2] = -dot(away, x), -dot(away, y), -dot(away, z)
    return direction.reshape(-1, 3)
