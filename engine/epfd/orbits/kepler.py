"""Keplerian orbits with the secular drift of J2."""

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import DAY_S, EARTH_J2, EARTH_RADIUS_M
from epfd.jit import compiled
from epfd.orbits.elements import Elements
from epfd.orbits.shells import semi_major_axis_m


class Kepler:
    """A ``Propagator`` that never fails."""

    def __init__(self, elements: Elements, start_us: int) -> None:
        a, e, i = semi_major_axis_m(elements), elements.eccentricity, np.radians(elements.inclination_deg)
        q = 1.5 * EARTH_J2 * (EARTH_RADIUS_M / (a * (1 - e**2))) ** 2
        n0 = elements.mean_motion_rev_day * 2 * np.pi / DAY_S
        n = n0 * (1 + q * (1 - 1.5 * np.sin(i) ** 2) * np.sqrt(1 - e**2))
        rates = np.array([n, -q * n * np.cos(i), q * n * (2 - 2.5 * np.sin(i) ** 2)])
        angles = np.radians([elements.mean_anomaly_deg, elements.raan_deg, elements.perigee_deg])
        angles += rates * (start_us - elements.epoch_us) / 1e6
        self._orbits = np.column_stack([a, e, np.cos(i), np.sin(i), *angles, *rates])

    def states(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        pairs = np.repeat(satellites, len(times_s)), np.tile(times_s, len(satellites))
        position, velocity = on_ellipses(self._orbits, *pairs)
        shape = (len(satellites), len(times_s), 3)
        return position.reshape(shape), velocity.reshape(shape)

    def quick_positions(self, satellites: Ints, times_s: Floats) -> Floats:
        return self.states(satellites, times_s)[0]

    def rough_states(self, time_s: float) -> tuple[Floats, Floats]:
        return on_ellipses(self._orbits, np.arange(len(self._orbits)), np.full(len(self._orbits), time_s))

    def positions(self, satellites: Ints, times_s: Floats) -> Floats:
        return on_ellipses(self._orbits, satellites, times_s)[0]


@compiled
def on_ellipses(orbits: Floats, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
    """States (n, xyz). An orbit is a, e, cos i, sin i; mean anomaly, node and perigee at time 0; and their rates."""
    position, velocity = np.empty((len(times_s), 3)), np.empty((len(times_s), 3))
    for k in range(len(times_s)):
        a, e, cos_i, sin_i, anomaly, node, perigee, n, node_rate, perigee_rate = orbits[satellites[k]]
        mean = (anomaly + n * times_s[k] + np.pi) % (2 * np.pi) - np.pi
        node, perigee = node + node_rate * times_s[k], perigee + perigee_rate * times_s[k]

        eccentric = mean + 0.85 * e * np.sign(mean)  # Danby's start, from which Newton's method always converges
        for _ in range(50):
            cos_e, sin_e = np.cos(eccentric), np.sin(eccentric)
            step = (eccentric - e * sin_e - mean) / (1 - e * cos_e)
            if abs(step) < 1e-13:
                break
            eccentric -= step

        # In the orbit's plane with x toward perigee, then with x toward the node, then in space.
        b, rate = a * np.sqrt(1 - e * e), n / (1 - e * cos_e)
        x, y = a * (cos_e - e), b * sin_e
        vx, vy = -a * sin_e * rate - perigee_rate * y, b * cos_e * rate + perigee_rate * x
        cos_w, sin_w, cos_n, sin_n = np.cos(perigee), np.sin(perigee), np.cos(node), np.sin(node)
        for out, along, across in ((position, x, y), (velocity, vx, vy)):
            u, v = along * cos_w - across * sin_w, along * sin_w + across * cos_w
            out[k, 0], out[k, 1], out[k, 2] = u * cos_n - v * cos_i * sin_n, u * sin_n + v * cos_i * cos_n, v * sin_i
        velocity[k, 0] -= node_rate * position[k, 1]
        velocity[k, 1] += node_rate * position[k, 0]
    return position, velocity
