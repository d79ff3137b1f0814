"""Sines and cosines from their series. Unlike those of the C library, they let a compiled loop use vector units."""

from math import factorial

import numpy as np

from epfd.jit import inlined

_SINE = tuple((-1) ** n / factorial(2 * n + 1) for n in range(7, -1, -1))
_COSINE = tuple((-1) ** n / factorial(2 * n) for n in range(7, -1, -1))


@inlined
def sine_and_cosine(angle: float) -> tuple[float, float]:
    """Of any angle, to 1e-14: the series for a quarter of the angle, doubled twice."""
    turns = angle * (0.5 / np.pi)
    x = (turns - np.rint(turns)) * (np.pi / 2)
    sine, cosine = x * _series(_SINE, x * x), _series(_COSINE, x * x)
    sine, cosine = 2 * sine * cosine, 1 - 2 * sine * sine
    return 2 * sine * cosine, 1 - 2 * sine * sine


@inlined
def advanced(sine: float, cosine: float, step: float) -> tuple[float, float]:
    """The sine and cosine of the same angle plus a step of at most 0.03."""
    s = step * step
    a, b = step * (1 - s / 6 * (1 - s / 20)), 1 - s / 2 * (1 - s / 12 * (1 - s / 30))
    return sine * b + cosine * a, cosine * b - sine * a


@inlined
def _series(c: tuple[float, ...], s: float) -> float:
    return (((((((c[0] * s + c[1]) * s + c[2]) * s + c[3]) * s + c[4]) * s + c[5]) * s + c[6]) * s) + c[7]
