"""Formats that users of the field have, and that this program does not read. A message names them."""

import re

from epfd.errors import InputError

_HEAD_CHARACTERS = 20_000
_REAL = r"[ \t]*[-+]?\d*\.\d+(?:E[-+]?\d+)?"
_AS_PATTERN = "Export the gains in dBi as CSV, with the header angle_deg,gain_dbi or azimuth_deg,elevation_deg,gain_dbi"
_AS_MASK = (
    "Write the highest value at each angle as CSV, with a header such as elevation_deg,pfd_dbw_m2_per_40khz "
    "that states the mask's reference bandwidth"
)
_FORMATS = (
    (r"<(satellite_system|pfd_mask|eirp_mask_[es]s)\b", "an ITU-R S.1503 XML mask", _AS_MASK),
    (r"^\+\+\+\+[ \t]*\n[ \t]*\d[ \t]*$", "a GRASP grid file (.grd)", _AS_PATTERN),
    (
        rf"^[ \t]*(?:[-+.\dE]+[ \t]+){{2}}\d+[ \t]+[-+.\dE]+[ \t]+-?\d[ \t]+[12][ \t]+[23][ \t]*\n(?:{_REAL}){{4}}"
        r"|\AField data in cuts",
        "a GRASP cut file (.cut)",
        _AS_PATTERN,
    ),
    (r"^[ \t]*(REVNUM|ANTMAN|MODNUM|PATCUT|NUPOIN|MDGAIN)[ \t]*:", "an NSMA antenna file", _AS_PATTERN),
    (r"^##File Type: *Far field", "a Feko far-field file (.ffe)", _AS_PATTERN),
    (r"^// CST Farfield Source", "a CST far-field file (.ffs)", _AS_PATTERN),
)
_NOT_TABLES = (
    (r"\A\s*<[?!A-Z]", "XML or a web page"),
    (r'\A\s*(\{\s*"|\[\s*[\[{])', "JSON"),
    (r"^1 [ \dA-Z]{5}[UCS ] .{50,}\n2 ", "an element file (TLE)"),
)


def refuse_other_formats(text: str, source: str) -> None:
    """Raise an error if the text is in one of these formats."""
    for signature, name, advice in _FORMATS:
        if re.search(signature, text[:_HEAD_CHARACTERS], re.I | re.M):
            raise InputError(f"{source}: this file is {name}, and that format is not read. {advice}")


def refuse_if_no_table(text: str, source: str, columns: str) -> None:
    """As ``refuse_other_formats``, and also for the formats that are read elsewhere but are not tables."""
    refuse_other_formats(text, source)
    for signature, name in _NOT_TABLES:
        if re.search(signature, text[:_HEAD_CHARACTERS], re.I | re.M):
            raise InputError(f"{source}: this file is {name}, which is not read here. Give a table of {columns} as CSV")
