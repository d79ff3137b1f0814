"""The exact sum of weight × gain along one arc, for one pointing."""

import numpy as np

from epfd.arrays import Floats
from epfd.jit import inlined
from epfd.kernel.arcs import slope_at, value_at
from epfd.kernel.curve import Curve, gain_at

Vector = tuple[float, float, float]


@inlined
def sum_samples(powers: Floats, arc: int, samples: int, p: Vector, curve: Curve) -> float:
    """The mean over the arc's time steps."""
    step = 2.0 / max(samples - 1, 1)
    total = 0.0
    for sample in range(samples):
        total += _term(powers, arc, sample * step - 1.0, p, curve)
    return total / samples


@inlined
def integrate(powers: Floats, arc: int, p: Vector, curve: Curve) -> float:
    """The mean over continuous time.

    An arc is short, so q turns at most once on it. On either side of the turn the arc is cut where it crosses the
    curve's knots, which leaves panels that are smooth enough for three Gauss points, however narrow the beam.
    """
    left, right = _q_slope(powers, arc, -1.0, p), _q_slope(powers, arc, 1.0, p)
    turn, sides = -1.0, 1
    if left * right < 0:
        turn, sides = _turning_point(powers, arc, p, left, right), 2
    total = 0.0
    for side in range(sides):
        end, rising = (1.0, right > 0) if side == 0 else (-1.0, left < 0)
        near, far = (turn, end) if rising else (end, turn)
        total += _integrate_outward(powers, arc, near, far, p, curve)
    return total / 2


@inlined
def _integrate_outward(powers: Floats, arc: int, near: float, far: float, p: Vector, curve: Curve) -> float:
    """The integral from x = ``near`` to x = ``far``, over which q rises."""
    span = far - near
    q_near, q_far = _q(powers, arc, near, p), _q(powers, arc, far, p)
    knot = _first_knot_after(curve.knots, q_near)
    total, done = 0.0, 0.0
    if curve.knots[knot] < q_far:
        # With t from 0 to 1, q is close to q_near + slope t + bend t². That places a knot within a few per cent, which
        # is enough unless the pattern breaks there; then the bend is fitted again, at the place found.
        slope = max(_q_slope(powers, arc, near, p) * span, 0.0)
        while curve.knots[knot] < q_far:
            rise = curve.knots[knot] - q_near
            t = _solve(slope, q_far - q_near - slope, rise)
            if curve.is_break[knot] and t > 1e-9:
                t = _solve(slope, (_q(powers, arc, near + t * span, p) - q_near - slope * t) / (t * t), rise)
            t = max(t, done)
            total += _panel(powers, arc, near + done * span, near + t * span, p, curve)
            done = t
            knot += 1
    return total + _panel(powers, arc, near + done * span, far, p, curve)


@inlined
def _first_knot_after(knots: Floats, q: float) -> int:
    """A binary search with no branch to mispredict."""
    first, count = 0, len(knots)
    while count > 1:
        half = count >> 1
        first += half * (knots[np.uint64(first + half - 1)] <= q)
        count -= half
    return first


@inlined
def _solve(slope: float, bend: float, rise: float) -> float:
    """The t, at most 1, at which slope t + bend t² first reaches ``rise``."""
    t: float = 2 * rise / (slope + np.sqrt(max(slope * slope + 4 * bend * rise, 1e-300)))
    return min(t, 1.0)


@inlined
def _turning_point(powers: Floats, arc: int, p: Vector, left: float, right: float) -> float:
    """Where the slope of q, given at both ends, is zero. It is nearly linear, so the secant method is quick."""
    previous, previous_slope, x = 1.0, right, (left + right) / (left - right)
    for _ in range(3):
        slope = _q_slope(powers, arc, x, p)
        if slope == previous_slope:
            break
        step = slope * (x - previous) / (slope - previous_slope)
        previous, previous_slope, x = x, slope, min(max(x - step, -1.0), 1.0)
        if abs(step) < 1e-4:
            break
    return x


@inlined
def _panel(powers: Floats, arc: int, start: float, stop: float, p: Vector, curve: Curve) -> float:
    middle, reach = (start + stop) / 2, (stop - start) / 2 * np.sqrt(0.6)
    outer = _term(powers, arc, middle - reach, p, curve) + _term(powers, arc, middle + reach, p, curve)
    return abs(stop - start) * (5 * outer + 8 * _term(powers, arc, middle, p, curve)) / 18


@inlined
def _term(powers: Floats, arc: int, x: float, p: Vector, curve: Curve) -> float:
    """One term of S.1586 equation (2): the weight is P G_t / (4 pi d²), and the curve is G_r."""
    return max(value_at(powers, arc, 3, x), 0.0) * gain_at(curve, _q(powers, arc, x, p))


@inlined
def _offset(powers: Floats, arc: int, x: float, p: Vector) -> Vector:
    return value_at(powers, arc, 0, x) - p[0], value_at(powers, arc, 1, x) - p[1], value_at(powers, arc, 2, x) - p[2]


@inlined
def _q(powers: Floats, arc: int, x: float, p: Vector) -> float:
    a, b, c = _offset(powers, arc, x, p)
    return a * a + b * b + c * c


@inlined
def _q_slope(powers: Floats, arc: int, x: float, p: Vector) -> float:
    a, b, c = _offset(powers, arc, x, p)
    return 2 * (a * slope_at(powers, arc, 0, x) + b * slope_at(powers, arc, 1, x) + c * slope_at(powers, arc, 2, x))
