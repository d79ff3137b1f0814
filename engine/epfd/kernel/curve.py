"""A round pattern as a table against q, the squared chord, with its jumps exactly in place."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from epfd.arrays import Floats, Ints, Singles
from epfd.jit import compiled, inlined
from epfd.kernel import lanes

Gain = Callable[[Floats], Floats]  # a ratio, against the off-axis angle in radians

BREAK = 6  # a bin's roughness counts the knots below it, and a break as this many; it is -1 if a break is in the bin

_TABLE_TOLERANCE = 2e-5  # of the highest gain nearby
_PANEL_TOLERANCE = 1e-4  # of the panel's integral
_MOST_BITS = 14
_SPARE_BITS, _BIAS_DIFFERENCE = 52 - 23, 1023 - 127  # of float64 over float32: in the fraction, and in the exponent
_BEHIND = 3.97  # q stands still as the angle nears 180°, so the last 10° cannot meet the tolerance


class Curve(NamedTuple):
    """Parabolic pieces, found from the leading bits of q as a float: the same number of them in every octave."""

    pieces: Floats  # (piece, 4): the q at which it ends, and its coefficients in powers of the distance from there
    first_piece: NDArray[np.uint32]  # (bin): a bin has one piece, and one more for each break in it
    least_q: float  # below this the gain is flat
    shift: int  # the bits of q that are dropped ...
    first_bin: int  # ... and what is then left of ``least_q``
    bins: Singles  # (bin, 4): the same in float32, in powers of q's dropped bits; then the roughness
    knots: Singles  # values of q between which three Gauss points integrate a crossing, and a lane's worth beyond 4
    least_gain: float  # keeps the pieces of a whole pattern from dipping below zero in a null


def tabulate(gain: Gain, breaks: Sequence[float], beamwidth: float, background: float = 0.0) -> Curve:
    """Tabulate a pattern whose value or slope jumps only at the angles ``breaks``.

    With a ``background``, the pattern is only a part of a larger one, which is about that high. It may then be
    negative, and errors that are small beside the background do not count.
    """
    angles = np.unique([angle for angle in breaks if 0 < angle < np.pi])
    lowest_octave = int(np.floor(np.log2((1e-3 * min(beamwidth, 1.0, *angles)) ** 2)))
    for bits in range(5, _MOST_BITS + 1):
        shift = 52 - bits
        first_bin, last_bin = np.array([2.0**lowest_octave, 4.0]).view(np.int64) >> shift
        bins = (np.arange(first_bin, last_bin + 1) << shift).view(np.float64)
        edges = np.union1d(bins, to_q(angles))
        pieces, good = _fit_pieces(gain, edges, 2 ** (bits - 3), background)
        if good:
            break
    # Rounding can take q a little over 4: a last, flat piece covers what lies behind.
    pieces = np.vstack([pieces, [8.0, pieces[-1, 1], 0.0, 0.0]])
    rings = np.union1d([0.0, np.pi], [*angles, *(beamwidth * 4.0 ** np.arange(12)).clip(max=np.pi)])
    knots = _knots(gain, rings, background)
    first_piece = np.searchsorted(edges, bins)
    roughness = np.searchsorted(to_q(knots), bins, "right") + (BREAK - 1) * np.searchsorted(to_q(angles), bins, "right")
    return Curve(
        pieces,
        first_piece.astype(np.uint32),
        float(bins[0]),
        shift,
        int(first_bin),
        _single_bins(pieces, first_piece, bins, shift, roughness),
        np.append(to_q(knots), [8.0] * (lanes.WIDTH + 1)).astype(np.float32),
        -np.inf if background else 0.0,
    )


def to_q(angle: Floats) -> Floats:
    """The squared chord of an angle."""
    return np.asarray((2 * np.sin(angle / 2)) ** 2)


@inlined
def gain_at(curve: Curve, q: float) -> float:
    """The gain at one squared chord."""
    q = min(max(q, curve.least_q), 4.0)
    piece = np.uint64(curve.first_piece[_bin(curve, q)])
    while q >= curve.pieces[piece, 0]:
        piece += np.uint64(1)
    x = q - curve.pieces[piece, 0]
    gain: float = curve.pieces[piece, 1] + x * (curve.pieces[piece, 2] + x * curve.pieces[piece, 3])
    return max(gain, curve.least_gain)


@inlined
def roughness_at(curve: Curve, q: float) -> float:
    """The roughness at one squared chord."""
    return float(curve.bins[int(_bin(curve, min(max(q, curve.least_q), 4.0))), 3])


@inlined
def _bin(curve: Curve, q: float) -> np.uint64:
    return np.uint64((np.float64(q).view(np.int64) >> curve.shift) - curve.first_bin)


@inlined
def gain_lanes(curve: Curve, q: lanes.Lanes) -> tuple[lanes.Lanes, lanes.Lanes]:
    """Sixteen gains at once, and the roughness. Where that is negative the gain is zero: ask ``gain_at`` instead."""
    leading, dropped = lanes.split_bits(lanes.smaller(lanes.larger(q, curve.least_q), 4.0), curve.shift - _SPARE_BITS)
    first_bin = curve.first_bin - (_BIAS_DIFFERENCE << (52 - curve.shift))
    a, b, c, roughness = lanes.look_up(curve.bins, (leading - float(first_bin)) * 4.0)
    return lanes.larger(a + dropped * (b + dropped * c), curve.least_gain), roughness


@compiled
def gains_at(curve: Curve, q: Floats) -> Floats:
    """The gain at many squared chords."""
    gains = np.empty(len(q))
    for i in range(len(q)):
        gains[i] = gain_at(curve, q[i])
    return gains


def _fit_pieces(gain: Gain, edges: Floats, neighbours: int, background: float) -> tuple[Floats, bool]:
    """A parabola through the Gauss points of each piece, and whether all of them fit between those points."""
    end, width = edges[1:], np.diff(edges)
    fit, probe = (leggauss(3)[0] - 1) / 2, np.array([-0.98, -0.3])

    def gain_of(place: Floats) -> Floats:
        return gain(2 * np.arcsin(np.sqrt(end + place[:, None] * width) / 2))

    values = gain_of(fit)
    powers = np.einsum("pn,ni->pi", np.linalg.inv(np.vander(fit, increasing=True)), values)
    error = np.abs(np.polynomial.polynomial.polyval(probe, powers).T - gain_of(probe)).max(axis=0)
    groups = np.arange(0, len(end), neighbours)
    nearby = np.repeat(np.maximum.reduceat(np.abs(values).max(axis=0), groups), neighbours)[: len(end)]
    fits = (error <= _TABLE_TOLERANCE * (nearby + background)) | (end > _BEHIND) | (width < 1e-9 * end)
    return np.column_stack([end, powers[0], powers[1] / width, powers[2] / width**2]), bool(fits.all())


def _single_bins(pieces: Floats, first_piece: Ints, bins: Floats, shift: int, roughness: Ints) -> Singles:
    end, a, b, c = pieces[first_piece].T
    x, unit = bins - end, np.diff(bins, append=8.0) / 2 ** (shift - _SPARE_BITS)
    rows = np.column_stack([a + x * (b + x * c), (b + 2 * x * c) * unit, c * unit**2, roughness])
    rows[:-1][np.diff(first_piece) > 1] = 0.0, 0.0, 0.0, -1.0
    return rows.astype(np.float32)


def _knots(gain: Gain, angles: Floats, background: float) -> Floats:
    """Halve the rings between ``angles`` until three points integrate both a radial and a grazing track in each."""
    low, high, found = angles[:-1], angles[1:], [angles[1:-1]]
    while len(low):
        rough = np.zeros(len(low), dtype=bool)
        for miss in (np.zeros_like(low), low):
            coarse, fine = (_crossing(gain, low, high, miss, points) for points in (3, 24))
            rough |= np.abs(coarse - fine) > _PANEL_TOLERANCE * (np.abs(fine) + background)
        rough &= high - low > 1e-4 * high + 1e-9
        middle = (low[rough] + high[rough]) / 2
        low, high = np.concatenate([low[rough], middle]), np.concatenate([middle, high[rough]])
        found.append(middle)
    return np.sort(np.concatenate(found))


def _crossing(gain: Gain, low: Floats, high: Floats, miss: Floats, points: int) -> Floats:
    """The mean gain on a straight track from the angle ``low`` out to ``high``, whose least angle is ``miss``."""
    nodes, weights = leggauss(points)
    start, stop = np.sqrt(low**2 - miss**2), np.sqrt(high**2 - miss**2)
    along = start + (stop - start) * (nodes[:, None] + 1) / 2
    return np.asarray(np.sum(weights[:, None] / 2 * gain(np.hypot(along, miss)), axis=0))
