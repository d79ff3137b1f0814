"""One trial. It depends on the study and on its own index, and on nothing else."""

import numpy as np

from epfd.errors import RunError
from epfd.simulation import direct, fast
from epfd.simulation.observation import draw_observation
from epfd.simulation.records import Trial
from epfd.simulation.service import service_of
from epfd.simulation.short_term.recorder import Recorder
from epfd.simulation.study import Study


def run_trial(study: Study, index: int) -> Trial:
    """The mean epfd at 0 dBi over one integration, for every system in every sky cell, and the other records."""
    observation = draw_observation(study, index)
    recorder = Recorder(observation) if study.header.has_short_term else None
    weight, systems = study.header.cells.weight[observation.observable], len(study.constellations)
    epfd_w_m2 = np.full((systems, len(study.header.cells)), np.nan)
    visible_s, silenced_s = np.zeros(systems), np.zeros(systems)
    service = np.array([service_of(observation, constellation) for constellation in study.constellations])
    for row, constellation in enumerate(study.constellations):
        if study.settings.method == "direct":
            sums = direct.integrate(observation, constellation)
        else:
            sums = fast.integrate(observation, constellation, recorder.keeper(constellation) if recorder else None)
        if not np.isfinite(sums.epfd_w_m2).all():  # in a result, NaN would pass for "not observable"
            raise RunError(f"trial {index} gave a value that is not finite for systems.{constellation.name}")
        epfd_w_m2[row, observation.observable] = constellation.source.scale * sums.epfd_w_m2
        visible_s[row] = sums.visible_s
        silenced_s[row] = np.average(sums.silenced_s, weights=weight) if len(weight) else 0.0
    pointing = observation.longitude_deg, observation.latitude_deg
    short_term = recorder.curves() if recorder else None
    return Trial(index, observation.start_s, *pointing, epfd_w_m2, visible_s, silenced_s, service, short_term)
