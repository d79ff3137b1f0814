"""A scenario in a few lines of words, for ``epfd validate`` and for its display in Python."""

import json
from collections.abc import Iterable, Iterator
from html import escape
from typing import TYPE_CHECKING

from pydantic import BaseModel

from epfd.scenario.emission_terms import bandwidth_text, describe_emission
from epfd.scenario.tables.station import Station

if TYPE_CHECKING:
    from epfd.scenario.schema import Scenario

Row = tuple[str, str]  # a label, which is empty where the row above continues, and its text

LABEL_WIDTH = 12
_SHELLS_SHOWN = 5


def as_text(scenario: "Scenario") -> str:
    """The scenario's name, and below it one line for each row."""
    return "\n".join([scenario.name, *(f"{label:{LABEL_WIDTH}}{text}" for label, text in _rows(scenario))])


def as_html(scenario: "Scenario") -> str:
    """The same as a table. The classes stop Jupyter from reading a user's dollar signs as mathematics."""
    left = ' style="text-align: left"'
    body = "".join(f"<tr><th{left}>{label}</th><td{left}>{escape(text)}</td></tr>" for label, text in _rows(scenario))
    return f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(scenario.name)}</caption>{body}</table>'


def station_rows(scenario: "Scenario") -> Iterator[Row]:
    """The place, the limits of the pointing, the air and the antenna."""
    station, pattern = scenario.station, scenario.station_pattern()
    place = f"latitude {station.latitude_deg:.7g}°, longitude {station.longitude_deg:.7g}°, {station.height_m:g} m"
    yield "Station", f"{station.name}: {place}" if station.name else place
    yield "", "points at elevations from {:g}° to {:g}°".format(*station.elevation_range_deg)
    if mask := station.horizon_mask:  # its ranges show a mask that is in the wrong unit
        azimuths, elevations = (f"{min(column):g}° to {max(column):g}°" for column in zip(*mask, strict=True))
        yield "", f"a horizon mask of {len(mask)} points, at azimuths {azimuths} and elevations {elevations}"
    if station.atmosphere is not None:
        yield "Atmosphere", _atmosphere(station, dict(scenario.attenuation or ()))
    yield "Antenna", _keys(station.antenna)
    yield "", f"gain {pattern.gmax_dbi:.1f} dBi, beamwidth {pattern.beamwidth_deg:.3g}°"


def band_rows(scenario: "Scenario") -> Iterator[Row]:
    """The band, and what the result is judged against."""
    band, gmax_dbi = scenario.band, scenario.station_pattern().gmax_dbi
    width = bandwidth_text(band.bandwidth_mhz)
    yield "Band", f"{band.frequency_mhz:.10g} MHz, {width} wide"
    if band.has_threshold:
        dbw_m2 = scenario.threshold.dbw_m2
        yield "Threshold", f"{dbw_m2:.1f} dB(W/m²) in {width} at 0 dBi, or an epfd of {dbw_m2 - gmax_dbi:.1f} dB(W/m²)"
        yield "", scenario.threshold.origin
        yield "Criterion", _criteria(scenario)
    if scenario.short_term is None:
        return
    if (limit := scenario.short_term.limit_for(scenario.station, band, gmax_dbi)) is None:
        yield "Short term", "the statistics alone, with no limit"
        return
    lowest, highest = limit.pairs[0][0], limit.pairs[-1][0]
    yield "Short term", f"a limit of {len(limit.pairs)} point(s), {lowest:.1f} to {highest:.1f} dB(W/m²) in {width}"
    yield "", limit.origin


def system_rows(scenario: "Scenario", name: str) -> Iterator[Row]:
    """One system's satellites, and what they send."""
    system = scenario.systems[name]
    count = len(scenario.element_sets.get(name, ())) + system.designed_satellites
    operator = f" (operator {system.operator})" if system.operator else ""
    yield "System", f"{name}{operator}: {count} satellite{'s' * (count != 1)}, propagator {system.propagator}"
    if counts := scenario.element_counts.get(name):
        left_out = f"{counts.filtered} filtered out, {counts.duplicates} duplicates"
        yield "", f"{system.elements}: {counts.read} sets read, {left_out}"
    for shell in system.shells[:_SHELLS_SHOWN]:
        size = f"{shell.planes} planes of {shell.satellites_per_plane}"
        yield "", f"shell at {shell.altitude_km:g} km, {shell.inclination_deg:.4g}°: {size}"
    if altitudes_km := [shell.altitude_km for shell in system.shells[_SHELLS_SHOWN:]]:
        yield "", f"and {len(altitudes_km)} more shell(s), from {min(altitudes_km):g} to {max(altitudes_km):g} km"
    if system.orbits:
        yield "", f"{len(system.orbits)} single orbit(s), of which {len(system.geostationary)} kept at a longitude"
    yield "", f"each satellite has {describe_emission(system.emission, scenario.band)}"
    tables = {"antenna": system.emission.antenna, "beams": system.emission.beams, "avoidance": system.avoidance}
    yield from (("", f"{key}: {_keys(table)}") for key, table in tables.items() if table is not None)


def sky_text(scenario: "Scenario") -> str:
    """Where the station points."""
    sky = scenario.sky
    if sky.pointing == "list":
        toward = " toward the geostationary arc" * bool(sky.geostationary_longitudes_deg)
        return f"{len(scenario.directions)} direction(s){toward}, in the {sky.frame} frame"
    kind = "sky cells" if sky.pointing == "cells" else "worst-case directions"
    return f"{kind} in {sky.rings} rings{' a hemisphere' * (sky.frame == 'equatorial')}, in the {sky.frame} frame"


def simulation_rows(scenario: "Scenario") -> Iterator[Row]:
    """The trials, and the window in which they start."""
    settings = scenario.simulation
    count = f"until the margin is known to {settings.tolerance_db:g} dB, at most {settings.max_trials}"
    yield "Trials", f"{count if settings.trials == 'auto' else settings.trials}; seed {settings.seed}"
    step = f"in steps of {settings.time_step_s:g} s" if settings.time_step_s else "in continuous time"
    yield "", f"each of {settings.integration_s:g} s, {step}; method {settings.method}"
    window = f"{settings.window_days:g} day(s) from {settings.start:%Y-%m-%d %H:%M:%S} UTC"
    yield "Window", f"{window}; UT1 - UTC = {settings.dut1_s:.3f} s"


def _rows(scenario: "Scenario") -> Iterable[Row]:
    systems = (row for name in scenario.systems for row in system_rows(scenario, name))
    sky = ("Sky", sky_text(scenario))
    return [*station_rows(scenario), *band_rows(scenario), *systems, sky, *simulation_rows(scenario)]


def _atmosphere(station: Station, attenuation_db: dict[float, float]) -> str:
    vapour = station.atmosphere and station.atmosphere.water_vapour_g_m3
    origin = "as given" if vapour is None else f"by P.676, with {vapour:g} g/m³ of water vapour at sea level"
    if not attenuation_db:
        return origin
    return f"{attenuation_db[90]:.3g} dB at the zenith ({origin}), {attenuation_db[5]:.3g} dB at 5°"


def _criteria(scenario: "Scenario") -> str:
    own = {operator: scenario.criterion_percent(names[0]) for operator, names in scenario.operators.items()}
    if len(own) == 1:
        return f"at most {max(own.values()):g} % of the data may be lost"
    each = ", ".join(f"{percent:g} % to {operator}" for operator, percent in own.items())
    if len(set(own.values())) == 1:
        each = f"{max(own.values()):g} % to each operator"
    return f"the data loss may be {each}, and {scenario.band.max_aggregate_data_loss_percent:g} % to all together"


def _keys(table: BaseModel) -> str:
    """A table's single values, as a scenario writes them."""
    values = table.model_dump(mode="json", exclude_none=True)
    shown = {key: value for key, value in values.items() if not isinstance(value, list | dict)}
    return ", ".join(
        f"{key} = {json.dumps(value, ensure_ascii=False).removesuffix('.0')}" for key, value in shown.items()
    )
