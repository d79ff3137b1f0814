"""The ``short_term`` table, and the limit that follows from it."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from math import isclose, log10, pi
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from epfd.constants import BOLTZMANN_J_K, SPEED_OF_LIGHT_M_S
from epfd.inputs.tables import read_table
from epfd.scenario.keys import suggestion
from epfd.scenario.tables import short_term_presets as presets
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Number, Problem, ProblemsError, Table, Text
from epfd.scenario.tables.station import Station

MAX_DIRECTIONS = 100
MAX_POINTS = 1000
LEAST_PERCENT = 1e-12

Pairs = tuple[tuple[float, float], ...]
Refusal = Callable[[int, str], ValueError]

_FORMS = ("preset", "limit", "i_over_n")
_BELONGS_TO = {"reference_bandwidth_khz": "limit", "noise_temperature_k": "i_over_n"}
_USUAL_LEAST_PERCENT = 50.0  # a limit ends at or below this share of the time
_EPFD = "epfd_dbw_m2"
_NOT_EXCEEDED = re.compile(r"not.*exceed|non.?exceed|below|cdf", re.IGNORECASE)
_SPELLINGS = {
    _EPFD: ("epfd", "level", "limit"),
    "i_over_n_db": ("i_over_n", "i/n", "inr", "limit"),
    "percent": (
        *("time", "percentage", "percent_of_time", "percentage_of_time", "percent_time", "time_above", "time_below"),
        *("exceeded", "time_exceeded", "percent_exceeded", "percent_of_time_exceeded", "percent_time_exceeded"),
        *("not_exceeded", "time_not_exceeded", "percent_not_exceeded", "percent_of_time_not_exceeded", "cdf"),
    ),
}


class Limit(NamedTuple):
    """Pairs of an epfd in dB(W/m²) in the band's bandwidth, and the per cent of the time it may be exceeded."""

    pairs: Pairs
    origin: str  # a sentence that says where the pairs come from


def _read(path: Path, first: str) -> tuple[Pairs, float | None]:
    """A file's checked pairs, and the reference bandwidth in kHz that it states."""
    table = read_table(path, {name: _SPELLINGS[name] for name in (first, "percent")}, bandwidth=first == _EPFD)
    percent = table.numbers("percent")
    if _NOT_EXCEEDED.search(table.heading("percent")):  # as the Radio Regulations print their limits
        percent = (100 - percent).round(12)
    rows = list(zip(table.numbers(first).tolist(), percent.tolist(), strict=True))
    pairs = _checked(rows, first, table.error)
    if pairs[-1][1] > _USUAL_LEAST_PERCENT:
        advice = "write per cent and not fractions, under the header percent_exceeded or percent_not_exceeded"
        raise table.error(len(pairs) - 1, f"{_too_lax(pairs)}; {advice}")
    return pairs, table.bandwidth_khz if first == _EPFD else None


def _too_lax(pairs: Pairs) -> str:
    return f"even the highest level may be exceeded for {pairs[-1][1]:g} % of the time, which is unlikely for a limit"


def _pairs(value: Any, first: str) -> Pairs:
    if isinstance(value, Path):
        return _read(value, first)[0]
    if not isinstance(value, list | tuple):
        raise ValueError(f"write a list of pairs, [[{first}, percent], ...], or the name of a CSV file")
    return _checked(value, first, lambda row, message: ValueError(f"pair {row}: {message}"))


def _checked(rows: Sequence[Any], first: str, refuse: Refusal) -> Pairs:
    """The pairs, in the order in which they were written."""
    if not 0 < len(rows) <= MAX_POINTS:
        raise ValueError(f"has {len(rows)} pairs; write from 1 to {MAX_POINTS}, or remove the key")
    for row, pair in enumerate(rows):
        if not isinstance(pair, list | tuple) or len(pair) != 2 or any(type(x) not in (int, float) for x in pair):
            raise refuse(row, f"is not two numbers; write [{first}, percent]")
        if not (pair[1] == 0 or LEAST_PERCENT <= pair[1] <= 100):
            raise refuse(row, f"the per cent of the time is {pair[1]}; write 0, or {LEAST_PERCENT:g} to 100, second")
        if not -350 <= pair[0] <= 350:
            raise refuse(row, f"{first} is {pair[0]}; write a number from -350 to 350")
    for row, (before, after) in enumerate(pairwise(rows), start=1):
        if after[0] < before[0] or after[1] > before[1]:
            raise refuse(
                row,
                f"[{after[0]:g}, {after[1]:g}] is out of order after [{before[0]:g}, {before[1]:g}]; from one pair to "
                f"the next, {first} must not fall, and the per cent of the time it may be exceeded must not rise",
            )
    if rows[-1][1] == 100:
        raise refuse(len(rows) - 1, "100 % allows any epfd; write the per cent of the time it may be exceeded")
    return tuple((float(level), float(percent)) for level, percent in rows)


def _known_preset(name: str) -> str:
    if name.lower() not in presets.PRESETS:
        raise ValueError(f"{name!r} is not a bundled limit; {suggestion(name, presets.PRESETS)}")
    return name.lower()


class ShortTerm(Table):
    """Statistics of the instantaneous epfd. An empty table asks for the statistics alone, with no limit."""

    alternatives = (_FORMS,)

    preset: Annotated[Text, AfterValidator(_known_preset)] | None = None
    limit: Annotated[Pairs, BeforeValidator(lambda value: _pairs(value, _EPFD))] | None = None
    reference_bandwidth_khz: Annotated[Number, Field(ge=1e-3, le=1e10)] | None = None
    i_over_n: Annotated[Pairs, BeforeValidator(lambda value: _pairs(value, "i_over_n_db"))] | None = None
    noise_temperature_k: Annotated[Number, Field(ge=1e-3, le=1e9)] | None = None

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        return {extra for extra, form in _BELONGS_TO.items() if key in _FORMS and form != key}

    @model_validator(mode="before")
    @classmethod
    def _bandwidth_of_the_file(cls, table: Any) -> Any:
        """A limit's file may state its reference bandwidth."""
        if not isinstance(table, dict) or not isinstance(table.get("limit"), Path):
            return table
        try:
            pairs, stated = _read(table["limit"], _EPFD)
        except ValueError as error:
            raise ProblemsError([("limit", str(error))]) from None
        given = table.get("reference_bandwidth_khz", stated)
        if stated is not None and isinstance(given, int | float) and not isclose(given, stated):
            found = f"is {given:g}, but {table['limit'].name} states {stated:g} kHz"
            raise ProblemsError([("reference_bandwidth_khz", f"{found}; remove the key, or correct the file")])
        return {**table, "limit": pairs, "reference_bandwidth_khz": given}

    @property
    def has_limit(self) -> bool:
        """Whether there is a limit to judge against."""
        return any(getattr(self, key) is not None for key in _FORMS)

    def problems(self) -> Iterator[Problem]:
        if self.has_limit:
            yield from self.exactly_one(_FORMS)
        if self.i_over_n is not None and self.noise_temperature_k is None:
            yield "noise_temperature_k", "missing; i_over_n needs the noise temperature of the receiving system"
        for extra, form in _BELONGS_TO.items():
            if getattr(self, extra) is not None and getattr(self, form) is None:
                yield extra, f"is used only with {form}; remove it, or give {form}"

    def sky_problems(self, directions: int) -> Iterator[Problem]:
        """What is wrong with a sky of so many listed directions. The keys are the scenario's."""
        if not directions:
            yield "short_term", "needs listed directions; write sky.directions or sky.geostationary_longitudes_deg"
        elif directions > MAX_DIRECTIONS:
            yield (
                "short_term",
                f"allows at most {MAX_DIRECTIONS} directions, and sky.directions and sky.geostationary_longitudes_deg "
                f"list {directions}; list fewer, and put the rest in another scenario",
            )

    def limit_for(self, station: Station, band: Band, gmax_dbi: float) -> Limit | None:
        """The limit as levels of the epfd in the band's bandwidth, if there is one."""
        if self.preset is not None:
            preset = presets.PRESETS[self.preset]
            return _in_band(preset.at(station.latitude_deg), presets.BANDWIDTH_KHZ, band, preset.title)
        if self.limit is not None:
            return _in_band(self.limit, self.reference_bandwidth_khz, band, "Given in the scenario")
        if self.i_over_n is not None:
            offset_db = self.noise_dbw(band) - effective_area_db_m2(band, gmax_dbi)
            origin = f"Given as I/N, for a noise temperature of {self.noise_temperature_k:g} K."
            return Limit(_moved(self.i_over_n, offset_db), origin)
        return None

    def noise_dbw(self, band: Band) -> float:
        """kTB, the noise power in the band."""
        assert self.noise_temperature_k is not None
        return 10 * log10(BOLTZMANN_J_K * self.noise_temperature_k * band.bandwidth_mhz * 1e6)

    def warnings(self, station: Station, band: Band) -> Iterator[str]:
        """Where a limit looks reversed, or a bundled one was made for another frequency or another antenna."""
        if (pairs := self.limit or self.i_over_n) and pairs[-1][1] > _USUAL_LEAST_PERCENT:
            yield f"short_term: {_too_lax(pairs)}; write the per cent of the time in which each level may be exceeded"
        if self.preset is None:
            return
        preset, about = presets.PRESETS[self.preset], f"short_term.preset: {self.preset}"
        if presets.BY_REGION_MHZ[0] < band.frequency_mhz <= presets.BY_REGION_MHZ[1]:
            yield f"{about} applies to only parts of 11.7-12.75 GHz, by ITU Region; check {band.frequency_mhz:g} MHz"
        elif not presets.EVERYWHERE_MHZ[0] <= band.frequency_mhz <= presets.EVERYWHERE_MHZ[1]:
            yield f"{about} is for frequencies in 10.7-12.75 GHz, and the band is at {band.frequency_mhz:g} MHz"
        diameter_m = station.antenna.build(band.frequency_mhz).diameter_m
        if station.antenna.model != "s1428" or not isclose(diameter_m or 0, preset.diameter_m, rel_tol=0.01):
            yield (
                f"{about} is for a {preset.diameter_m:g} m dish with the S.1428 pattern, and the station has another "
                f'antenna; write station.antenna = {{ model = "s1428", diameter_m = {preset.diameter_m:g} }}'
            )


def effective_area_db_m2(band: Band, gmax_dbi: float) -> float:
    """Gmax λ²/4π. The power that enters the receiver is the epfd times this area."""
    return gmax_dbi + 10 * log10((SPEED_OF_LIGHT_M_S / (band.frequency_mhz * 1e6)) ** 2 / (4 * pi))


def _in_band(pairs: Pairs, reference_khz: float | None, band: Band, origin: str) -> Limit:
    if reference_khz is None or isclose(reference_khz, 1e3 * band.bandwidth_mhz):
        return Limit(_moved(pairs, 0.0), f"{origin}.")
    converted = f"converted from {reference_khz:g} kHz to {band.bandwidth_mhz:g} MHz for a flat spectrum"
    return Limit(_moved(pairs, 10 * log10(1e3 * band.bandwidth_mhz / reference_khz)), f"{origin}, {converted}.")


def _moved(pairs: Pairs, offset_db: float) -> Pairs:
    return tuple((level + offset_db, float(percent)) for level, percent in pairs)
