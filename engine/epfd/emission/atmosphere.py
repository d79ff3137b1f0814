"""The share of a satellite's power that passes through the atmosphere."""

import numpy as np
from numpy.polynomial import Chebyshev

from epfd.arrays import Floats
from epfd.emission.atmosphere_paths import Attenuation
from epfd.emission.sightings import Sightings
from epfd.jit import compiled

MOST_EXTRA_DB = 200.0  # over the zenith's attenuation; with more, the sum in single precision would underflow

_STEPS = 4096  # of the look-up table, from the horizon to the zenith
_HORIZON_SINE = 0.03  # below about this sine of the elevation, the Earth's curvature limits the air mass
_DEGREE = 12


class Transmission:
    """It is relative to the zenith, so that the sum stays in range however opaque the air is.

    The stored attenuations are joined by one smooth curve, because the fast method cuts a track at every kink.
    """

    def __init__(self, attenuation: Attenuation) -> None:
        elevation_deg, path_db = np.array(attenuation).T
        self.zenith_db = float(path_db[-1])
        sine = np.sin(np.radians(elevation_deg))
        log_air_mass = Chebyshev.fit(np.log(sine + _HORIZON_SINE), np.log(path_db / self.zenith_db), _DEGREE)
        air_mass = np.exp(log_air_mass(np.log(np.arange(_STEPS + 2) / _STEPS + _HORIZON_SINE)))
        self._log_ratio = np.minimum(self.zenith_db * (air_mass - 1), MOST_EXTRA_DB) * (-np.log(10) / 10)

    def __call__(self, elevation_deg: Floats) -> Floats:
        """At these elevations, in an array of any shape."""
        steps = np.sin(np.radians(elevation_deg)) * _STEPS
        return np.asarray(np.exp(np.interp(steps, np.arange(len(self._log_ratio)), self._log_ratio)))

    def toward(self, seen: Sightings) -> Floats:
        """The same, on the path from each satellite to the station."""
        ratio = _looked_up(self._log_ratio, seen.position_m, seen.range2_m2)
        return np.exp(ratio, out=ratio)


@compiled
def _looked_up(table: Floats, position_m: Floats, range2_m2: Floats) -> Floats:
    found = np.empty(len(range2_m2))
    for k in range(len(found)):  # a loop of its own, which vectorises
        steps = _STEPS * position_m[k, 2] / np.sqrt(range2_m2[k])
        found[k] = min(steps, _STEPS) if steps > 0 else 0.0
    for k in range(len(found)):
        step = np.uint32(found[k])
        found[k] = table[step] + (found[k] - step) * (table[step + np.uint32(1)] - table[step])
    return found
