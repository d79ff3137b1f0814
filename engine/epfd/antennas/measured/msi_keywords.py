"""The GAIN and FREQUENCY lines of an MSI/Planet file, which each vendor writes in another way."""

import re
from collections.abc import Sequence

from epfd.inputs.text import line_error, quote
from epfd.inputs.units import DIPOLE_DBI, KHZ
from epfd.inputs.warnings import warn

Lines = Sequence[tuple[int, str]]

_NUMBER = r"\d{1,9}(?:[.,]\d{1,20})?(?:e[-+]?\d\d?)?"
_GAIN_LINE = re.compile(r"(?:(?:max|peak)[ _.]?)?gain(?:_?(?=db)|(?![a-z_]))(?! *unit)(.*)")
_UNIT_LINE = re.compile(r"(?:gain[ _]?)?units?\W+(.*)")
_GAIN_PART = re.compile(rf"(?P<value>[-+]?{_NUMBER})|(?P<unit>db[di])c?(?![a-z])|(?P<other>[^\s()\[\]:=,;/\"])")
_FREQUENCY_LINE = re.compile(r"freq(?:uency)?(?:[ _]?(?:range|band))?(?:_?(?=[kmg]hz)|(?![a-z_]))(.*)")
_FREQUENCY_PART = re.compile(
    rf"(?P<value>{_NUMBER})|(?P<unit>[kmg]?hz)|(?P<to>[-~]|\.\.+|to)|(?P<other>[^\s()\[\]:=,;/&\"])"
)
_ROUNDING_DB = 0.11  # between one gain in dBd and in dBi


def gain_dbi(lines: Lines, source: str) -> tuple[float, bool] | None:
    """The peak gain, and whether the file states its unit; None if the file has no GAIN line."""
    found = _matching(lines, _GAIN_LINE)
    if not found:
        return None
    if len(found) > 1:
        raise line_error(source, found[1][0], "a second GAIN line; a file must contain one pattern")
    number, line, rest = found[0]
    parts = list(_GAIN_PART.finditer(rest))
    values = [float(part[0].replace(",", ".")) for part in parts if part["value"]]
    units = [part["unit"] for part in parts if part["unit"]]
    apart = [text.strip() for _, _, text in _matching(lines, _UNIT_LINE) if text.strip() in ("dbd", "dbi")]
    if len(values) == 1:
        units = list({*units, *apart})
    gains = [value + DIPOLE_DBI * (unit == "dbd") for value, unit in zip(values, units or ["dbd"], strict=False)]
    readable = gains and len(values) == max(len(units), 1) and not any(part["other"] for part in parts)
    if not readable or max(gains) - min(gains) > _ROUNDING_DB or abs(values[0]) > 100:
        problem = f"expected a gain with one unit, such as GAIN 15.0 dBd or GAIN 17.15 dBi, not {quote(line)}"
        raise line_error(source, number, problem)
    return gains[units.index("dbi") if "dbi" in units else 0], bool(units)


def bands_mhz(lines: Lines, source: str) -> list[tuple[float, float]]:
    """The lowest and the highest frequency of each band that the file states; the two are equal for one frequency."""
    bands: list[tuple[float, float]] = []
    for number, line, rest in _matching(lines, _FREQUENCY_LINE):
        parts = list(_FREQUENCY_PART.finditer(rest))
        if any(part["other"] for part in parts) or not any(part["value"] for part in parts):
            warn(f"{source}, line {number}: {quote(line)} is not understood, so the pattern's frequency is not checked")
            continue
        for index, part in enumerate(parts):
            if part["value"]:
                unit = next((other["unit"] for other in (*parts[index:], *parts[index::-1]) if other["unit"]), "mhz")
                mhz = float(part[0].replace(",", ".")) * KHZ[unit] / 1e3
                ends = (*bands.pop(), mhz) if index and parts[index - 1]["to"] and bands else (mhz,)
                bands.append((min(ends), max(ends)))
    return [band for band in bands if band[1] > 0]


def _matching(lines: Lines, keyword: re.Pattern[str]) -> list[tuple[int, str, str]]:
    """The lines with a keyword: the number, the line, and the text after the keyword in lower case."""
    plain = ((number, line, line[:200].lower().replace("−", "-").replace("–", "-")) for number, line in lines)
    return [(number, line, match[1]) for number, line, text in plain if (match := keyword.fullmatch(text))]
