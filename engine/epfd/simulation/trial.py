"""One trial: a pure function of the study and its index."""

import numpy as np

from epfd.errors import RunError
from epfd.simulation import direct, fast
from epfd.simulation.observation import draw_observation
from epfd.simulation.records import Trial
from epfd.simulation.study import Study


def run_trial(study: Study, index: int) -> Trial:
    """The mean of S.1586 equation (2) over one integration, for every system in every cell."""
    observation = draw_observation(study, index)
    method = direct if study.settings.method == "direct" else fast
    weight, systems = study.header.cells.weight[observation.observable], len(study.constellations)
    epfd_w_m2 = np.full((systems, len(study.header.cells)), np.nan)
    visible_s, silenced_s = np.zeros(systems), np.zeros(systems)
    for row, constellation in enumerate(study.constellations):
        sums = method.integrate(observation, constellation)
        if not np.isfinite(sums.epfd_w_m2).all():  # in a result, NaN would pass for "not observable"
            raise RunError(f"trial {index} gave a value that is not finite for systems.{constellation.name}")
        epfd_w_m2[row, observation.observable] = constellation.source.scale * sums.epfd_w_m2
        visible_s[row] = sums.visible_s
        silenced_s[row] = np.average(sums.silenced_s, weights=weight) if len(weight) else 0.0
    pointing = observation.longitude_deg, observation.latitude_deg
    return Trial(index, observation.start_s, *pointing, epfd_w_m2, visible_s, silenced_s)
