"""``method = "direct"``: the epfd at 0 dBi as S.1586 prints it, in float64, for every satellite.

It has no screening, fitted track or tabulated gain, and is there to check the fast method against. ``equation`` is one
satellite's term. ``stepped`` adds the terms at each time step. ``continuous`` integrates them over short ``pieces``.
"""

from epfd.simulation.direct import continuous, stepped
from epfd.simulation.direct.equation import off_axis_deg, terms
from epfd.simulation.direct.stepped import sample_times_s, sightings
from epfd.simulation.observation import Observation, Sums
from epfd.simulation.study import Constellation

__all__ = ["integrate", "off_axis_deg", "sample_times_s", "sightings", "terms"]


def integrate(observation: Observation, constellation: Constellation) -> Sums:
    """The mean over the integration."""
    method = stepped.integrate if observation.study.settings.time_step_s else continuous.integrate
    return method(observation, constellation)
