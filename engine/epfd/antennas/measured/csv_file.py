"""Measured patterns in CSV: gain against the off-axis angle, or against azimuth and elevation."""

from collections.abc import Mapping, Sequence

import numpy as np

from epfd.antennas.measured.data import LEVEL_LIMITS_DB, Grid, OffAxis, check_circle, check_span
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.layout import LayoutFinder
from epfd.inputs.tables import Table, parse_table

_GAIN = {"gain_dbi": ("gain", "dbi")}
_ONE_ANGLE = {"angle_deg": ("angle", "off_axis_deg", "off_axis_angle", "off_axis_angle_deg", "theta_deg"), **_GAIN}
_TWO_ANGLES = {"azimuth_deg": ("azimuth", "az", "az_deg"), "elevation_deg": ("elevation", "el", "el_deg"), **_GAIN}


def parse_csv(text: str, source: str) -> OffAxis | Grid:
    """The header, or else the number of columns, tells which kind of table it is."""
    if _layout_error(text, source, _TWO_ANGLES) is None:
        return _grid(parse_table(text, source, _TWO_ANGLES))
    if error := _layout_error(text, source, _ONE_ANGLE):
        raise InputError(f"{error}. A table of two angles has azimuth_deg, elevation_deg and gain_dbi instead")
    return _off_axis(parse_table(text, source, _ONE_ANGLE))


def _layout_error(text: str, source: str, columns: Mapping[str, Sequence[str]]) -> InputError | None:
    try:
        LayoutFinder(text.split("\n"), source, columns).first()
    except InputError as error:
        return error
    return None


def _off_axis(table: Table) -> OffAxis:
    angles, gains = table.numbers("angle_deg"), _gains(table)
    rows = np.arange(len(angles))
    if angles[0] == 180:
        rows = rows[::-1]
    check_span(angles[rows], "angle_deg", 0, 180, lambda row, message: table.error(rows[row], message))
    return OffAxis(angle_deg=angles[rows].tolist(), gain_dbi=gains[rows].tolist())


def _grid(table: Table) -> Grid:
    """The rows may come in any order."""
    azimuths, azimuth_rows, i = np.unique(table.numbers("azimuth_deg"), return_index=True, return_inverse=True)
    elevations, elevation_rows, j = np.unique(table.numbers("elevation_deg"), return_index=True, return_inverse=True)
    gains = _gains(table)
    check_circle(azimuths, "azimuth_deg", lambda k, message: table.error(azimuth_rows[k], message))
    check_span(elevations, "elevation_deg", -90, 90, lambda k, message: table.error(elevation_rows[k], message))

    points, rows = np.unique(i * len(elevations) + j, return_index=True)
    if len(rows) < len(gains):
        row = int(np.setdiff1d(np.arange(len(gains)), rows)[0])
        raise table.error(row, f"azimuth {azimuths[i[row]]:g} at elevation {elevations[j[row]]:g} is given twice")
    if len(rows) < len(azimuths) * len(elevations):
        azimuth, elevation = divmod(int(np.setdiff1d(np.arange(len(points) + 1), points)[0]), len(elevations))
        # Of the two angles, the one that appeared later is the likelier to be mistyped.
        raise table.error(
            max(azimuth_rows[azimuth], elevation_rows[elevation]),
            f"no row has azimuth {azimuths[azimuth]:g} at elevation {elevations[elevation]:g}; "
            "give a gain for every pair of the table's azimuths and elevations",
        )
    grid = gains[rows].reshape(len(azimuths), -1)
    return Grid(azimuth_deg=azimuths.tolist(), elevation_deg=elevations.tolist(), gain_dbi=grid.tolist())


def _gains(table: Table) -> Floats:
    return table_levels(table, "gain_dbi", *LEVEL_LIMITS_DB)


def table_levels(table: Table, name: str, low: float, high: float) -> Floats:
    """A column of decibels that must lie within limits."""
    levels = table.numbers(name)
    for row in np.flatnonzero((levels < low) | (levels > high))[:1]:
        raise table.error(int(row), f"{name} must be from {low:g} to {high:g}, not {levels[row]:g}")
    return levels
