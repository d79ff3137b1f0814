"""Measured patterns in the MSI/Planet format: a horizontal and a vertical cut of attenuations below the peak."""

import re
from collections.abc import Sequence

import numpy as np

from epfd.antennas.measured.csv_file import table_levels
from epfd.antennas.measured.data import LEVEL_LIMITS_DB, Cut, Cuts, check_circle
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.numbers import to_number
from epfd.inputs.tables import Table
from epfd.inputs.text import filled_lines, line_error, quote

DIPOLE_DBI = 2.15

_CUT_START = re.compile(r"^[ \t]*(HORIZONTAL|VERTICAL)[ \t]+(\d{1,9})[ \t]*$", re.I | re.M)
_GAIN = re.compile(r"GAIN\s+(\S+?)\s*(dBd|dBi)?", re.I)
_FREQUENCY = re.compile(r"FREQUENCY\s+(\d+(?:[.,]\d+)?)\s*(?:MHz)?", re.I)

Lines = Sequence[tuple[int, str]]


def is_msi(text: str) -> bool:
    """Whether a line opens a cut, as ``HORIZONTAL 360`` does."""
    return _CUT_START.search(text) is not None


def parse_msi(text: str, source: str) -> Cuts:
    """Keywords other than GAIN and FREQUENCY are ignored: any tilt is already in the vertical cut."""
    lines = list(filled_lines(text))
    gmax_dbi, unit_stated = _gain_dbi(lines, source)
    frequencies = [match[1] for _, line in lines if (match := _FREQUENCY.fullmatch(line))]
    return Cuts(
        gmax_dbi=gmax_dbi,
        unit_stated=unit_stated,
        frequency_mhz=float(frequencies[0][:20].replace(",", ".")) if frequencies else None,
        horizontal=_cut(lines, "HORIZONTAL", source),
        vertical=_cut(lines, "VERTICAL", source),
    )


def full_sphere(cuts: Cuts) -> tuple[Floats, Floats, Floats]:
    """Azimuths, elevations, and the gain (azimuth, elevation) that joins the two cuts.

    The front and back halves of the vertical cut are blended by azimuth. What the horizontal cut has beyond that blend
    is added in full at the beam's elevation, and fades to nothing at the poles, where every azimuth must agree.
    """
    azimuths = np.unique([*np.mod(cuts.horizontal.angle_deg, 360), 0, 180, 360])
    down = np.abs((np.array(cuts.vertical.angle_deg) + 270) % 360 - 180) - 90
    elevations = np.unique(np.round([*-down, -90, 0, 90], 9))
    front, back = cuts.vertical.at(-elevations), cuts.vertical.at(180 + elevations)
    beam = np.lexsort((np.abs(elevations), front))[0]

    behind = 1 - np.abs(azimuths[:, None] / 180 - 1)
    blend = (1 - behind) * front + behind * back
    horizontal = cuts.horizontal.at(azimuths) - min(cuts.horizontal.attenuation_db) + front[beam]
    fade = np.sin(np.radians(np.interp(elevations, [-90, elevations[beam], 90], [0, 90, 180])))
    attenuation = blend + (horizontal - blend[:, beam])[:, None] * fade
    return azimuths, elevations, cuts.gmax_dbi - np.maximum(attenuation, 0)


def _one_line(lines: Lines, keyword: str, example: str, source: str) -> int:
    found = [index for index, (_, line) in enumerate(lines) if line.split()[0].upper() == keyword]
    if not found:
        raise InputError(f"{source}: this MSI file has no {keyword} line; it needs one such as {example}")
    if len(found) > 1:
        raise line_error(source, lines[found[1]][0], f"a second {keyword} line; a file holds one pattern")
    return found[0]


def _gain_dbi(lines: Lines, source: str) -> tuple[float, bool]:
    number, line = lines[_one_line(lines, "GAIN", "GAIN 15.0 dBd", source)]
    match = _GAIN.fullmatch(line)
    if not match or not -100 <= (gain := to_number(match[1].replace(",", "."))) <= 100:
        raise line_error(source, number, f"expected a gain such as GAIN 15.0 dBd or GAIN 17.15 dBi, not {quote(line)}")
    return gain + (0 if (match[2] or "").lower() == "dbi" else DIPOLE_DBI), bool(match[2])


def _cut(lines: Lines, keyword: str, source: str) -> Cut:
    start = _one_line(lines, keyword, f"{keyword} 360", source)
    rows = []
    for number, line in lines[start + 1 :]:
        if line[0].isalpha():
            break
        if len(line.split()) != 2:
            raise line_error(source, number, f"expected an angle and an attenuation, not {quote(line)}")
        rows.append((number, *line.split()))
    opening = _CUT_START.match(lines[start][1])
    if not rows or not opening or int(opening[2]) != len(rows):
        problem = f"{quote(lines[start][1])} is followed by {len(rows)} rows; it must give their number, such as 360"
        raise line_error(source, lines[start][0], problem)
    numbers, angles, attenuations = map(list, zip(*rows, strict=True))
    table = Table(source, {"the angle": angles, "the attenuation": attenuations}, numbers, " ")
    check_circle(table.numbers("the angle"), "the angle", table.error)
    # Rounding leaves some files a little under 0. More than that is a file of gains, which would be read upside down.
    levels = table_levels(table, "the attenuation", -0.5, LEVEL_LIMITS_DB[1])
    return Cut(angle_deg=table.numbers("the angle").tolist(), attenuation_db=levels.tolist())
