"""Measured patterns in the MSI/Planet format: a horizontal and a vertical cut of attenuations below the peak."""

import re

import numpy as np

from epfd.antennas.measured import msi_keywords
from epfd.antennas.measured.csv_file import table_decibels
from epfd.antennas.measured.data import LIMITS_DB, Cut, Cuts, check_circle
from epfd.antennas.measured.msi_keywords import Lines
from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.cells import is_comment
from epfd.inputs.numbers import to_number
from epfd.inputs.tables import Table
from epfd.inputs.text import filled_lines, line_error, quote

_CUT_START = re.compile(
    r'^[ \t"]*(HORIZONTAL|VERTICAL)[ \t:=,;"]*(?:\(?(\d{1,9})(?:[.,]0+)?\)?(?:[ \t,;"].{0,80})?)?$', re.I | re.M
)
_ROUNDING_DB = 0.5  # rounding leaves some attenuations a little under 0


def is_msi(text: str) -> bool:
    """Whether a line opens a cut, as ``HORIZONTAL 360`` does. Without a count, both cuts must be there."""
    starts = _CUT_START.findall(text)
    return any(count for _, count in starts) or len({keyword.upper() for keyword, _ in starts}) == 2


def parse_msi(text: str, source: str, gmax_dbi: float | None = None) -> Cuts:
    """Keywords other than GAIN and FREQUENCY are ignored: any tilt is already in the vertical cut.

    ``gmax_dbi`` serves if the file has no GAIN line.
    """
    lines = [(number, _content(line)) for number, line in filled_lines(text) if not is_comment(line) and _content(line)]
    gain = msi_keywords.gain_dbi(lines, source) or (None if gmax_dbi is None else (gmax_dbi, True))
    if gain is None:
        raise InputError(f"{source}: this MSI file has no GAIN line; add one such as GAIN 15.0 dBd, or give gmax_dbi")
    bands = msi_keywords.bands_mhz(lines, source)
    single = len(bands) == 1 and bands[0][0] == bands[0][1]
    return Cuts(
        gmax_dbi=gain[0],
        unit_stated=gain[1],
        frequency_mhz=bands[0][0] if single else None,
        bands_mhz=tuple(bands) if bands and not single else None,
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


def _content(line: str) -> str:
    """A line without a comment at its end, and without the quotes and empty cells that a spreadsheet adds."""
    return re.split(r"\s(?:#|!|//)", line, maxsplit=1)[0].replace('"', "").rstrip(",; \t")


def _cut(lines: Lines, keyword: str, source: str) -> Cut:
    table = _rows(lines, keyword, source)
    angles = table.numbers("the angle")
    check_circle(angles, "the angle", table.error)
    values = table_decibels(table, "the attenuation", *LIMITS_DB)
    if values.min() < -_ROUNDING_DB and abs(values.max()) <= _ROUNDING_DB:  # gains relative to the peak
        values = 0 - values
    else:  # values of both signs are gains, which would be read upside down
        table_decibels(table, "the attenuation", -_ROUNDING_DB, LIMITS_DB[1])
    return Cut(angle_deg=angles.tolist(), attenuation_db=values.tolist())


def _rows(lines: Lines, keyword: str, source: str) -> Table:
    """The angles and attenuations of one cut."""
    openings = ((index, _CUT_START.match(line)) for index, (_, line) in enumerate(lines))
    starts = [(index, match[2]) for index, match in openings if match and match[1].upper() == keyword]
    if not starts:
        raise InputError(f"{source}: this MSI file has no {keyword} line; it needs one such as {keyword} 360")
    if len(starts) > 1:
        raise line_error(source, lines[starts[1][0]][0], f"a second {keyword} line; a file must contain one pattern")
    start, count = starts[0]
    rows: list[tuple[int, str, str]] = []
    for number, line in lines[start + 1 :]:
        if line.upper().startswith("COMMENT"):
            continue
        if line[0].isalpha():
            break
        cells = re.split(r"\s*;\s*|,?\s+", line)
        if len(cells := cells if len(cells) > 1 else line.split(",")) != 2:
            raise line_error(source, number, f"expected an angle and an attenuation, not {quote(line)}")
        rows.append((number, cells[0], cells[1]))
    closed = len(rows) > 1 and abs(to_number(rows[-1][1]) - to_number(rows[0][1])) == 360  # 0 to 360 is 361 rows
    if not rows or (count and int(count) not in (len(rows), len(rows) - closed)):
        problem = f"{quote(lines[start][1])} is followed by {len(rows)} rows; rows are lost, or the count is wrong"
        raise line_error(source, lines[start][0], problem)
    numbers, angles, attenuations = map(list, zip(*rows, strict=True))
    return Table(source, {"the angle": angles, "the attenuation": attenuations}, numbers, " ")
