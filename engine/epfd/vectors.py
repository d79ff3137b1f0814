"""Three-vectors and quartics as tuples, which compiled code keeps in registers."""

import numpy as np

from epfd.arrays import Floats
from epfd.jit import inlined

Vector = tuple[float, float, float]
Five = tuple[float, float, float, float, float]  # one number for each node, or for each term of a quartic


@inlined
def row(vectors: Floats, index: int) -> Vector:
    """One of many vectors."""
    return vectors[index, 0], vectors[index, 1], vectors[index, 2]


@inlined
def dot(a: Vector, b: Vector) -> float:
    """The scalar product."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    """The vector product."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def plus(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor b."""
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


@inlined
def unit(a: Vector) -> Vector:
    """The direction of a vector."""
    scale = 1 / np.sqrt(dot(a, a))
    return a[0] * scale, a[1] * scale, a[2] * scale


@inlined
def quartic(v: Five) -> Five:
    """The coefficients of the quartic through the values ``v`` at x = -1, -√½, 0, √½ and 1. The constant is first."""
    # The odd and even parts at x = 1 and at x = sqrt(1/2).
    odd, inner_odd = (v[4] - v[0]) / 2, (v[3] - v[1]) * np.sqrt(0.5)
    even, inner_even = (v[4] + v[0]) / 2 - v[2], v[3] + v[1] - 2 * v[2]
    return v[2], 2 * inner_odd - odd, 2 * inner_even - even, 2 * (odd - inner_odd), 2 * (even - inner_even)
