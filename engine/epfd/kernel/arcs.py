"""Arcs: short pieces of satellite tracks, as polynomials of a parameter x that runs from -1 to 1."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Bools, Floats, Ints
from epfd.jit import compiled, inlined

NODES = -np.cos(np.arange(5) * np.pi / 4)  # Chebyshev-Lobatto: both ends are nodes, so no jump can hide outside them
PARTS = 4
_TO_POWERS = np.linalg.inv(np.vander(NODES, increasing=True))


class Arcs(NamedTuple):
    """An arc adds the mean of weight × gain over its samples, which are evenly spaced and include both ends."""

    powers: Floats  # (arc, power of x, 4): quartics for the unit vector's three components, and for the weight
    samples: Ints  # (arc): 0 stands for continuous time


def through_nodes(direction: Floats, weight: Floats, samples: Ints) -> Arcs:
    """Arcs through vectors of any length (arc, node, xyz) and weights (arc, node), given at ``NODES``."""
    return Arcs(_interpolate(direction, weight), samples)


def can_cut(samples: Ints) -> Bools:
    """Three samples or fewer all lie on nodes, where the quartics are exact."""
    return np.asarray((samples == 0) | (samples > 3))


def cut(start: Floats, stop: Floats, samples: Ints) -> tuple[Floats, Floats, Ints]:
    """Start, stop and samples of ``PARTS`` parts of each interval: equal ones, or from one sample to another."""
    part = np.arange(PARTS)
    start, stop, samples = start[:, None], stop[:, None], samples[:, None]
    first, after, steps = part * samples // PARTS, (part + 1) * samples // PARTS, np.maximum(samples - 1, 1)
    low = np.where(samples > 0, first / steps, part / PARTS)
    high = np.where(samples > 0, (after - 1) / steps, (part + 1) / PARTS)
    return (start + low * (stop - start)).ravel(), (start + high * (stop - start)).ravel(), (after - first).ravel()


@compiled
def _interpolate(direction: Floats, weight: Floats) -> Floats:
    powers = np.empty((len(weight), 5, 4))
    values = np.empty((5, 4))
    for arc in range(len(weight)):
        for node in range(5):
            x, y, z = direction[arc, node, 0], direction[arc, node, 1], direction[arc, node, 2]
            scale = 1.0 / np.sqrt(x * x + y * y + z * z)
            values[node, 0], values[node, 1], values[node, 2] = x * scale, y * scale, z * scale
            values[node, 3] = weight[arc, node]
        for power in range(5):
            for column in range(4):
                total = 0.0
                for node in range(5):
                    total += _TO_POWERS[power, node] * values[node, column]
                powers[arc, power, column] = total
    return powers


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


@inlined
def value_at(powers: Floats, arc: int, column: int, x: float) -> float:
    """One of an arc's four quartics."""
    high = powers[arc, 2, column] + x * (powers[arc, 3, column] + x * powers[arc, 4, column])
    value: float = powers[arc, 0, column] + x * (powers[arc, 1, column] + x * high)
    return value


@inlined
def slope_at(powers: Floats, arc: int, column: int, x: float) -> float:
    """Its derivative."""
    high = 3 * powers[arc, 3, column] + x * 4 * powers[arc, 4, column]
    slope: float = powers[arc, 1, column] + x * (2 * powers[arc, 2, column] + x * high)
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
