"""The columns of masks and of satellites' offsets: their names, their ranges, and what a slip in them looks like."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import median

from epfd.inputs.steps import Refusal
from epfd.inputs.text import quote

Values = Sequence[float]


@dataclass(frozen=True)
class Column:
    """One half of a pair."""

    name: str
    spellings: tuple[str, ...]  # further names that a CSV header may give it
    low: float
    high: float
    doubt: Callable[[Values], str | None] = lambda values: None  # what the values look like, if not like this column

    def number(self, value: object, row: int, refuse: Refusal) -> float:
        """The value, if it is a number in range."""
        if isinstance(value, bool) or not isinstance(value, int | float) or not self.low <= value <= self.high:
            raise refuse(row, f"{self.name} is {quote(value)}; write a number from {self.low:g} to {self.high:g}")
        return float(value)


def _azimuth_doubt(values: Values) -> str | None:
    if len(set(values)) > 2 and max(map(abs, values)) < 6.3:
        return "the azimuths look like radians, but they are taken as degrees"
    return None


def _horizon_doubt(values: Values) -> str | None:
    if min(values) > 45 and median(values) >= 70:
        return "the elevations look like angles from the zenith, but they are taken as angles above the horizon"
    return None


def _pfd_doubt(values: Values) -> str | None:
    if min(values) >= 0 and 0 < max(values) < 1:
        return "the values look like W/m², but they are taken as dB(W/m²)"
    if max(values) > -40:
        return (
            f"{max(values):g} dB(W/m²) is far more than the pfd of a satellite. The values look like an EIRP, "
            "a field strength or relative dB, or their minus sign is missing"
        )
    return None


def _eirp_doubt(values: Values) -> str | None:
    if min(values) >= 0 and (0 < max(values) < 0.1 or max(values) > 100):
        return "the values look like watts, or their minus sign is missing; they are taken as dBW"
    return None


def _offset_doubt(values: Values) -> str | None:
    return (
        "the offsets look like Hz or kHz, but they are taken as MHz"
        if min(filter(None, map(abs, values)), default=0) >= 1e4
        else None
    )


def _attenuation_doubt(values: Values) -> str | None:
    if min(values) >= 0 and max(values) == 1 and min(filter(None, values)) < 0.1:
        return "the values look like power ratios, but they are taken as dB below the reference"
    return None


def _satellite_offset_doubt(values: Values) -> str | None:
    if len(set(values)) > 1 and all(40 <= abs(value) < 150 for value in values):
        return "the values look like whole emissions, but they are taken as dB to add to the system's emission"
    return None


_ELEVATIONS = ("elevation", "el", "elev", "el_deg", "elevation_angle", "altitude", "alt")

AZIMUTH = Column("azimuth_deg", ("azimuth", "az", "azim", "az_deg", "azi", "azimuth_angle"), -180, 360, _azimuth_doubt)
HORIZON = Column(
    "elevation_deg", (*_ELEVATIONS, "horizon", "horizon_elevation", "min_elevation", "min_el"), -90, 90, _horizon_doubt
)
ELEVATION = Column("elevation_deg", (*_ELEVATIONS, "horizon", "angle_of_arrival", "arrival_angle"), -90, 90)
OFF_NADIR = Column("off_nadir_deg", ("off_nadir", "off_nadir_angle", "angle", "angle_deg", "nadir_angle"), 0, 180)
PFD = Column(
    "pfd_dbw_m2", ("pfd", "power_flux_density", "pfd_limit", "pfd_mask", "max_pfd", "spfd"), -350, 350, _pfd_doubt
)
EIRP = Column("eirp_dbw", ("eirp", "eirp_limit", "eirp_mask", "max_eirp", "eirp_density"), -350, 350, _eirp_doubt)
OFFSET = Column("offset_mhz", ("offset", "frequency_offset", "freq_offset"), -1e7, 1e7, _offset_doubt)
ATTENUATION = Column(
    "attenuation_db", ("attenuation", "level", "dbsd", "dbc", "level_db"), -350, 350, _attenuation_doubt
)
SATELLITE_OFFSET = Column("offset_db", ("offset", "level", "level_db"), -200, 200, _satellite_offset_doubt)
SATELLITE_SPELLINGS = (
    "number",
    "name",
    "pattern",
    "norad_cat_id",
    "norad",
    "object_name",
    "catalogue_number",
    "norad_id",
)
