"""A round pattern as the sum of a smooth far part, and a near part that is zero beyond ``NEAR_Q``."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from epfd.arrays import Floats, Singles
from epfd.kernel.curve import Curve, Gain, tabulate, to_q
from epfd.kernel.mesh.grid import ORDER, STEP, low_pass

NEAR_Q = 1.5 * 2.0**-9  # 3.1°; it lies on the edge of a bin of every table against q
NEAR = float(2 * np.arcsin(np.sqrt(NEAR_Q) / 2))
LINE_BITS = 9  # the table of crossings has 2⁹ bins in each octave of q

_FAR_SAMPLES = 32 * 180
_FAR_ANGLES = (np.arange(_FAR_SAMPLES) + 0.5) * np.pi / _FAR_SAMPLES
_WAVES = np.linspace(0, _FAR_SAMPLES * STEP, _FAR_SAMPLES + 1)  # their frequencies, in radians for each mesh cell
_CAP_DEGREE, _CAP_CUT_OFF = 4, 2.0  # the cap is chosen to have the least detail that is finer than this
_WINDOW = _FAR_SAMPLES // 18  # 10°
_LINE_SAMPLES = 1 << 17
_LINE_TOLERANCE = 2e-3
_STEPS_PER_SCALE = 1.5  # samples this many of the pattern's scales apart still add up to its integral, within 1e-3


class Far(NamedTuple):
    """The far part, with no detail that the mesh cannot resolve."""

    angle: Floats
    gain: Floats
    error_ratio: float  # the error that leaving out the detail causes, for each unit of the sum's roughness


class Near(NamedTuple):
    """The near part. A straight track on which q = q0 + s² has the integral of the gain over s in ``lines``."""

    curve: Curve
    lines: Singles  # (bin of q0, 4): a parabola in the bin's dropped bits; the longest time step that it stands for
    least_q: float


def split(gain: Gain, breaks: Sequence[float], beamwidth: float) -> tuple[Far, Near]:
    """The arguments are those of ``curve.tabulate``."""
    cap = _cap(gain)
    inner = [angle for angle in breaks if 0 < angle <= NEAR]
    peak = gain(np.array([0, *inner]) * 0.999).max()
    scale = max(np.abs(cap(np.linspace(0, NEAR_Q, 9))).mean() / 2, 1e-12 * peak, 1e-30)  # errors are judged by this

    def near(angle: Floats) -> Floats:
        return np.where(angle < NEAR, gain(np.minimum(angle, NEAR)) - cap(to_q(angle)), 0.0)

    curve = tabulate(near, inner, min(beamwidth, NEAR), background=scale)
    far = _smoothed(lambda angle: np.where(angle < NEAR, cap(to_q(angle)), gain(angle)), breaks)
    return far, Near(curve, _lines(near, inner, curve.least_q, scale), curve.least_q)


def _cap(gain: Gain) -> Polynomial:
    """A polynomial in q that meets the pattern at the rim. Any cap gives the right sum; the smoothest errs least."""
    angle, rim = _FAR_ANGLES, gain(np.array([NEAR * (1 + 1e-9)]))[0]
    depth = Polynomial([1, -1 / NEAR_Q])
    shapes = [np.where(angle < NEAR, depth(to_q(angle)) ** n, 0.0) for n in range(1, _CAP_DEGREE + 1)]
    close = angle < 3 * NEAR
    flat, *added = (
        (_filtered(each, 1 - low_pass(_WAVES, _CAP_CUT_OFF)) * np.sqrt(angle + STEP / 4))[close]
        for each in (np.where(angle < NEAR, rim, gain(angle)), *shapes)
    )
    return Polynomial([rim, *np.linalg.lstsq(np.transpose(added), -flat)[0]])(depth)


def _smoothed(gain: Gain, breaks: Sequence[float]) -> Far:
    """Filter the pattern, and compare what that takes out with the finest detail that it leaves in.

    A sky of tracks has no more detail just beyond the mesh's resolution than just within it. So the same ratio turns
    the roughness of a sum into an estimate of its error.
    """
    angle, edges = _FAR_ANGLES, np.linspace(0, np.pi, _FAR_SAMPLES + 1)
    mean, mean_square = _means(gain, edges, breaks), _means(lambda at: gain(at) ** 2, edges, breaks)
    smooth = _filtered(mean, low_pass(_WAVES))
    rough = _filtered(smooth, (2 * np.sin(_WAVES / 2)) ** ORDER)
    lost, kept = (
        np.convolve(each * np.sin(angle), np.ones(_WINDOW))
        for each in (np.maximum(mean_square - mean**2, 0) + (mean - smooth) ** 2, rough**2)
    )
    return Far(angle, smooth, float(np.sqrt(np.max(lost / (kept + 0.01 * kept.max() + 1e-200)))))


def _filtered(samples: Floats, response: Floats) -> Floats:
    return np.fft.irfft(np.fft.rfft(np.concatenate([samples, samples[::-1]])) * response)[:_FAR_SAMPLES]


def _lines(near: Gain, breaks: Sequence[float], least_q: float, scale: float) -> Singles:
    """The integral along a track is that of gain / sqrt(q - q0) over q, which is a convolution in log q."""
    log_q, step = np.linspace(np.log(least_q), np.log(NEAR_Q), _LINE_SAMPLES + 1, retstep=True)
    q, away = np.exp(log_q), np.exp(-step * np.arange(_LINE_SAMPLES))
    edges = 2 * np.arcsin(np.sqrt(q) / 2)
    gain = _means(near, edges, breaks)
    factor = 2 * (np.sqrt(np.exp(step) - away) - np.sqrt(1 - away))
    spectra = [np.fft.rfft(each, 2 * _LINE_SAMPLES) for each in (gain * np.sqrt(q[:-1]), factor)]
    line = np.append(np.fft.irfft(spectra[0] * spectra[1].conj())[:_LINE_SAMPLES], 0.0)
    line[len(np.trim_zeros(gain, "b")) :] = 0.0  # exactly, outside a cone

    first, last = np.array([least_q, NEAR_Q]).view(np.int64) >> (52 - LINE_BITS)
    bins = (np.arange(first, last + 2) << (52 - LINE_BITS)).view(np.float64)
    within = np.log(bins[:-1] + np.linspace(0, 1, 5)[:, None] * np.diff(bins))
    start, quarter, middle, three_quarters, end = np.interp(within, log_q, line)
    b, c = 4 * middle - 3 * start - end, 2 * (start + end) - 4 * middle
    miss = np.maximum(abs(start + b / 4 + c / 16 - quarter), abs(start + b * 0.75 + c * 0.75**2 - three_quarters))
    good = miss <= _LINE_TOLERANCE * (abs(middle) + scale * NEAR)
    longest_step = np.interp(within[0], log_q[2:-1], _least_scale_beyond(gain, edges, scale)) * _STEPS_PER_SCALE
    unit = 2.0 ** (LINE_BITS - 23)
    return np.column_stack([start, b * unit, c * unit**2, np.where(good, longest_step, -1.0)]).astype(np.float32)


def _least_scale_beyond(gain: Floats, edges: Floats, background: float) -> Floats:
    """The shortest angle in which the gain bends by its own size, from each angle outward. A break makes it tiny."""
    angle = (edges[1:] + edges[:-1]) / 2
    slope = np.diff(gain) / np.diff(angle)
    bend = np.abs(np.diff(slope)) / np.diff(edges)[1:-1]
    scale = np.sqrt((np.abs(gain[1:-1]) + background) / (bend + 1e-200))
    return np.asarray(np.minimum.accumulate(np.minimum(scale, NEAR / 3)[::-1])[::-1])


def _means(gain: Gain, edges: Floats, breaks: Sequence[float]) -> Floats:
    """The mean between each two edges. No feature is missed, because every piece between two breaks is sampled."""
    fine = np.union1d(edges, [angle for angle in breaks if edges[0] < angle < edges[-1]])
    pieces = gain((fine[1:] + fine[:-1]) / 2) * np.diff(fine)
    return np.asarray(np.add.reduceat(pieces, np.searchsorted(fine, edges[:-1])) / np.diff(edges))
