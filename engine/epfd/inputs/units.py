"""Units as files write them, and their conversion to the unit that ends a column's name."""

import math
import re
import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np

from epfd.arrays import Floats

DIPOLE_DBI = 2.15
KHZ = {"hz": 1e-3, "khz": 1.0, "mhz": 1e3, "ghz": 1e6}
DECIBEL_QUANTITIES = ("pfd", "power", "gain", "ratio")
# The marks in "4,000 kHz" and in "4.000 Hz" may separate thousands, so they are not taken as decimal marks.
BANDWIDTH = (
    r"(?P<number>[1-9]\d{0,11}(?:\.(?!\d{3} ?hz)\d+|,(?!\d{3})\d+)?(?:e[-+]?\d\d?)?|0[.,]\d{0,9}[1-9]\d*)?"
    r"[ _-]?(?P<hertz>[kmg]?hz)(?:-1)?"
)

_RIGHT_ANGLE_SLACK_DEG = 0.1  # 3.14 rad stands for 180°


@dataclass(frozen=True)
class Unit:
    """A value in this unit, times ``scale`` plus ``offset``, is in the package's unit for the same quantity."""

    quantity: str  # "" if only a bandwidth is stated; "other" for a unit that is never converted
    scale: float = 1.0
    offset: float = 0.0
    bandwidth_khz: float | None = field(default=None, compare=False)
    symbol: str = field(default="", compare=False)  # in lower case, without punctuation

    def convert(self, values: Floats) -> Floats:
        """The values in the package's unit."""
        if self == Unit(self.quantity):
            return values
        converted = np.round(values * self.scale + self.offset, 10)
        if self.symbol.startswith("rad"):
            nearest = 90 * np.round(converted / 90)
            return np.where((nearest != 0) & (np.abs(converted - nearest) < _RIGHT_ANGLE_SLACK_DEG), nearest, converted)
        return converted


_POWERS_DB = {"dbw": 0.0, "dbm": -30.0, "dbmw": -30.0, "dbuw": -60.0, "dbpw": -120.0, "dbkw": 30.0}
_AREAS_DB = {"sqm": 0.0, "sqcm": 40.0}
_NEVER_CONVERTED = "w mw kw watt watts wsqm mwsqm mwsqcm jy mjy jansky dbjy dbuvm dbuv dbvm vm uvm linear"
_UNITS = {
    **dict.fromkeys(("deg", "degs", "degree", "degrees"), Unit("angle")),
    **dict.fromkeys(("rad", "radian", "radians"), Unit("angle", 180 / math.pi)),
    "mrad": Unit("angle", 0.18 / math.pi),
    "arcmin": Unit("angle", 1 / 60),
    "arcsec": Unit("angle", 1 / 3600),
    **{power: Unit("power", offset=db) for power, db in _POWERS_DB.items()},
    **{p + area: Unit("pfd", offset=db + more) for p, db in _POWERS_DB.items() for area, more in _AREAS_DB.items()},
    **dict.fromkeys(("dbi", "dbic"), Unit("gain")),
    "dbd": Unit("gain", offset=DIPOLE_DBI),
    **dict.fromkeys(("db", "dbr", "dbc", "dbsd"), Unit("ratio")),
    **{hertz: Unit("frequency", khz / 1e3) for hertz, khz in KHZ.items()},
    "km": Unit("length"),
    "m": Unit("length", 1e-3),
    **dict.fromkeys(("percent", "pct"), Unit("percent")),
    **dict.fromkeys(_NEVER_CONVERTED.split(), Unit("other")),
}
# The end of a column's name: its quantity, and how messages write its unit.
_ENDINGS = {
    "_deg": ("angle", "degrees"),
    "_dbw_m2": ("pfd", "dB(W/m²)"),
    "_dbw": ("power", "dBW"),
    "_dbi": ("gain", "dBi"),
    "_db": ("ratio", "dB"),
    "_mhz": ("frequency", "MHz"),
    "_km": ("length", "km"),
    "percent": ("percent", "per cent"),
}
_SYMBOLS = str.maketrans({"μ": "u", "−": "-", "–": "-", "°": " deg ", "%": " percent ", "⋅": "·", "∙": "·", "•": "·"})
_FILLERS = re.compile(r"(?<![a-z])(in|per|any|an?|ref|reference|r?bw|bandwidth)(?![a-z])|[\W_]")
_USUAL_ORIGIN = re.compile(
    r"\b(clockwise|true|(from|east of) (true )?north( through east)?"
    r"|above (the )?horizon(tal)?|from (the )?boresight)\b"
)
# An area, and the sign that multiplies it by a bandwidth, as in "m2.Hz" and "m2 x 4 kHz".
_AREA = re.compile(r"(c?m)(?:\^|\*\*)?\{?-?2\}?(?: ?\.(?= ?\d|[kmg]?hz)| ?[x×](?= ?(?:\d|[kmg]?hz)))?")
_BANDWIDTH = re.compile(rf"(?P<link>(?:per|in|[/·*])[ _(]*)?{BANDWIDTH}")


def normalised(text: str) -> str:
    """A text in lower case, with one spelling for each symbol. An area is "sqm", so that its 2 joins no number."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold().translate(_SYMBOLS)
    text = re.sub(r"(?:(k)ilo|(m)ega|(g)iga)?hertz", r"\1\2\3hz", re.sub(r"square met(?:re|er)s?", "m2", text))
    return _AREA.sub(r"sq\1 ", text)


def parse_unit(text: str) -> Unit | None:
    """The unit that a whole text states, with any bandwidth; None if the text is something else."""
    text, usual_origin = _USUAL_ORIGIN.subn("", normalised(text))
    symbol = _FILLERS.sub("", text)
    if symbol in KHZ and not re.search("per|/", text):
        return replace(_UNITS[symbol], symbol=symbol)
    bandwidth_khz = None
    if match := _BANDWIDTH.search(text):
        bandwidth_khz = to_khz(match)
        if bandwidth_khz > 1e3 and not match["link"]:  # "pfd 1413 MHz" may give the frequency
            return None
        symbol = _FILLERS.sub("", text[: match.start()] + " " + text[match.end() :])
    unit = _UNITS.get(symbol) if symbol or not (match or usual_origin) else Unit("")
    return unit and replace(unit, bandwidth_khz=bandwidth_khz, symbol=symbol)


def to_khz(match: re.Match[str]) -> float:
    """The value of a match of ``BANDWIDTH``."""
    return float(f"{float((match['number'] or '1').replace(',', '.')) * KHZ[match['hertz']]:.12g}")


def hertz_text(bandwidth_khz: float) -> str:
    """A bandwidth as people write it."""
    if bandwidth_khz >= 1e3:
        return f"{bandwidth_khz / 1e3:g} MHz"
    return f"{bandwidth_khz:g} kHz" if bandwidth_khz >= 1 else f"{bandwidth_khz * 1e3:g} Hz"


def split_name(name: str) -> tuple[str, str, str]:
    """A column's name without its unit, its quantity, and its unit in words. The last two are "" if it has no unit."""
    ending = next((ending for ending in _ENDINGS if name.endswith(ending)), None)
    return (name.removesuffix(ending).rstrip("_") or name, *_ENDINGS[ending]) if ending else (name, "", "")


def for_quantity(unit: Unit, quantity: str) -> Unit | None:
    """The unit as a column of this quantity reads it; None if it cannot be converted. Plain "dB" says nothing."""
    if unit.bandwidth_khz is not None and quantity not in ("pfd", "power", "ratio"):
        return None
    if unit.quantity == quantity:
        return unit
    says_nothing = not unit.quantity or (unit.symbol == "db" and quantity in DECIBEL_QUANTITIES)
    return replace(unit, quantity="") if says_nothing else None
