"""What to write in place of a key that is not known.

A user who follows a hint keeps the value and changes the name. So a hint names only a key for the same quantity, and
says how to convert the value when that key has another unit.
"""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from epfd.scenario.keys import Document, Key, find
from epfd.scenario.reading.table_classes import ANTENNAS, PRESETS, TABLES, generic, table_class


class _Unit(NamedTuple):
    quantity: str
    size: float  # in the quantity's base unit; for a unit in dB, its offset
    name: str


_SIZES: dict[str, dict[str, float]] = {
    "length": {"mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3, "ft": 0.3048},
    "frequency": {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9},
    "angle": {"deg": 1, "rad": 57.29578, "arcmin": 1 / 60},
    "time": {"ms": 1e-3, "s": 1, "min": 60, "minutes": 60, "h": 3600, "hours": 3600, "days": 86400},
    "flux density": {"mJy": 1e-3, "Jy": 1, "kJy": 1e3},
    "power": {"W": 1, "mW": 1e-3, "watts": 1},
    "temperature": {"K": 1},
    "share": {"percent": 1},
    "vapour": {"g/m3": 1},
    "dB power": {"dBW": 0, "dBm": -30},
    "dB density": {"dBW/Hz": 0, "dBm/Hz": -30, "dBW/MHz": -60, "dBm/MHz": -90},
    "dB pfd": {"dBW/m2": 0, "dBm/m2": -30},
    "dB gain": {"dBi": 0, "dBd": 2.15},
    "dB field": {"dBuV/m": 0, "dBV/m": 120},
    "dB ratio": {"dB": 0},
}
_UNITS = {  # by the way in which they end a key's name
    name.lower().replace("/", "_"): _Unit(quantity, size, name)
    for quantity, sizes in _SIZES.items()
    for name, size in sizes.items()
}

_SHELL, _ORBIT, _EMISSION = "systems.NAME.shells.N", "systems.NAME.orbits.N", "systems.NAME.emission"
_OTHER_WORDS = (  # a table, a pattern for names whose nearest key would mislead, and what to do
    ("station", r"(elevation|elev|altitude|alt)(_m)?", "for the height of the site, write height_m"),
    ("station", r"(elevation|altitude)_(km|ft)", "for the height of the site, write height_m, in metres"),
    ("station", r"elevation_deg", "write min_elevation_deg for the lowest pointing, or sky.directions for one"),
    ("station.atmosphere", r".*(opacity|tau).*", "write zenith_attenuation_db, which is 4.343 times the opacity"),
    ("station.atmosphere", r".*pwv.*|.*_mm", "precipitable water is not read; write zenith_attenuation_db instead"),
    ("station.antenna", r"radius.*", "write diameter_m, which is twice the radius"),
    ("station.antenna", r"(peak_|max_)?gain(_dbi)?", "for the peak gain, write gmax_dbi, in dBi"),
    ("band", r"threshold.*(hz|jy)", "write threshold_dbw_m2, in dB(W/m²) in the whole of bandwidth_mhz"),
    (_SHELL, r"(?!.*plane).*(sat|count|total|number).*", "write satellites_per_plane: divide the total by the planes"),
    (_SHELL, r"(semi_major|radius).*", "write altitude_km, which is the semi-major axis less 6378.137 km"),
    (_SHELL, r"phas.*_deg", "write phasing, which is Walker's whole number F and not an angle"),
    (_SHELL, r"(raan|plane)_(spacing|step|sep).*", "write raan_spread_deg, which is the spacing times the planes"),
    (_SHELL, r"(peri|apo)gee_.*k?m", "write altitude_km, the mean of perigee and apogee, with eccentricity"),
    (_ORBIT, r"(peri|apo)gee_.*k?m", "write altitude_km, the mean of perigee and apogee, with eccentricity"),
    (_ORBIT, r"longitude.*", "for a geostationary satellite, write geostationary_longitude_deg alone"),
    (_ORBIT, r"true_anomaly.*", "write mean_anomaly_deg, which is the same only in a circular orbit"),
    (_EMISSION, r"eirp_(density|psd)?_?db[wm]_m?hz", "write eirp_density_dbw_hz, in dB(W/Hz)"),
    (_EMISSION, r"(eirp|power|pfd).*\d+_?[km]hz", "state the emission in dBW, and add reference_bandwidth_khz"),
    (_EMISSION, r"(ground_)?pfd(_dbw_m2)?", "write pfd_mask, against elevation, or beams.ground_pfd_dbw_m2"),
    (_EMISSION, r"duty_cycle_percent", "write duty_cycle, a fraction: divide by 100"),
    (_EMISSION, r"bandwidth.*", "for the bandwidth of the stated emission, write reference_bandwidth_khz, in kHz"),
)  # fmt: skip


def instead_of(key: Key, document: Document) -> str:
    """The table in which the key belongs, or the nearest key for the same quantity, or else all the keys."""
    place, name = generic(key[:-1]), key[-1].lower()
    for table, pattern, advice in _OTHER_WORDS:
        if table == place and re.fullmatch(pattern, name[:80]):
            return advice
    homes = [f"[{home}]" if home else "the top of the file" for home, t in TABLES.items() if key[-1] in t.model_fields]
    if homes and place not in ANTENNAS:
        return f"it belongs in {' or '.join(homes)}"
    schema = table_class(key[:-1], find(document, key[:-1]))
    known = [*(schema.model_fields if schema else ()), *(["preset"] if place in PRESETS else ())]
    return _nearest(name, known) or f"write one of {', '.join(known)}"


def _nearest(name: str, known: Collection[str]) -> str | None:
    stem, unit = _split(name)
    stems = {key: _split(key)[0] for key in known}
    alike = [key for key in known if unit is None or ((other := _split(key)[1]) and other.quantity == unit.quantity)]
    equal = [key for key in alike if stems[key] == stem]
    begun = [key for key in alike if stems[key].startswith(stem) and len(stem) > 2]
    close = get_close_matches(stem, [stems[key] for key in alike], n=1, cutoff=0.7)
    if found := equal or begun or [key for key in alike if stems[key] in close]:
        conversions = {_conversion(unit, _split(key)[1]) for key in found}
        advice = conversions.pop() if len(conversions) == 1 else " Convert the value to the unit that ends the name"
        return f"did you mean {' or '.join(found)}?{advice}"
    same = [(key, other) for key in known if stems[key] == stem and (other := _split(key)[1])]
    if same:
        return f"write {same[0][0]}, and convert the value to {same[0][1].name}"
    misspelt = get_close_matches(name, known, n=1, cutoff=0.85) if unit is None else []  # in its unit, perhaps
    return f"did you mean {misspelt[0]}?{_conversion(None, _split(misspelt[0])[1])}" if misspelt else None


def _split(name: str) -> tuple[str, _Unit | None]:
    """A key's name without its unit, and that unit."""
    ending = max((unit for unit in _UNITS if name.endswith(f"_{unit}")), key=len, default=None)
    return (name, None) if ending is None else (name.removesuffix(f"_{ending}"), _UNITS[ending])


def _conversion(written: _Unit | None, wanted: _Unit | None) -> str:
    if wanted is None or written == wanted:
        return ""
    if written is None:
        return f" The value must be in {wanted.name}"
    if wanted.quantity.startswith("dB"):
        offset_db = written.size - wanted.size
        step = f"{'add' if offset_db > 0 else 'subtract'} {abs(offset_db):g}"
    else:
        step = f"multiply by {written.size / wanted.size:g}"
    return f" The value must be in {wanted.name}: from {written.name}, {step}"
