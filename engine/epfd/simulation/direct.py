"""``method = "direct"``: S.1586 equation (2) as it is printed, in float64, for every satellite at every step.

It has no screening, interpolation or table, and is there to check the fast method against.
"""

from collections.abc import Iterator

import numpy as np

from epfd.antennas.base import RoundPattern, ShapedPattern
from epfd.arrays import Floats
from epfd.emission.sightings import Sightings
from epfd.orbits.shells import fastest_rate_deg_s
from epfd.simulation.observation import Observation, Sums
from epfd.simulation.study import Constellation, Study

_STATES_AT_ONCE = 500_000
_STEPS_PER_BEAM = 30
_LONGEST_STEP_S = 0.02


def integrate(observation: Observation, constellation: Constellation) -> Sums:
    """The mean over the integration."""
    offsets_s = sample_times_s(observation.study, constellation)
    step_s = observation.study.settings.integration_s / len(offsets_s)
    epfd, silenced_s, visible_s = np.zeros(len(observation.pointings)), np.zeros(len(observation.pointings)), 0.0
    for seen in sightings(observation, constellation, observation.start_s + offsets_s):
        pfd = constellation.source.pfd_w_m2(seen)  # P G_t(theta) / (4 pi d²)
        direction = observation.held(seen.position_m, seen.time_s) / np.sqrt(seen.range2_m2)[:, None]
        visible_s += len(direction) * step_s
        for cell, pointing in enumerate(observation.pointings):
            phi_deg = off_axis_deg(direction, pointing)
            epfd[cell] += np.sum(terms(observation, constellation, seen, pfd, direction, pointing)) / len(offsets_s)
            silenced_s[cell] += np.count_nonzero(phi_deg < constellation.silent_deg) * step_s
    return Sums(epfd, visible_s, silenced_s)


def terms(
    observation: Observation, system: Constellation, seen: Sightings, pfd: Floats, direction: Floats, pointing: Floats
) -> Floats:
    """Each sighting's term of equation (2): its pfd (beam set, n) times G_r(phi), given its held direction."""
    pattern, phi_deg = observation.study.pattern, off_axis_deg(direction, pointing)
    if isinstance(pattern, RoundPattern):
        gain_dbi = pattern.gain_dbi(phi_deg)
    else:
        assert isinstance(pattern, ShapedPattern)
        zenith = observation.held_zenith(seen.time_s)
        gain_dbi = pattern.gain_dbi(*_antenna_angles_deg(direction, pointing, zenith, pattern.upright))
    weight = np.zeros(len(phi_deg))
    for zone in system.zones:
        within = (phi_deg >= zone.inner_deg) & (phi_deg <= zone.outer_deg)
        factor = (
            seen.draws.factors("receive tolerance", zone.tolerance_db)[seen.satellite] if zone.tolerance_db else 1.0
        )
        weight = np.where(within, pfd[zone.beam_set] * factor, weight)
    return np.asarray(weight * 10 ** (gain_dbi / 10))


def off_axis_deg(direction: Floats, pointing: Floats) -> Floats:
    """phi of equation (1), from the chord between unit vectors."""
    return np.asarray(np.degrees(2 * np.arcsin(np.minimum(np.linalg.norm(direction - pointing, axis=-1) / 2, 1.0))))


def sample_times_s(study: Study, constellation: Constellation) -> Floats:
    """The steps; or for continuous time the midpoint rule, with steps far shorter than any crossing of the beam."""
    settings = study.settings
    if settings.time_step_s:
        return np.arange(round(settings.integration_s / settings.time_step_s), dtype=np.float64) * settings.time_step_s
    crossing_s = study.pattern.beamwidth_deg / fastest_rate_deg_s(constellation.fleet.elements)
    count = int(np.ceil(settings.integration_s / min(crossing_s / _STEPS_PER_BEAM, _LONGEST_STEP_S)))
    return (np.arange(count) + 0.5) * (settings.integration_s / count)


def sightings(observation: Observation, constellation: Constellation, times_s: Floats) -> Iterator[Sightings]:
    """The satellites above the horizon, a block of times after another."""
    draws = observation.draws(constellation)
    blocks = min(len(times_s) * len(constellation.fleet) // _STATES_AT_ONCE + 1, len(times_s))
    fleet = constellation.fleet

    def in_sight(block_s: Floats) -> Sightings:
        position, velocity = fleet.states(np.arange(len(fleet)), block_s)
        satellite, step = np.nonzero(observation.study.horizon.shows(position))
        return Sightings(
            fleet.site,
            draws,
            satellite,
            block_s[step],
            position[satellite, step],
            lambda: velocity[satellite, step],
            lambda entries, then_s: fleet.positions(satellite[entries], then_s),
        )

    return map(in_sight, np.array_split(times_s, blocks))


def _antenna_angles_deg(direction: Floats, pointing: Floats, zenith: Floats, upright: bool) -> tuple[Floats, Floats]:
    """Azimuth and elevation in the frame of an antenna whose azimuth axis is level."""
    right = np.cross(pointing, zenith)
    right /= np.linalg.norm(right, axis=1, keepdims=True)
    ahead = np.cross(zenith, right) if upright else pointing
    x, y, z = (np.sum(direction * axis, axis=1) for axis in (ahead, right, np.cross(right, ahead)))
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))
