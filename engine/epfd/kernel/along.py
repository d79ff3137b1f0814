"""The exact sum of weight × gain along one arc, for one pointing, sixteen points at a time."""

import numpy as np
from numpy.polynomial import Legendre

from epfd.jit import inlined
from epfd.kernel import lanes
from epfd.kernel.arcs import Arcs, offset_at, slope_at
from epfd.kernel.curve import BREAK, Curve, gain_at, gain_lanes, roughness_at
from epfd.kernel.lanes import WIDTH, Lanes
from epfd.vectors import Vector

_LANE = np.arange(WIDTH, dtype=np.float32)

# Lobatto's rule has nodes on both ends, so no break can hide outside them. It serves an arc that crosses no break and
# few knots, and stays a share of its own length from the pointing.
_LEGENDRE = Legendre.basis(WIDTH - 1)
_NODES = np.concatenate([[-1], _LEGENDRE.deriv().roots().real, [1]])
_LOBATTO = np.array([_NODES, 1 / (WIDTH * (WIDTH - 1) * _LEGENDRE(_NODES) ** 2)], dtype=np.float32)  # nodes, shares
_MOST_KNOTS = BREAK - 1
_CLEARANCE = 0.2
_HALF_GAP = 0.051  # between its middle nodes, as a share of the arc


@inlined
def sum_along(arcs: Arcs, arc: int, p: Vector, curve: Curve) -> Lanes:
    """Lanes that add up to the mean of weight × gain over the arc."""
    return _integrate(arcs, arc, p, curve) if arcs.samples[arc] == 0 else _sum_samples(arcs, arc, p, curve)


@inlined
def _sum_samples(arcs: Arcs, arc: int, p: Vector, curve: Curve) -> Lanes:
    """Lanes that add up to the mean over the arc's time steps."""
    samples, lane = arcs.samples[arc], lanes.load(_LANE, 0)
    step, total = 2.0 / max(samples - 1, 1), lanes.spread(0.0)
    for first in range(0, samples, WIDTH):
        last = samples - 1.0 - first
        share = lanes.zero_where_above(lanes.spread(1.0 / samples), lane, last)
        total += _terms(arcs, arc, (lanes.smaller(lane, last) + float(first)) * step - 1.0, share, p, curve)
    return total


@inlined
def sum_steps_around(arcs: Arcs, arc: int, middle: float, reach: float, p: Vector, curve: Curve) -> Lanes:
    """Like ``sum_along``, but for the time steps within ``reach`` of x = ``middle``, also beyond the arc's ends.

    The track must go on smoothly there. The direction follows its quartic, and the weight goes on in a straight line.
    """
    samples, lane, total = arcs.samples[arc], lanes.load(_LANE, 0), lanes.spread(0.0)
    step = 2.0 / (samples - 1)
    first, count = np.ceil((middle - reach + 1.0) / step), int(2.0 * reach / step) + 1
    for done in range(0, count, WIDTH):
        last = count - 1.0 - done
        x = (lanes.smaller(lane, last) + (first + done)) * step - 1.0
        within = lanes.smaller(lanes.larger(x, -1.0), 1.0)
        slope = arcs.powers[arc, 0, 3] + within * (2.0 * arcs.powers[arc, 1, 3])
        weight = lanes.zero_where_above(_weight(arcs, arc, within) + (x - within) * slope, lane, last)
        total += _weighted_gains(_q(arcs, arc, x, p), weight, curve)
    return total * (1.0 / samples)


@inlined
def _integrate(arcs: Arcs, arc: int, p: Vector, curve: Curve) -> Lanes:
    """Lanes that add up to the mean over continuous time: by one rule where the gain is smooth, else by panels."""
    x = lanes.load(_LOBATTO, 0)
    q = _q(arcs, arc, x, p)
    length2 = 4.0 * (arcs.powers[arc, 0, 0] ** 2 + arcs.powers[arc, 0, 1] ** 2 + arcs.powers[arc, 0, 2] ** 2)
    least = -lanes.largest(0.0 - q) - _HALF_GAP**2 * length2
    if least > _CLEARANCE**2 * length2:
        gain, roughness = gain_lanes(curve, q)
        lowest = roughness_at(curve, least)
        if lowest >= 0 and not lanes.bits_above(roughness, lowest + _MOST_KNOTS) | lanes.bits_above(0.0, roughness):
            return _weight(arcs, arc, x) * gain * lanes.load(_LOBATTO, WIDTH)
    return _integrate_by_panels(arcs, arc, p, curve)


@inlined
def _integrate_by_panels(arcs: Arcs, arc: int, p: Vector, curve: Curve) -> Lanes:
    """An arc is short, so q turns at most once on it. Integrate outward on either side of that turn."""
    left, right = _q_and_slope(arcs, arc, -1.0, p)[1], _q_and_slope(arcs, arc, 1.0, p)[1]
    turn, sides = -1.0, 1
    if left * right < 0:
        turn, sides = _turning_point(arcs, arc, p, left, right), 2
    total = lanes.spread(0.0)
    for side in range(sides):
        end, rising = (1.0, left + right > 0 if sides == 1 else right > 0) if side == 0 else (-1.0, left < 0)
        near, far = (turn, end) if rising else (end, turn)
        total += _integrate_outward(arcs, arc, near, far, p, curve)
    return total


@inlined
def _integrate_outward(arcs: Arcs, arc: int, near: float, far: float, p: Vector, curve: Curve) -> Lanes:
    """From x = ``near`` to x = ``far``, over which q rises, with one lane for each panel between two knots.

    Such a panel is smooth enough for three Gauss points, however narrow the beam. With t from 0 to 1, q is close to
    q_near + slope t + bend t². That places each knot within a few per cent; a bend fitted there places it well.
    """
    span = far - near
    (q_near, slope), q_far = _q_and_slope(arcs, arc, near, p), _q_and_slope(arcs, arc, far, p)[0]
    slope, whole_rise = max(slope * span, 0.0), max(q_far - q_near, 1e-30)
    knot, done, total = _first_knot_after(curve, q_near), 0.0, lanes.spread(0.0)
    while done < 1:
        rise = lanes.larger(lanes.load(curve.knots, knot) - q_near, 0.0)
        t = lanes.larger(_solve(slope, lanes.spread(whole_rise - slope), rise), 1e-6)
        t = _solve(slope, (_q(arcs, arc, near + t * span, p) - q_near - slope * t) / (t * t), rise)
        stop = 1.0 - lanes.zero_where_above(1.0 - t, rise, whole_rise)
        start = lanes.shift_in(stop, done)
        middle, reach = near + (start + stop) * (span / 2), (stop - start) * (span / 2)
        share = (stop - start) * abs(span)
        for place, part in ((-np.sqrt(0.6), 5 / 36), (0.0, 8 / 36), (np.sqrt(0.6), 5 / 36)):
            total += _terms(arcs, arc, middle + place * reach, share * part, p, curve)
        knot, done = knot + WIDTH, lanes.lane(stop, WIDTH - 1)
    return total


@inlined
def _first_knot_after(curve: Curve, q: float) -> int:
    """A binary search with no branch to mispredict."""
    first, count = 0, len(curve.knots)
    while count > 1:
        half = count >> 1
        first += half * (curve.knots[np.uint64(first + half - 1)] <= q)
        count -= half
    return first


@inlined
def _solve(slope: float, bend: Lanes, rise: Lanes) -> Lanes:
    """The t, at most 1, at which slope t + bend t² first reaches ``rise``."""
    return lanes.smaller(2.0 * rise / (slope + lanes.sqrt(lanes.larger(slope * slope + 4.0 * bend * rise, 1e-36))), 1.0)


@inlined
def _turning_point(arcs: Arcs, arc: int, p: Vector, left: float, right: float) -> float:
    """Where the slope of q, given at both ends, is zero. It is nearly linear, so the secant method is quick."""
    previous, previous_slope, x = 1.0, right, (left + right) / (left - right)
    for _ in range(3):
        slope = _q_and_slope(arcs, arc, x, p)[1]
        if slope == previous_slope:
            break
        step = slope * (x - previous) / (slope - previous_slope)
        previous, previous_slope, x = x, slope, min(max(x - step, -1.0), 1.0)
        if abs(step) < 1e-4:
            break
    return x


@inlined
def _terms(arcs: Arcs, arc: int, x: Lanes, share: Lanes, p: Vector, curve: Curve) -> Lanes:
    """Terms of S.1586 equation (2): the weight is P G_t / (4 pi d²), and the curve is G_r."""
    return _weighted_gains(_q(arcs, arc, x, p), share * _weight(arcs, arc, x), curve)


@inlined
def _weighted_gains(q: Lanes, weight: Lanes, curve: Curve) -> Lanes:
    gain, roughness = gain_lanes(curve, q)
    near_break, rest = lanes.bits_above(0.0, roughness) & lanes.bits_above(weight, 0.0), 0.0
    while near_break:
        lane = lanes.first_lane(near_break)
        rest += lanes.lane(weight, lane) * gain_at(curve, lanes.lane(q, lane))
        near_break &= near_break - 1
    return weight * gain + rest / WIDTH


@inlined
def _weight(arcs: Arcs, arc: int, x: Lanes) -> Lanes:
    return lanes.larger(offset_at(arcs, arc, 3, x, 0.0), 0.0)


@inlined
def _q(arcs: Arcs, arc: int, x: Lanes, p: Vector) -> Lanes:
    a, b, c = offset_at(arcs, arc, 0, x, p[0]), offset_at(arcs, arc, 1, x, p[1]), offset_at(arcs, arc, 2, x, p[2])
    return a * a + b * b + c * c


@inlined
def _q_and_slope(arcs: Arcs, arc: int, x: float, p: Vector) -> tuple[float, float]:
    q = slope = 0.0
    for axis in range(3):
        offset = offset_at(arcs, arc, axis, x, p[axis])
        q, slope = q + offset * offset, slope + 2 * offset * slope_at(arcs, arc, axis, x)
    return q, slope
