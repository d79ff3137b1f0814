"""SGP4 positions for low, nearly circular orbits, many satellites at once.

python-sgp4 takes one state after another, and would use a third of a trial's time. These are the near-Earth equations
of Spacetrack Report No. 3, with its symbols and its units: Earth radii and minutes. Every other orbit, and every state
that looks wrong, is left to python-sgp4. So is ``method = "direct"``.
"""

import numpy as np
from sgp4.earth_gravity import wgs72

from epfd.arrays import Floats, Ints
from epfd.jit import compiled, inlined
from epfd.orbits.angles import advanced, sine_and_cosine
from epfd.orbits.elements import Elements
from epfd.vectors import Vector

_J2, _J3, _J4, _KE, _RADIUS_KM = wgs72.j2, wgs72.j3, wgs72.j4, wgs72.xke, wgs72.radiusearthkm
_S, _Q = 1 + 78 / _RADIUS_KM, (42 / _RADIUS_KM) ** 4  # of the model atmosphere
_LOWEST_PERIGEE = 1 + 221 / _RADIUS_KM  # below 220 km, and from a period of 225 minutes, SGP4 has other equations
_LONGEST_PERIOD = 224.0
_MOST_ECCENTRIC = 0.025  # two steps of Newton's method then solve Kepler's equation
_BLOCK = 16  # satellites in one vector loop

# The columns of ``terms``. A series in time takes one column for each power from the first up.
_AGE, _A, _E, _SIN_I, _COS_I, _M, _M_RATE, _W, _W_RATE, _W_DRAG, _NODE, _NODE_RATE, _NODE_DRAG = range(13)
_ETA, _M_DRAG, _M_CUBE, _E_RATE, _E_WAVE, _SIN_M, _L_ODD, _Y_ODD, _A_SERIES = range(13, 22)
_L_SERIES = _A_SERIES + 4
_COLUMNS = _L_SERIES + 4


@np.errstate(all="ignore")
def terms_of(elements: Elements, age_minutes: Floats) -> Floats:
    """The constants (satellite, column) of each orbit, which has this age at time 0. NaN if it is not served here."""
    e, drag, stated = elements.eccentricity, elements.bstar, elements.mean_motion_rev_day * 2 * np.pi / 1440
    m, w, i = np.radians([elements.mean_anomaly_deg, elements.perigee_deg, elements.inclination_deg])
    sin_i, theta, beta = np.sin(i), np.cos(i), np.sqrt(1 - e * e)
    theta2, oblate = theta**2, 3 * theta**2 - 1
    a1, k = np.cbrt((_KE / stated) ** 2), 0.75 * _J2 * oblate / beta**3
    delta = k / a1**2
    n = stated / (1 + k / (a1 * (1 - delta / 3 - delta**2 - 134 / 81 * delta**3)) ** 2)
    a = np.cbrt((_KE / n) ** 2)

    # Gravity: the steady rates of the three angles, and the long-period terms of J3.
    g2 = 1.5 * _J2 * n / (a * beta**2) ** 2
    g22, g4 = g2 * g2 / (48 * n), -15 / 32 * _J4 * n / (a * beta**2) ** 4
    m_rate = n + beta * (g2 * oblate / 2 + g22 * (13 - 78 * theta2 + 137 * theta2**2))
    w_rate = g2 * (5 * theta2 - 1) / 2 + g22 * (7 - 114 * theta2 + 395 * theta2**2)
    w_rate += g4 * (3 - 36 * theta2 + 49 * theta2**2)
    node_rate = theta * (8 * g22 * (4 - 19 * theta2) + 2 * g4 * (3 - 7 * theta2) - g2)
    y_odd = -_J3 / _J2 * sin_i / 2

    # Drag. Each C has the drag term B* in it.
    xi = 1 / (a - _S)
    eta = a * e * xi
    eta2, psi2, density = eta**2, 1 - eta**2, drag * _Q * xi**4
    scale = density / psi2**3.5
    c1 = a * (1 + 1.5 * eta2 + e * eta * (4 + eta2)) + 3 / 8 * _J2 * xi / psi2 * oblate * (8 + 3 * eta2 * (8 + eta2))
    c1 *= scale * n
    c4 = 0.75 * (1 - theta2) * (2 * eta2 - e * eta * (1 + eta2)) * np.cos(2 * w)
    c4 -= 3 * oblate * (1 - 2 * e * eta + eta2 * (3 - e * eta) / 2)
    c4 = 2 * n * scale * a * beta**2 * (eta * (2 + eta2 / 2) + e * (0.5 + 2 * eta2) - _J2 * xi / (a * psi2) * c4)
    c5 = 2 * scale * a * beta**2 * (1 + 2.75 * (eta2 + e * eta) + e * eta**3)
    w_drag = np.where(e > 1e-4, 4 * density * xi * n * y_odd * np.cos(w) / e, 0.0)
    m_drag = np.where(e > 1e-4, -2 / 3 * density / (e * eta), 0.0)
    d2, d3 = 4 * a * xi * c1**2, 4 / 3 * a * xi**2 * (17 * a + _S) * c1**3
    d4 = 2 / 3 * a**2 * xi**3 * (221 * a + 31 * _S) * c1**4
    l4, l5 = (3 * d3 + 12 * c1 * d2 + 10 * c1**3) / 4, (3 * d4 + 12 * c1 * d3 + 6 * d2**2 + 30 * c1**2 * d2) / 5

    columns = [age_minutes, a, e, sin_i, theta, m, m_rate, w, w_rate, w_drag, np.radians(elements.raan_deg), node_rate]
    columns += [-3.5 * beta**2 * g2 * theta * c1, eta, m_drag, (1 + eta * np.cos(m)) ** 3, c4, c5, np.sin(m)]
    columns += [y_odd * (3 + 5 * theta) / (2 + 2 * theta), y_odd, c1, d2, d3, d4]
    columns += [1.5 * n * c1, n * (d2 + 2 * c1**2), n * l4, n * (l5 + 3 * c1**4)]
    terms = np.column_stack(columns)
    terms[(a * (1 - e) < _LOWEST_PERIGEE) | (n < 2 * np.pi / _LONGEST_PERIOD) | (theta < -0.999)] = np.nan
    return terms


@compiled
def low_positions(terms: Floats, satellites: Ints, times_s: Floats, highest_m: Floats) -> tuple[Floats, Ints]:
    """TEME positions (satellite, time, xyz) in metres, and the places in ``satellites`` of those not served here."""
    position, served = np.empty((len(satellites), len(times_s), 3)), np.ones(len(satellites), dtype=np.bool_)
    block, found = np.zeros(_COLUMNS * _BLOCK), np.empty(3 * _BLOCK)
    for first in range(0, len(satellites), _BLOCK):
        count = min(_BLOCK, len(satellites) - first)
        for k in range(count):
            for column in range(_COLUMNS):
                block[column * _BLOCK + k] = terms[np.uint64(satellites[first + k]), column]
        for time in range(len(times_s)):
            minutes = times_s[time] / 60
            for k in range(_BLOCK):
                found[k], found[_BLOCK + k], found[2 * _BLOCK + k] = _position(block, k, minutes)
            for k in range(count):
                at, x, y, z = np.uint64(first + k), found[k], found[_BLOCK + k], found[2 * _BLOCK + k]
                position[at, time, 0], position[at, time, 1], position[at, time, 2] = x, y, z
                served[at] &= x * x + y * y + z * z <= highest_m[np.uint64(satellites[at])] ** 2
    return position, np.flatnonzero(~served)


@inlined
def _position(block: Floats, k: int, minutes: float) -> Vector:
    t = minutes + _term(block, k, _AGE)
    m = _term(block, k, _M) + _term(block, k, _M_RATE) * t
    cube = (1 + _term(block, k, _ETA) * sine_and_cosine(m)[1]) ** 3
    shift = _term(block, k, _W_DRAG) * t + _term(block, k, _M_DRAG) * (cube - _term(block, k, _M_CUBE))
    m, w = m + shift, _term(block, k, _W) + _term(block, k, _W_RATE) * t - shift
    e = _term(block, k, _E) - _term(block, k, _E_RATE) * t
    e -= _term(block, k, _E_WAVE) * (sine_and_cosine(m)[0] - _term(block, k, _SIN_M))
    a = _term(block, k, _A) * (1 - _series(block, k, _A_SERIES, t)) ** 2
    served = (e > -1e-3) & (e < _MOST_ECCENTRIC) & (a > 1.03)
    e = max(e, 1e-6)

    # The long-period terms, and Kepler's equation in the two components of the eccentricity.
    (sin_w, cos_w), inverse_p = sine_and_cosine(w), 1 / (a * (1 - e * e))
    ex, ey = e * cos_w, e * sin_w + _term(block, k, _Y_ODD) * inverse_p
    mean = m + w + t * _series(block, k, _L_SERIES, t) + _term(block, k, _L_ODD) * ex * inverse_p
    sine, cosine = sine_and_cosine(mean)
    step = (ex * sine - ey * cosine) / (1 - ex * cosine - ey * sine)
    sine, cosine = advanced(sine, cosine, step)
    sine, cosine = advanced(sine, cosine, (ex * sine - ey * cosine - step) / (1 - ex * cosine - ey * sine))
    beta, nearness = np.sqrt(1 - ex * ex - ey * ey), 1 - ex * cosine - ey * sine
    lean = (ex * sine - ey * cosine) / (1 + beta)
    sin_u, cos_u = (sine - ey - ex * lean) / nearness, (cosine - ex + ey * lean) / nearness

    # The short-period terms of J2.
    sin_i, cos_i, p = _term(block, k, _SIN_I), _term(block, k, _COS_I), a * beta * beta
    j, sin_2u, cos_2u = _J2 / (4 * p * p), 2 * sin_u * cos_u, 1 - 2 * sin_u * sin_u
    radius = a * nearness * (1 - 3 * j * beta * (3 * cos_i**2 - 1)) + j * p * sin_i**2 * cos_2u
    node = _term(block, k, _NODE) + t * (_term(block, k, _NODE_RATE) + t * _term(block, k, _NODE_DRAG))
    sin_n, cos_n = sine_and_cosine(node + 3 * j * cos_i * sin_2u)
    sin_u, cos_u = advanced(sin_u, cos_u, j / 2 * (1 - 7 * cos_i**2) * sin_2u)
    sin_i, cos_i = advanced(sin_i, cos_i, 3 * j * cos_i * sin_i * cos_2u)
    radius *= 1e3 * _RADIUS_KM if served else np.nan
    x, y = radius * cos_u, radius * sin_u
    return x * cos_n - y * cos_i * sin_n, x * sin_n + y * cos_i * cos_n, y * sin_i


@inlined
def _term(block: Floats, k: int, column: int) -> float:
    value: float = block[column * _BLOCK + k]
    return value


@inlined
def _series(block: Floats, k: int, first: int, t: float) -> float:
    high = _term(block, k, first + 2) + t * _term(block, k, first + 3)
    return t * (_term(block, k, first) + t * (_term(block, k, first + 1) + t * high))
