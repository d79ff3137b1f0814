"""A smooth pattern as the matrices that convolve a mesh with it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats, Singles
from epfd.jit import compiled
from epfd.kernel.mesh.grid import COLUMNS, MARGIN, STEP, ZENITH, low_pass

_POLE = np.sqrt(3) - 2  # of the filter that turns values into B-spline coefficients
_POINTING_ROWS = np.arange(-MARGIN, ZENITH + MARGIN + 1, dtype=float)
_CHORDS = 8192  # the steps of the table from which a round pattern is read
_FINER = 4  # so many samples of an upright pattern lie in each cell of the mesh, in both directions


class Table(NamedTuple):
    """The pattern's spectrum in azimuth: (pointing row, arc row, frequency)."""

    even: Singles
    odd: Singles | None  # only where the pattern differs between left and right
    lowest: int  # the first row of the arcs, counted from the horizon


def round_table(angle: Floats, gain: Floats, lowest_angle: float) -> Table:
    """For a pattern that is given at closely spaced angles, and for arcs at ``lowest_angle`` of elevation or above."""
    rows = _arc_rows(lowest_angle)
    by_chord = np.interp(2 * np.arcsin(np.linspace(0, 1, _CHORDS + 1)), angle, gain)
    half = _round_gains(np.append(by_chord, by_chord[-1]), STEP * _POINTING_ROWS, STEP * rows)
    spectra = np.stack([np.fft.irfft(each, COLUMNS, norm="forward")[:, : half.shape[2]] for each in half])
    return Table(_for_splines(spectra.astype(np.float32, copy=False)), None, int(rows[0]) + MARGIN - 2)


def shaped_table(gain: Callable[[Floats], Floats], upright: bool) -> Table:
    """For a pattern of unit vectors in the antenna's frame, whose y axis is horizontal."""
    rows = _arc_rows(0.0)
    spectra = np.empty((len(_POINTING_ROWS), len(rows), COLUMNS // 2 + 1), dtype=np.complex64)
    if upright:
        spectra[:] = _upright_spectra(gain, rows)
    else:
        x, y, z = _directions(rows * STEP, COLUMNS).transpose(2, 0, 1)
        for row, tilt in enumerate(_POINTING_ROWS * STEP):
            turned = np.stack([x * np.cos(tilt) + z * np.sin(tilt), y, z * np.cos(tilt) - x * np.sin(tilt)], axis=-1)
            spectra[row] = np.fft.rfft(gain(turned.reshape(-1, 3)).reshape(x.shape))
    return Table(_for_splines(spectra.real.copy()), _for_splines(-spectra.imag), int(rows[0]) + MARGIN - 2)


def convolve(table: Table, weights: Singles) -> Singles:
    """From the weights on the mesh to the spline coefficients of the sum: (pointing row, column)."""
    spectrum = np.fft.rfft(weights)
    parts = spectrum.real.astype(np.float32, order="C"), spectrum.imag.astype(np.float32, order="C")
    real, imaginary = _product(table.even, *parts)
    if table.odd is not None:
        of_real, of_imaginary = _product(table.odd, *parts)
        real, imaginary = real - of_imaginary, imaginary + of_real
    return np.asarray(np.fft.irfft(real + 1j * imaginary, COLUMNS), dtype=np.float32)


def _upright_spectra(gain: Callable[[Floats], Floats], rows: np.ndarray) -> np.ndarray:
    """(arc row, frequency). Such a pattern has kinks along whole rows, so it is sampled finely and then filtered."""
    directions = _directions(np.arange(_FINER * COLUMNS) * STEP / _FINER, _FINER * COLUMNS)  # right over the zenith
    fine = gain(directions.reshape(-1, 3)).reshape(directions.shape[:2])
    response = low_pass(np.fft.fftfreq(COLUMNS) * 2 * np.pi)
    across = np.fft.rfft(fine)[:, : COLUMNS // 2 + 1] * response[: COLUMNS // 2 + 1]
    both = np.fft.fft(across, axis=0)[np.r_[: COLUMNS // 2, -COLUMNS // 2 : 0]] * response[:, None]
    return np.asarray(np.fft.ifft(both, axis=0)[rows] / _FINER**2)


def _directions(elevation: np.ndarray, columns: int) -> Floats:
    """(elevation, azimuth, xyz)."""
    azimuth, level = np.arange(columns) * 2 * np.pi / columns, np.cos(elevation)[:, None]
    return np.stack(
        np.broadcast_arrays(level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)[:, None]), -1
    )


def _arc_rows(lowest_angle: float) -> np.ndarray:
    return np.arange(int(np.floor(lowest_angle / STEP)) - MARGIN, ZENITH + MARGIN + 1)


def _for_splines(spectra: Singles) -> Singles:
    """Undo the smoothing that the splines add on the way onto the mesh and off it, and drop the arcs' margins."""
    response = (2 + np.cos(np.arange(spectra.shape[2]) * STEP)) / 3
    spectra *= ((6 * _POLE / response) ** 2).astype(np.float32)
    for rows in (spectra, spectra[::-1], spectra.swapaxes(0, 1), spectra.swapaxes(0, 1)[::-1]):
        rows[0] /= np.float32(1 - _POLE)
        for row in range(1, len(rows)):
            rows[row] += np.float32(_POLE) * rows[row - 1]
    return np.ascontiguousarray(spectra[:, MARGIN - 2 : 2 - MARGIN])


@compiled
def _round_gains(by_chord: Floats, pointing: Floats, arc: Floats) -> Singles:
    """The gain for each pair of elevations, and each difference of azimuth up to half a turn."""
    gains = np.empty((len(pointing), len(arc), COLUMNS // 2 + 1), dtype=np.float32)
    cosines = np.empty(gains.shape[2])
    for k in range(len(cosines)):
        cosines[k] = np.cos(k * STEP)
    for i in range(len(pointing)):
        for j in range(len(arc)):
            both_sines, both_cosines = np.sin(pointing[i]) * np.sin(arc[j]), np.cos(pointing[i]) * np.cos(arc[j])
            for k in range(len(cosines)):
                place = _CHORDS * np.sqrt(max(0.5 - 0.5 * (both_sines + both_cosines * cosines[k]), 0.0))
                whole = np.uint64(place)
                low, high = by_chord[whole], by_chord[whole + np.uint64(1)]
                gains[i, j, k] = low + (place - whole) * (high - low)
    return gains


@compiled
def _product(table: Singles, real: Singles, imaginary: Singles) -> tuple[Singles, Singles]:
    first = np.zeros((table.shape[0], table.shape[2]), dtype=np.float32)
    second = np.zeros((table.shape[0], table.shape[2]), dtype=np.float32)
    for i in range(table.shape[0]):
        for j in range(table.shape[1]):
            for k in range(table.shape[2]):
                first[i, k] += table[i, j, k] * real[j, k]
                second[i, k] += table[i, j, k] * imaginary[j, k]
    return first, second
