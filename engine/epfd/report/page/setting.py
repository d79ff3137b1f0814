"""The study in a few lines: its station, band, systems, sky and trials."""

from collections.abc import Iterator, Mapping
from typing import Any

from epfd.report.captions import emission_of
from epfd.report.wording import counted, level, number
from epfd.results.result import Result
from epfd.scenario.emission_terms import bandwidth_text

_POINTINGS = {"cells": "sky cell", "list": "listed direction", "worst-case": "worst-case direction"}


def setting(result: Result) -> Iterator[tuple[str, str]]:
    """Each line with its label."""
    scenario, summary = result.scenario, result.summary()
    station, band, threshold = scenario.station, scenario.band, result.threshold_dbw_m2
    site = f"latitude {number(round(station.latitude_deg, 4), '.8g')}°, "
    site += f"longitude {number(round(station.longitude_deg, 4), '.8g')}°"
    yield "Station", f"{station.name + ': ' if station.name else ''}{site}, height {number(station.height_m)} m"
    size = f"{diameter:g} m, " if (diameter := getattr(station.antenna, "diameter_m", None)) else ""
    yield "Antenna", f"{size}pattern {station.antenna.model}, peak gain {number(result.gmax_dbi, '.1f')} dBi"
    yield "Band", f"{band.frequency_mhz:.10g} MHz, reference bandwidth {bandwidth_text(band.bandwidth_mhz)}"
    if band.has_threshold:
        levels = f"{level(threshold)} dB(W/m²) at 0 dBi, which is an epfd of {level(threshold - result.gmax_dbi)}"
        yield "Threshold", f"{levels} dB(W/m²). {scenario.threshold.origin}"
    for name, figures in summary["systems"].items():
        yield f"System {name}", " ".join(_of_system(result, name, figures))
    yield "Sky", " ".join(_of_sky(result, summary))
    yield "Trials", _of_trials(result, summary)


def _of_system(result: Result, name: str, figures: Mapping[str, Any]) -> Iterator[str]:
    system = result.scenario.systems[name]
    source = f" from {system.elements}" if system.elements else ""
    operator = f", of the operator {system.operator}" if system.operator else ""
    yield f"{counted(figures['satellites'], 'satellite')}{source}{operator}."
    if figures["dropped"]:
        yield f"The orbits of {figures['dropped']} of them end within the window."
    yield f"Each has {emission_of(result.scenario, name)}."
    if antenna := system.emission.antenna:
        yield f"The transmit antenna has the pattern {antenna.model}."
    if "silenced_percent" in figures:
        yield f"To avoid the pointing, they are silent for {figures['silenced_percent']:.3g} % of their visible time."
    if service := figures.get("service"):
        yield (
            f"They serve {service['cells']:.0f} Earth cells, with {number(service['mean_beams'], '.1f')} beams each on "
            f"average, and {number(service['unserved_percent'], '.1f')} % of the cells in use get no beam."
        )


def _of_sky(result: Result, summary: Mapping[str, Any]) -> Iterator[str]:
    sky, station = result.scenario.sky, result.scenario.station
    axes = "azimuth and elevation" if sky.frame == "horizontal" else "right ascension and declination"
    low, high = station.elevation_range_deg
    yield f"{counted(len(result.cells), _POINTINGS[sky.pointing])} in {axes}."
    mask = ", above its horizon mask" if station.horizon_mask else ""
    yield f"The station points from {low:g}° to {high:g}° of elevation{mask}."
    if left_out := summary["unobservable_values"]:
        yield f"Left out as not observable: {counted(left_out, 'pointing')}."


def _of_trials(result: Result, summary: Mapping[str, Any]) -> str:
    simulation = result.scenario.simulation
    start = f"{simulation.start:%Y-%m-%d %H:%M:%S} UTC".replace(":00 UTC", " UTC")
    trials = f"{result.trials}, each an integration of {simulation.integration_s:g} s"
    if simulation.window_days == 0:
        return f"{trials} that starts at {start}."
    reasons = {
        "tolerance": f" The run stopped when the margin was known to ±{simulation.tolerance_db:g} dB.",
        "max_trials": " The run stopped at its limit of trials.",
        "window": " The run stopped because more trials in this window would add nothing.",
    }
    days = f"{simulation.window_days:g} day{'' if simulation.window_days == 1 else 's'}"
    stopped = reasons.get(summary.get("stopping", {}).get("reason"), "")
    return f"{trials} that starts at random within {days} after {start}.{stopped}"
