"""For a group of arcs of any size at any distance: the parabola in q that stands for the pattern, and its worst error.

The weighted sum of a parabola over a group follows from the group's moments. So does a bound on the error of that sum,
because over all that the group can reach, the misfit is kept under a second parabola, offset + growth (q - q0)².
"""

import numpy as np

from epfd.arrays import Floats, Singles
from epfd.jit import compiled, inlined
from epfd.kernel.curve import Curve, gain_at

DISTANCES = 1024  # equal steps of chord length from 0 to 2; q0 is the square of a step's middle
COLUMNS = 4  # a, b and c of a + b (q - q0) + c (q - q0)²; then offset and growth, rounded up to share one float

# Sizes go by the leading bits of the squared radius as a float: eight to each doubling of the radius, from 0.1° up.
_SIZE_SHIFT = 50
_LEAST_SIZE, _GREATEST_SIZE = (np.array([2.0**-18, 4.0]).view(np.int64) >> _SIZE_SHIFT).tolist()
_RADII = np.sqrt((np.arange(_LEAST_SIZE, _GREATEST_SIZE + 1) << _SIZE_SHIFT).view(np.float64))

# The fit is by least squares, weighted toward the middle of the reach, where a group has most of its weight.
_PLACES = np.linspace(-1, 1, 25)
_EMPHASIS = np.exp(-2.8 * _PLACES**2)  # at this width the errors of a dense sky average to zero
_FIT = np.linalg.pinv(np.vander(_PLACES, 3, increasing=True) * _EMPHASIS[:, None]) * _EMPHASIS
_TYPICAL_VARIANCE = 0.1  # of a group's q, as a share of the square of its reach


@inlined
def first_row(radius2: float) -> int:
    """Where the rows begin for groups with this squared radius."""
    size = (np.float64(radius2).view(np.int64) >> _SIZE_SHIFT) - _LEAST_SIZE + 1
    return DISTANCES * int(min(max(size, 0), len(_RADII) - 1))


@compiled
def fit_parabolas(curve: Curve) -> Singles:
    """The rows, by size and then distance, as one flat array."""
    table = np.empty(len(_RADII) * DISTANCES * COLUMNS, dtype=np.float32)
    places, gains = np.empty((2, len(_PLACES) + 2 * len(curve.knots)))
    for row in range(len(_RADII) * DISTANCES):
        reach = _RADII[row // DISTANCES] + 1 / DISTANCES
        distance = (row % DISTANCES + 0.5) * 2 / DISTANCES
        q0, low, high = distance**2, max(distance - reach, 0.0) ** 2, min(distance + reach, 2.0) ** 2
        count = _sample(curve, low, high, places, gains)
        a, b, c = _fit(gains, (low + high) / 2 - q0, (high - low) / 2)
        for i in range(count):
            x = places[i] - q0
            places[i], gains[i] = x * x, abs(a + x * (b + x * c) - gains[i])
        offset, growth = _cover(places, gains, count, _TYPICAL_VARIANCE * ((high - low) / 2) ** 2)
        for column, value in enumerate((a, b, c, _pack(offset, growth))):
            table[COLUMNS * row + column] = value
    return table


@inlined
def _pack(first: float, second: float) -> float:
    """The leading half of each as one float32: no less than the first, and its ``low_half`` than the second."""
    high = (np.float32(first).view(np.int32) + 0xFFFF) >> 16
    low = (np.float32(min(second, 1e38)).view(np.int32) + 0xFFFF) >> 16
    return np.float64(np.int32((high << 16) | low).view(np.float32))


@inlined
def _sample(curve: Curve, low: float, high: float, places: Floats, gains: Floats) -> int:
    """The gain at ``_PLACES``, and on both sides of each knot: the knots lie on every break and within every lobe."""
    count = len(_PLACES)
    for i in range(count):
        places[i] = low + (high - low) * (_PLACES[i] + 1) / 2
    for knot in curve.knots:
        if low < knot < high:
            places[count], places[count + 1] = knot * (1 - 1e-6), knot * (1 + 1e-6)
            count += 2
    for i in range(count):
        gains[i] = gain_at(curve, places[i])
    return count


@inlined
def _fit(gains: Floats, middle: float, half: float) -> tuple[float, float, float]:
    a = b = c = 0.0
    for i in range(len(_PLACES)):
        a, b, c = a + _FIT[0, i] * gains[i], b + _FIT[1, i] * gains[i], c + _FIT[2, i] * gains[i]
    b, c = b / half, c / (half * half)
    return a - middle * (b - middle * c), b - 2 * middle * c, c


@inlined
def _cover(squares: Floats, misfits: Floats, count: int, variance: float) -> tuple[float, float]:
    """Of a few parabolas that lie above all the misfits, the one that gives a typical group the least bound."""
    offset = 0.0
    for i in range(count):
        offset = max(offset, misfits[i])
    best = offset, 0.0
    for _ in range(8):
        offset, growth = offset / 2, 0.0
        for i in range(count):
            growth = max(growth, (misfits[i] - offset) / (squares[i] + 1e-30))
        if offset + growth * variance >= best[0] + best[1] * variance:
            break
        best = offset, growth
    return best
