"""Measured patterns in CSV: gain against the off-axis angle, or against azimuth and elevation."""

import re

import numpy as np

from epfd.antennas.measured.data import LIMITS_DB, Grid, OffAxis, check_circle, check_span
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.headers import Columns
from epfd.inputs.layout import LayoutFinder
from epfd.inputs.other_formats import refuse_if_no_table
from epfd.inputs.steps import along_line
from epfd.inputs.tables import Table, parse_table
from epfd.inputs.text import quote

_GAIN = {"gain_dbi": ("gain", "dbi", "antenna_gain", "relative_gain", "normalised_gain", "normalized_gain")}
_ONE_ANGLE = {
    "angle_deg": ("angle", "off_axis", "off_axis_angle", "off_axis_deg", "off_axis_angle_deg", "theta"),
    **_GAIN,
}
_TWO_ANGLES = {"azimuth_deg": ("azimuth", "az", "az_deg"), "elevation_deg": ("elevation", "el", "el_deg"), **_GAIN}


def parse_csv(text: str, source: str, gmax_dbi: float | None = None) -> OffAxis | Grid:
    """The header, or else the number of columns, tells the kind of table. Relative gains need ``gmax_dbi``."""
    refuse_if_no_table(text, source, "angle_deg and gain_dbi")
    two_angles = _layout_error(text, source, _TWO_ANGLES) is None
    if not two_angles and (error := _layout_error(text, source, _ONE_ANGLE)):
        raise InputError(f"{error}. A table of two angles has azimuth_deg, elevation_deg and gain_dbi instead")
    table = parse_table(text, source, _TWO_ANGLES if two_angles else _ONE_ANGLE)
    if gmax_dbi is None and re.match("rel|norm", heading := table.heading("gain_dbi"), re.I):
        raise InputError(
            f"{source}: the column {quote(heading)} is relative to the peak; give the peak gain as gmax_dbi"
        )
    return _grid(table) if two_angles else _off_axis(table)


def _layout_error(text: str, source: str, columns: Columns) -> InputError | None:
    try:
        LayoutFinder(text.split("\n"), source, columns).first()
    except InputError as error:
        return error
    return None


def _off_axis(table: Table) -> OffAxis:
    given = table.numbers("angle_deg")
    points = along_line(list(zip(given.tolist(), _gains(table).tolist(), strict=True)), "angle_deg", table.error)
    angles, gains = zip(*points, strict=True)
    ends = (int(given.argmin()), int(given.argmax()))
    check_span(np.array(angles), "angle_deg", 0, 180, lambda row, message: table.error(ends[row > 0], message))
    return OffAxis(angle_deg=angles, gain_dbi=gains)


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
    return table_decibels(table, "gain_dbi", *LIMITS_DB)


def table_decibels(table: Table, name: str, low: float, high: float) -> Floats:
    """A column of decibels that must lie within limits."""
    values = table.numbers(name)
    for row in np.flatnonzero((values < low) | (values > high))[:1]:
        raise table.error(int(row), f"{name} must be from {low:g} to {high:g}, not {values[row]:g}")
    return values
