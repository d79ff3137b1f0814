"""Three-vectors as tuples, which compiled code keeps in registers."""

import numpy as np

from epfd.arrays import Floats
from epfd.jit import inlined

Vector = tuple[float, float, float]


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
