"""The direct method with a time step: every satellite at every step."""

from collections.abc import Iterator

import numpy as np

from epfd.arrays import Floats
from epfd.emission.sightings import Sightings
from epfd.orbits.shells import fastest_rate_deg_s
from epfd.simulation.direct.equation import directions, off_axis_deg, terms
from epfd.simulation.observation import Observation, Sums
from epfd.simulation.resolution import receive_detail_deg
from epfd.simulation.study import Constellation, Study

_STATES_AT_ONCE = 500_000
_STEPS_PER_BEAM = 30
_LONGEST_STEP_S = 0.02
_MOST_STEPS = 5_000_000  # for the features of masks and tables


def integrate(observation: Observation, constellation: Constellation) -> Sums:
    """The mean over the integration."""
    offsets_s = sample_times_s(observation.study, constellation)
    step_s = observation.study.settings.integration_s / len(offsets_s)
    epfd, silenced_s, visible_s = np.zeros(len(observation.pointings)), np.zeros(len(observation.pointings)), 0.0
    for seen in sightings(observation, constellation, observation.start_s + offsets_s):
        pfd = constellation.source.pfd_w_m2(seen)  # P G_t(theta) / (4 pi d²)
        direction = directions(observation, seen)
        visible_s += len(direction) * step_s
        for cell, pointing in enumerate(observation.pointings):
            phi_deg = off_axis_deg(direction, pointing)
            epfd[cell] += np.sum(terms(observation, constellation, seen, pfd, direction, pointing)) / len(offsets_s)
            silenced_s[cell] += np.count_nonzero(phi_deg < constellation.silent_deg) * step_s
    return Sums(epfd, visible_s, silenced_s)


def sample_times_s(study: Study, constellation: Constellation) -> Floats:
    """The steps. For continuous time they are the middles of equal steps that resolve the narrowest feature."""
    settings = study.settings
    if settings.time_step_s:
        return np.arange(round(settings.integration_s / settings.time_step_s), dtype=np.float64) * settings.time_step_s
    steps_deg = _STEPS_PER_BEAM * settings.integration_s * fastest_rate_deg_s(constellation.fleet.elements)
    narrowest_deg = min(receive_detail_deg(study), constellation.source.model.narrowest_deg)
    for_beam, for_features = steps_deg / study.pattern.beamwidth_deg, min(steps_deg / narrowest_deg, _MOST_STEPS)
    count = int(np.ceil(max(for_beam, for_features, settings.integration_s / _LONGEST_STEP_S)))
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
