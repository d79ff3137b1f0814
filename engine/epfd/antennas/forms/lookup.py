"""Curves tabulated for compiled code, where a sine or a logarithm for each direction would be too slow.

A curve has equally spaced values over -1 ≤ t ≤ 1, and NaN wherever a straight line between them is not good enough:
at a jump, a corner or a pole. The NaN carries through to the gain, and those few directions get the exact formula.
Elevation is looked up by t = z, and azimuth by t = ``bearing(x, y)``, so that no inverse trigonometry is left.
"""

from collections.abc import Callable

import numpy as np

from epfd.arrays import Floats
from epfd.jit import inlined

TOLERANCE_DB = 2.5e-4  # for one curve: a gain is made of a few, and stays within 0.001 dB
TOLERANCE_RATIO = TOLERANCE_DB * np.log(10) / 10


def tabulate(function: Callable[[Floats], Floats], *, atol: float = 0, rtol: float = 0, cells: int = 32768) -> Floats:
    """The curve of a function of t, within the tolerances at the middle of each cell."""
    fine = function(np.linspace(-1.0, 1.0, 2 * cells + 1))
    curve, middles = fine[::2].copy(), fine[1::2]
    good = np.isclose((curve[:-1] + curve[1:]) / 2, middles, atol=atol, rtol=rtol)
    curve[np.flatnonzero(~good)] = np.nan
    return curve


def by_elevation(function: Callable[[Floats], Floats], *, atol: float = 0, rtol: float = 0) -> Floats:
    """The curve, against z, of a function of the elevation in degrees."""
    return tabulate(lambda z: function(np.degrees(np.arcsin(z))), atol=atol, rtol=rtol)


def by_azimuth(function: Callable[[Floats], Floats], *, atol: float = 0, rtol: float = 0) -> Floats:
    """The curve, against ``bearing``, of a function of the azimuth in degrees."""

    def azimuth_deg(t: Floats) -> Floats:
        forward = 1 - 2 * np.abs(t)
        return np.asarray(np.copysign(np.degrees(np.arctan2(1 - np.abs(forward), forward)), t))

    return tabulate(lambda t: function(azimuth_deg(t)), atol=atol, rtol=rtol)


@inlined
def bearing(x: float, y: float) -> float:
    """A stand-in for azimuth / 180°, measured along the square |x| + |y| = 1. NaN at the poles."""
    return float(np.copysign(0.5 - 0.5 * x / (abs(x) + abs(y)), -y))


@inlined
def look_up(curve: Floats, t: float) -> float:
    """The curve's value; NaN outside -1 ≤ t < 1."""
    cells = curve.size - 1
    position = (t + 1) * 0.5 * cells
    if not 0 <= position < cells:
        return np.nan
    cell = np.uint32(position)  # unsigned, which spares the check for a negative index
    low, high = curve[cell], curve[cell + np.uint32(1)]
    return float(low + (position - cell) * (high - low))
