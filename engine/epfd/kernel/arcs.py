"""Arcs: short pieces of satellite tracks, as polynomials of a parameter x that runs from -1 to 1."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats, Ints, Singles
from epfd.jit import compiled, inlined
from epfd.kernel.lanes import Lanes
from epfd.vectors import quartic

NODES = -np.cos(np.arange(5) * np.pi / 4)  # Chebyshev-Lobatto: both ends are nodes, so no jump can hide outside them
GAPS = (NODES[:-1] + NODES[1:]) / 2
PARTS = 4
_TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))
_TO_GAPS = np.vander(GAPS, 5, increasing=True) @ _TO_POWERS


class Arcs(NamedTuple):
    """An arc adds the mean of weight × gain over its samples, which are evenly spaced and include both ends.

    It has four quartics: the unit vector's three components, and the weight. Only their constant terms need float64.
    The others are no larger than the arc's own length, so float32 keeps them to about 3e-9 rad.
    """

    middle: Floats  # (arc, 4): the values at x = 0
    powers: Singles  # (arc, power - 1, 4)
    samples: Ints  # (arc): 0 stands for continuous time
    unit: float  # of the weights, which add up to about one and so stay well within the range of float32


def through_nodes(direction: Floats, weight: Floats, samples: Ints) -> Arcs:
    """Arcs through vectors of any length (arc, node, xyz) and weights (arc, node), given at ``NODES``."""
    unit = max(float(weight.sum()) / len(NODES), 1e-300)
    return Arcs(*_interpolate(direction, weight, unit), samples, unit)


@compiled
def within(start: Floats, stop: Floats, x: Floats) -> Floats:
    """The places (interval, x) of ``NODES`` or ``GAPS`` in each interval."""
    places = np.empty((len(start), len(x)))
    for k in range(len(start)):
        for node in range(len(x)):
            places[k, node] = start[k] + (stop[k] - start[k]) * ((x[node] + 1) / 2)
    return places


@compiled
def can_cut(samples: Ints) -> Bools:
    """Three samples or fewer all lie on nodes, where the quartics are exact."""
    return np.asarray((samples == 0) | (samples > 3))


@compiled
def cut(start: Floats, stop: Floats, samples: Ints) -> tuple[Floats, Floats, Ints]:
    """Start, stop and samples of ``PARTS`` parts of each interval: equal ones, or from one sample to another."""
    size = PARTS * len(start)
    starts, stops, counts = np.empty(size), np.empty(size), np.empty(size, dtype=np.int64)
    for k in range(len(start)):
        length, steps = stop[k] - start[k], max(samples[k] - 1, 1)
        for part in range(PARTS):
            first, after = part * samples[k] // PARTS, (part + 1) * samples[k] // PARTS
            low, high = (first / steps, (after - 1) / steps) if samples[k] else (part / PARTS, (part + 1) / PARTS)
            at = PARTS * k + part
            starts[at], stops[at], counts[at] = start[k] + low * length, start[k] + high * length, after - first
    return starts, stops, counts


@compiled
def _interpolate(direction: Floats, weight: Floats, unit: float) -> tuple[Floats, Singles]:
    middle, powers = np.empty((len(weight), 4)), np.empty((len(weight), 4, 4), dtype=np.float32)
    for arc in range(len(weight)):
        a, b, c = (
            _node(direction, weight, unit, arc, 0),
            _node(direction, weight, unit, arc, 1),
            _node(direction, weight, unit, arc, 2),
        )
        d, e = _node(direction, weight, unit, arc, 3), _node(direction, weight, unit, arc, 4)
        for column in range(4):
            terms = quartic((a[column], b[column], c[column], d[column], e[column]))
            middle[arc, column] = terms[0]
            powers[arc, 0, column], powers[arc, 1, column] = terms[1], terms[2]
            powers[arc, 2, column], powers[arc, 3, column] = terms[3], terms[4]
    return middle, powers


@inlined
def _node(direction: Floats, weight: Floats, unit: float, arc: int, node: int) -> tuple[float, float, float, float]:
    x, y, z = direction[arc, node, 0], direction[arc, node, 1], direction[arc, node, 2]
    scale = 1.0 / np.sqrt(x * x + y * y + z * z)
    return x * scale, y * scale, z * scale, weight[arc, node] / unit


@compiled
def misfit(weight: Floats) -> Floats:
    """How far a quartic through the weights (arc, node) may be from the truth, as a share of their mean.

    The last Chebyshev coefficient shows a jump anywhere. A kink can slip past it, but then not past the one before.
    """
    share = np.zeros(len(weight))
    for arc in range(len(weight)):
        a, b, c, d, e = weight[arc, 0], weight[arc, 1], weight[arc, 2], weight[arc, 3], weight[arc, 4]
        fourth = abs((a + e) / 2 - (b + d) + c) / 4
        third = abs((e - a) / 2 + (b - d) * np.sqrt(0.5)) / 2
        if fourth + third > 0:
            share[arc] = (fourth + third / 4) * 5 / (a + b + c + d + e)
    return share


@compiled
def error_in_gaps(weight: Floats, truth: Floats) -> Floats:
    """How far that quartic really is from the weights (arc, gap) at ``GAPS``.

    It is a share of the least weight, and a little of the mean: the beam may pick out the very bottom of a null.
    """
    share = np.zeros(len(weight))
    for arc in range(len(weight)):
        worst, least, mean = 0.0, weight[arc, 4], 0.0
        for gap in range(4):
            error = truth[arc, gap]
            for node in range(5):
                error -= _TO_GAPS[gap, node] * weight[arc, node]
            worst, least = max(worst, abs(error)), min(least, truth[arc, gap], weight[arc, gap])
            mean += truth[arc, gap] / 4
        share[arc] = worst / (least + mean / 5 + 1e-300)
    return share


@inlined
def offset_at(arcs: Arcs, arc: int, column: int, x: Lanes, origin: float) -> Lanes:
    """One of an arc's quartics less ``origin``, which is taken off in float64; x is a float or ``Lanes``."""
    powers = arcs.powers
    high = powers[arc, 1, column] + x * (powers[arc, 2, column] + x * powers[arc, 3, column])
    return (arcs.middle[arc, column] - origin) + x * (powers[arc, 0, column] + x * high)


@inlined
def slope_at(arcs: Arcs, arc: int, column: int, x: float) -> float:
    """Its derivative."""
    powers = arcs.powers
    high = 3 * powers[arc, 2, column] + x * 4 * powers[arc, 3, column]
    slope: float = powers[arc, 0, column] + x * (2 * powers[arc, 1, column] + x * high)
    return slope


@inlined
def three_point_rule(samples: int) -> tuple[float, float]:
    """Gauss's rule for the mean over an arc's samples: the place ±x and share of the two outer points.

    It is exact up to the fifth power of x, for any number of samples as for continuous time.
    """
    if samples == 1:
        return 0.0, 0.0
    second, fourth = 1 / 3, 1 / 5  # the means of x² and x⁴
    if samples > 1:
        n = float(samples)
        second *= (n + 1) / (n - 1)
        fourth = second * (3 * n * n - 7) / (5 * (n - 1) ** 2)
    return np.sqrt(fourth / second), second * second / (2 * fourth)


@compiled
def mean_over_samples(values: Floats, samples: Ints) -> Floats:
    """The mean, over each arc's samples, of the quartic through ``values`` (arc, node)."""
    mean = np.zeros(len(values))
    for arc in range(len(values)):
        place, share = three_point_rule(samples[arc])
        for node in range(5):
            even = _TO_POWERS[2, node] + _TO_POWERS[4, node] * place**2
            mean[arc] += (_TO_POWERS[0, node] + 2 * share * place**2 * even) * values[arc, node]
    return mean
