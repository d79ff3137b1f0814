"""Warnings about a scenario that is valid but may not say what was meant."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from epfd.emission.atmosphere_paths import P676_RANGE_MHZ
from epfd.inputs.text import quote
from epfd.orbits.elements import Elements
from epfd.orbits.readers.selection import named_by
from epfd.scenario.slips import band_slips, system_slips
from epfd.scenario.tables.base import Problem, within
from epfd.scenario.tables.systems import System

if TYPE_CHECKING:
    from epfd.scenario.schema import Scenario

_SAME_GAIN_DB = 0.5  # reference gains are stated in whole dB
_ABSORBING_MHZ = 20_000.0  # above this frequency the air takes a noticeable part of the power
_MOST_POWER_CONTROL_DB = 20.0
_NAMED = 5  # how many items a warning lists


def scenario_warnings(scenario: "Scenario") -> Iterator[str]:
    """Each begins with the key that it is about."""
    yield from _lines([*_station_warnings(scenario), *_air_warnings(scenario), *_operator_warnings(scenario)])
    yield from _lines(within("band", band_slips(scenario.band)))
    if scenario.band.interpolated:
        yield "band.interpolate: RA.769 has no band here, so the threshold is interpolated and is no ITU threshold"
    if scenario.short_term is not None:
        yield from scenario.short_term.warnings(scenario.station, scenario.band)
    for name, system in scenario.systems.items():
        yield from _lines(within(f"systems.{name}", [*_system_warnings(scenario, name), *system_slips(system)]))


def first_few(items: Sequence[int | str]) -> str:
    """For a warning: the first items, and how many more there are."""
    more = f" and {len(items) - _NAMED} more" if len(items) > _NAMED else ""
    return ", ".join(map(quote, items[:_NAMED])) + more


def _lines(warnings: Iterable[Problem]) -> Iterator[str]:
    return (f"{key}: {text}" for key, text in warnings)


def _station_warnings(scenario: "Scenario") -> Iterator[Problem]:
    pattern, reference_dbi = scenario.station_pattern(), scenario.band.reference_gmax_dbi
    yield from (("station.antenna", warning) for warning in pattern.warnings)
    if reference_dbi is not None and abs(pattern.gmax_dbi - reference_dbi) > _SAME_GAIN_DB:
        yield (
            "band.reference_gmax_dbi",
            f"the epfd limit assumes a gain of {reference_dbi:g} dBi, and the station's antenna has "
            f"{pattern.gmax_dbi:.1f} dBi; the threshold follows from the first",
        )
    if items := scenario.out_of_reach:
        key = "sky.directions" if scenario.sky.directions else "sky.geostationary_longitudes_deg"
        yield key, f"the station cannot point at these elevations, so they are left out: item {first_few(items)}"


def _air_warnings(scenario: "Scenario") -> Iterator[Problem]:
    air, frequency_mhz = scenario.station.atmosphere, scenario.band.frequency_mhz
    if air is None and frequency_mhz > _ABSORBING_MHZ:
        yield (
            "station.atmosphere",
            "none is given, so the path is free space, as in S.1586. Above 20 GHz the air absorbs part of the power, "
            "so free space overstates the interference",
        )
    if air is not None and air.water_vapour_g_m3 is not None and frequency_mhz < P676_RANGE_MHZ[0]:
        yield "station.atmosphere", f"P.676 is stated for 1 to 1000 GHz, not for {frequency_mhz:g} MHz"


def _operator_warnings(scenario: "Scenario") -> Iterator[Problem]:
    """One operator under two spellings would be judged as two, against a looser criterion."""
    spellings: dict[str, str] = {}
    for operator, names in scenario.operators.items():
        first = spellings.setdefault("".join(filter(str.isalnum, operator.casefold())) or operator, operator)
        if first != operator and any(scenario.systems[name].operator for name in names + scenario.operators[first]):
            found = f"{quote(first)} and {quote(operator)} are judged as two operators"
            yield f"systems.{names[0]}.operator", f"{found}; if they are one, spell them in the same way"


def _system_warnings(scenario: "Scenario", name: str) -> Iterator[Problem]:
    system, band = scenario.systems[name], scenario.band
    emission, counts = system.emission, scenario.element_counts.get(name)
    if counts and counts.duplicates:
        yield (
            "elements",
            f"{counts.duplicates} duplicate element set(s) left out of {system.elements}; "
            "of each catalogue number, the set nearest the start is kept",
        )
    if emission.antenna is not None:
        yield from (("emission.antenna", warning) for warning in emission.antenna.build(band.frequency_mhz).warnings)
    if emission.carrier is not None:
        yield from (("emission.carrier", warning) for warning in emission.carrier.warnings(band))
    if emission.beams is not None:
        inner_deg = (system.avoidance and system.avoidance.inner_deg) or 0.0
        yield from (("emission.beams", warning) for warning in emission.beams.warnings(inner_deg))
    if emission.beams is not None and emission.constant_ground_pfd and scenario.attenuation:
        elevation_deg, path_db = np.array(scenario.attenuation).T
        lowest_db = np.interp(emission.beams.min_elevation_deg, elevation_deg, path_db)
        if lowest_db > _MOST_POWER_CONTROL_DB:
            yield (
                f"emission.{emission.key}",
                f"to keep this pfd through the air, the lowest beams must be about {lowest_db:.0f} dB stronger than "
                "in free space; if the satellites cannot do that, state their power instead",
            )
    if unmatched := _unmatched_levels(system, scenario.element_sets.get(name)):
        yield "emission.levels", f"no satellite matches {first_few(unmatched)}"


def _unmatched_levels(system: System, sets: Elements | None) -> list[int | str]:
    if not system.emission.levels:
        return []
    sets = sets or system.designed_elements(epoch_us=0)
    numbers = set(sets.number.tolist())
    return [
        who
        for who, _ in system.emission.levels
        if not (who in numbers if isinstance(who, int) else named_by(sets, who).any())
    ]
