"""Warnings about a scenario that is valid but may not say what was meant."""

from collections.abc import Iterator

from epfd.orbits.elements import Elements
from epfd.orbits.readers.selection import named_by
from epfd.scenario.tables import ra769
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.pairs import Pairs
from epfd.scenario.tables.settings import Sky
from epfd.scenario.tables.station import Station
from epfd.scenario.tables.systems import System

_SAME_GAIN_DB = 0.5  # reference gains are stated in whole dB
_PER_HERTZ_DB = 40  # a threshold this far below RA.769's is likely in another unit
_WIDEST_LINE = 20  # in channels of RA.769
_NAMED = 5  # how many items a warning lists


def out_of_reach(station: Station, sky: Sky, directions: Pairs) -> list[int]:
    """The listed directions that the station cannot point at."""
    if sky.frame != "horizontal":
        return []
    lowest, highest = station.elevation_range_deg
    return [index for index, (_, elevation) in enumerate(directions) if not lowest <= elevation <= highest]


def station_warnings(station: Station, band: Band, sky: Sky, directions: Pairs) -> Iterator[str]:
    """About the antenna and its pointings."""
    pattern = station.antenna.build(band.frequency_mhz)
    yield from (f"station.antenna: {warning}" for warning in pattern.warnings)
    if band.reference_gmax_dbi is not None and abs(pattern.gmax_dbi - band.reference_gmax_dbi) > _SAME_GAIN_DB:
        yield (
            f"band.reference_gmax_dbi: the epfd limit assumes a gain of {band.reference_gmax_dbi:g} dBi, and the "
            f"station's antenna has {pattern.gmax_dbi:.1f} dBi; the threshold follows from the first"
        )
    if items := out_of_reach(station, sky, directions):
        key = "directions" if sky.directions else "geostationary_longitudes_deg"
        yield f"sky.{key}: the station cannot point at these elevations, so they are left out: item {first_few(items)}"


def band_warnings(band: Band) -> Iterator[str]:
    """About a threshold that looks like a slip, and a line in the bandwidth that a continuum preset left."""
    if (given := band.threshold_dbw_m2) is not None:
        row = ra769.find_row("continuum", band.frequency_mhz)
        usual = ra769.tabulated_dbw_m2(row, band.bandwidth_mhz, ra769.INTEGRATION_S) if row else None
        if given > 0:
            yield f"band.threshold_dbw_m2: {given:g} dB(W/m²) is more than 1 W/m²; a minus sign may be missing"
        elif usual is not None and given < usual - _PER_HERTZ_DB:
            yield (
                f"band.threshold_dbw_m2: {given:g} is far below RA.769's {usual:.0f} for this band; it must be for the "
                "whole bandwidth and at 0 dBi, not per hertz and not an epfd limit"
            )
    row = ra769.find_row("line", band.frequency_mhz) if band.observation == "line" else None
    if row and band.bandwidth_mhz > _WIDEST_LINE * row.bandwidth_mhz:
        yield (
            f"band.bandwidth_mhz: {band.bandwidth_mhz:g} MHz is wide for a line, and the threshold is scaled to it; "
            f"RA.769 has {row.bandwidth_mhz:g} MHz here"
        )


def system_warnings(name: str, system: System, band: Band, sets: Elements | None, duplicates: int) -> Iterator[str]:
    """About a system's element file and emission."""
    if duplicates:
        yield (
            f"systems.{name}.elements: {duplicates} duplicate element set(s) left out of {system.elements}; "
            "of each catalogue number, the set nearest the start is kept"
        )
    if system.emission.antenna is not None:
        pattern = system.emission.antenna.build(band.frequency_mhz)
        yield from (f"systems.{name}.emission.antenna: {warning}" for warning in pattern.warnings)
    if carrier := system.emission.carrier:
        yield from (f"systems.{name}.emission.carrier: {warning}" for warning in carrier.warnings(band))
    if beams := system.emission.beams:
        inner_deg = (system.avoidance and system.avoidance.inner_deg) or 0.0
        yield from (f"systems.{name}.emission.beams: {warning}" for warning in beams.warnings(inner_deg))
    if unmatched := _unmatched_levels(system, sets):
        yield f"systems.{name}.emission.levels: no satellite matches {first_few(unmatched)}"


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


def first_few(items: list[int] | list[int | str]) -> str:
    """For a warning: the first items, and how many more there are."""
    more = f" and {len(items) - _NAMED} more" if len(items) > _NAMED else ""
    return ", ".join(map(repr, items[:_NAMED])) + more
