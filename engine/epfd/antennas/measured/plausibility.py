"""Whether a table can be an antenna's gain, whose average over all directions is 0 dBi less the losses."""

import numpy as np

from epfd.antennas.measured.data import Grid, OffAxis
from epfd.arrays import Floats

_LOWEST_MEAN_DBI = -6.0
_HIGHEST_MEAN_DBI = 10.0  # an envelope of the side lobes has more than a real antenna
_NORMALISED_PEAK_DB = 1.0
_NORMALISED_MEAN_DBI = -3.5


def mean_dbi(data: OffAxis | Grid, gain_dbi: Floats) -> float:
    """The mean over the sphere of these gains, at the table's angles. It is exact for a table of one angle."""
    if isinstance(data, OffAxis):
        return float(_mean_about_axis_dbi(np.array(data.angle_deg), gain_dbi))
    by_azimuth_dbi = _mean_about_axis_dbi(np.array(data.elevation_deg) + 90, gain_dbi)
    finer_deg = np.union1d(np.mod(data.azimuth_deg, 360), np.linspace(0, 360, 1441))
    gain = 10 ** (np.interp(finer_deg, data.azimuth_deg, by_azimuth_dbi, period=360) / 10)
    return float(10 * np.log10(np.sum((gain[1:] + gain[:-1]) / 2 * np.diff(finer_deg)) / 360))


def _mean_about_axis_dbi(angle_deg: Floats, gain_dbi: Floats) -> Floats:
    """For gains (..., angle) that are linear in dB, the integral of exp(slope angle) sin(angle) has a closed form."""
    angle, log_gain = np.radians(angle_deg), gain_dbi * np.log(10) / 10
    slope = np.diff(log_gain) / np.diff(angle)
    low, high = (
        np.exp(log_gain[..., end]) * (slope * np.sin(angle[end]) - np.cos(angle[end])) / (slope**2 + 1)
        for end in (slice(None, -1), slice(1, None))
    )
    return np.asarray(10 * np.log10(np.maximum((high - low).sum(axis=-1) / 2, 1e-40)))


def looks_normalised(gain_dbi: Floats, mean_dbi: float) -> bool:
    """Whether the gains seem to be relative to their peak."""
    return abs(float(gain_dbi.max())) <= _NORMALISED_PEAK_DB and mean_dbi < _NORMALISED_MEAN_DBI


def gain_warnings(gain_dbi: Floats, mean_dbi: float, *, scaled: bool) -> tuple[str, ...]:
    """What the gains look like, if they do not look like dBi."""
    found = f"the table's gain, averaged over all directions, is {mean_dbi:+.1f} dBi, but an antenna has about 0 dBi"
    if looks_normalised(gain_dbi, mean_dbi) and not scaled:
        return (f"{found}. The values look relative to the peak; if they are, give the peak gain as gmax_dbi",)
    if mean_dbi < _LOWEST_MEAN_DBI:
        return (f"{found}. That is right only for a cross-polar pattern or large losses; check the peak and the unit",)
    if mean_dbi > _HIGHEST_MEAN_DBI:
        return (f"{found}. The values look like attenuations or power ratios, or the rows are too far apart",)
    if 0 < gain_dbi.min() < 0.1 and gain_dbi.max() >= 0.9:
        return ("the table's values fall toward 0 and never below it. They look like power ratios, and not like dBi",)
    return ()
