"""One satellite's term of the epfd at 0 dBi (S.1586 equation 2): P G_t(theta) G_r(phi) / (4 pi d²)."""

import numpy as np

from epfd.antennas.base import RoundPattern, ShapedPattern
from epfd.antennas.forms.shaped import angles_deg
from epfd.arrays import Floats
from epfd.emission.sightings import Sightings
from epfd.simulation.observation import Observation
from epfd.simulation.study import Constellation


def terms(
    observation: Observation, system: Constellation, seen: Sightings, pfd: Floats, direction: Floats, pointing: Floats
) -> Floats:
    """Each sighting's pfd (beam set, n) times G_r(phi), given its direction in the held frame."""
    pattern, phi_deg = observation.study.pattern, off_axis_deg(direction, pointing)
    if isinstance(pattern, RoundPattern):
        gain_dbi = pattern.gain_dbi(phi_deg)
    else:
        assert isinstance(pattern, ShapedPattern)
        gain_dbi = pattern.gain_dbi(*angles_deg(in_antenna_frame(observation, seen, direction, pointing)))
    weight = np.zeros(len(phi_deg))
    for zone in system.zones:
        within = (phi_deg >= zone.inner_deg) & (phi_deg <= zone.outer_deg)
        factor = (
            seen.draws.factors("receive tolerance", zone.tolerance_db)[seen.satellite] if zone.tolerance_db else 1.0
        )
        weight = np.where(within, pfd[zone.beam_set] * factor, weight)
    return np.asarray(weight * 10 ** (gain_dbi / 10))


def directions(observation: Observation, seen: Sightings) -> Floats:
    """Unit vectors (n, xyz) toward the satellites, in the held frame."""
    return observation.held(seen.position_m, seen.time_s) / np.sqrt(seen.range2_m2)[:, None]


def off_axis_deg(direction: Floats, pointing: Floats) -> Floats:
    """The angle phi, from the chord between unit vectors."""
    return np.asarray(np.degrees(2 * np.arcsin(np.minimum(np.linalg.norm(direction - pointing, axis=-1) / 2, 1.0))))


def in_antenna_frame(observation: Observation, seen: Sightings, direction: Floats, pointing: Floats) -> Floats:
    """The directions along the axes of a station antenna that is not round: ahead, left (horizontal) and up."""
    pattern, zenith = observation.study.pattern, observation.held_zenith(seen.time_s)
    assert isinstance(pattern, ShapedPattern)
    left = np.cross(zenith, pointing)
    left /= np.linalg.norm(left, axis=1, keepdims=True)
    ahead = np.cross(left, zenith) if pattern.upright else pointing
    return np.column_stack([np.sum(direction * axis, axis=1) for axis in (ahead, left, np.cross(ahead, left))])
