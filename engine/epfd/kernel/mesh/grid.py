"""The mesh of azimuth and elevation: arcs go onto it, and values come off it, by cubic B-splines.

Its rows run on past the zenith. A direction continues smoothly there, so the top rows need no special treatment.
"""

from math import comb

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from epfd.arrays import Floats, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes
from epfd.kernel.lanes import WIDTH, Lanes
from epfd.kernel.mesh.sixteen import WEIGHT, Indices, place, powers_of, value

COLUMNS = 360
STEP = 2 * np.pi / COLUMNS
ZENITH = COLUMNS // 4  # its row, counted from the horizon
MARGIN = 9  # rows beyond those that are used; the effect of the table's edge falls fourfold with each
_CUT_OFF = 2.6  # radians for each cell
_PADDED = COLUMNS + 4  # a spline's four columns never wrap round; the extra ones are folded back at the end

# The four B-splines that reach a cell, as powers of the place within it: (power, spline).
_SPLINES = np.array([[1, 4, 1, 0], [-3, 0, 3, 0], [3, -6, 3, 0], [-1, 3, -3, 1]]) / 6
_ACROSS, _UPWARD = np.tile(_SPLINES, 4).astype(np.float32), np.repeat(_SPLINES, 4, axis=1).astype(np.float32)
ORDER = 12  # of the differences that measure roughness; they reach half as many cells to either side
_DIFFERENCE = np.array([(-1.0) ** n * comb(ORDER, n) for n in range(ORDER + 1)])
# 2 atan(t) / t in cells, as powers of t², for t from -1 to 1. It is right to 3e-5 of a cell.
_ARCTANGENT = tuple(
    Chebyshev.interpolate(lambda s: 2 * np.arctan(s**0.5) / s**0.5 / STEP, 6, [0, 1]).convert(kind=Polynomial).coef
)


@compiled
def spread(powers: Singles, index: Indices, middles: Singles, samples: Singles, lowest: int) -> Singles:
    """The weights of the arcs on the mesh (row, column). Its first row is ``lowest`` rows above the horizon."""
    rows = ZENITH + 3 - lowest
    mesh, points = np.zeros((rows, _PADDED), dtype=np.float32), np.empty(4 * WIDTH, dtype=np.float32)
    for at in range(0, len(index), WIDTH):
        middle, own = lanes.look_up_stored(middles, index, at, 4, 0), powers_of(powers, index, at)
        inner, outer, outer_share = _four_point_rule(lanes.load(samples, at))
        for point in range(4):
            x = (inner if point < 2 else outer) * (1.0 - 2.0 * (point % 2))
            weight = (0.5 - outer_share if point < 2 else outer_share) * value(middle, own, WEIGHT, x)
            column, row = _cells(*place(middle, own, x))
            row = lanes.smaller(lanes.larger(row - float(lowest + 1), 0.0), rows - 3.001)
            whole_row, whole_column = lanes.whole_part(row), lanes.whole_part(column)
            lanes.store(points, 0, whole_row * float(_PADDED) + whole_column)
            lanes.store(points, WIDTH, column - whole_column)
            lanes.store(points, 2 * WIDTH, row - whole_row)
            lanes.store(points, 3 * WIDTH, weight)
            for k in range(min(WIDTH, len(middles) - at)):
                shares = _splines(_ACROSS, points[WIDTH + k]) * _splines(_UPWARD, points[2 * WIDTH + k])
                lanes.add_to_square(mesh, int(points[k]), _PADDED, shares * points[3 * WIDTH + k])
    for each in range(rows):
        for extra in range(_PADDED - COLUMNS):
            mesh[each, extra] += mesh[each, COLUMNS + extra]
    return mesh[:, :COLUMNS]


@compiled
def read_off(mesh: Singles, column: Floats, row: Floats) -> tuple[Floats, Floats]:
    """The values of a mesh of spline coefficients at these places, and how rough the mesh is at each.

    The roughness is the size of the differences of high order: it measures detail that the mesh can only just resolve.
    """
    values, roughness = np.zeros(len(row)), np.zeros(len(row))
    for k in range(len(row)):
        i, j = int(row[k]), int(column[k])
        shares = _splines(_ACROSS, column[k] - j) * _splines(_UPWARD, row[k] - i)
        values[k] = lanes.total(shares * lanes.load_square(mesh, (i - 1) * mesh.shape[1] + j - 1, mesh.shape[1]))
        for corner in range(2):
            across = upward = 0.0
            for n in range(ORDER + 1):
                across += _DIFFERENCE[n] * mesh[np.uint64(i + corner), np.uint64(j + corner + n - ORDER // 2)]
                upward += _DIFFERENCE[n] * mesh[np.uint64(i + corner + n - ORDER // 2), np.uint64(j + corner)]
            roughness[k] += (across * across + upward * upward) / 2
    return values, np.sqrt(roughness)


def values_at(mesh: Singles, pointings: Floats) -> tuple[Floats, Floats]:
    """``read_off`` at unit vectors above the horizon. The first row of this mesh is ``MARGIN`` below the horizon."""
    x, y, z = pointings.T
    column, row = np.arctan2(y, x) / STEP % COLUMNS, np.arctan2(z, np.hypot(x, y)) / STEP
    # ``spread`` begins a spline in the column of its direction, and so moves every direction one column on.
    wrapped = np.hstack([mesh[:, -MARGIN:], mesh, mesh[:, :MARGIN]])
    return read_off(wrapped, column + 1 + MARGIN, row.clip(0) + MARGIN)


def low_pass(waves: Floats, cut_off: float = _CUT_OFF) -> Floats:
    """The filter that takes out what the mesh cannot resolve. The frequencies are in radians for each cell."""
    return np.asarray(np.exp(-np.minimum((waves / cut_off) ** 8, 100)))


@inlined
def _splines(table: Singles, t: float) -> Lanes:
    high = lanes.load(table, 2 * WIDTH) + t * lanes.load(table, 3 * WIDTH)
    return lanes.load(table, 0) + t * (lanes.load(table, WIDTH) + t * high)


@inlined
def _four_point_rule(samples: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """Gauss's rule for the mean over an arc's samples: the inner and the outer ±x, and the share of an outer one."""
    n = samples + lanes.zero_where_above(lanes.spread(1e8), samples, 0.5)  # continuous time is many samples
    scale = 1.0 / lanes.larger((n - 1.0) * (n - 1.0), 1.0)
    # The recurrence of the polynomials that are orthogonal on evenly spaced points.
    first, second = (n * n - 1.0) * scale * (1 / 3), lanes.larger(n * n - 4.0, 0.0) * scale * (4 / 15)
    third = lanes.larger(n * n - 9.0, 0.0) * scale * (9 / 35)
    mean = (first + second + third) * 0.5
    gap = lanes.sqrt(mean * mean - first * third)
    inner2 = lanes.larger(mean - gap, 0.0)
    return lanes.sqrt(inner2), lanes.sqrt(mean + gap), (first - inner2) / (4.0 * gap + 1e-30)


@inlined
def _cells(x: Lanes, y: Lanes, z: Lanes) -> tuple[Lanes, Lanes]:
    """The column, from 0 to ``COLUMNS``, and the row, from the tangents of the half angles."""
    ground = lanes.sqrt(x * x + y * y)
    angle = _twice_arctangent(y / (ground + lanes.larger(x, 0.0 - x) + 1e-30))
    angle += lanes.zero_where_above(COLUMNS / 2 - 2.0 * angle, x, 0.0)
    angle += lanes.zero_where_above(lanes.spread(float(COLUMNS)), angle, 0.0)
    return lanes.smaller(angle, float(COLUMNS)), _twice_arctangent(z / (1.0 + ground))


@inlined
def _twice_arctangent(t: Lanes) -> Lanes:
    series = lanes.spread(0.0)
    for power in range(len(_ARCTANGENT) - 1, -1, -1):
        series = series * (t * t) + _ARCTANGENT[power]
    return series * t
