"""Numbers and sentences for a reader who did not run the study."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from epfd.report.subjects import Subject, subjects
from epfd.results.result import Result

NONE = "–"


def number(value: float | None, spec: str = "g") -> str:
    """With a true minus sign."""
    if value is None or math.isnan(value):
        return NONE
    return format(value, spec).replace("inf", "∞").replace("-", "−")


def counted(count: int, noun: str) -> str:
    """Such as "1 trial" and "2 trials"."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def percent(value: float | None) -> str:
    """A loss that would round to nothing is not shown as none."""
    return NONE if value is None else "under 0.01 %" if 0 < value < 0.005 else f"{value:.2f} %"


def margin(value_db: float | None) -> str:
    """Signed, in dB."""
    return NONE if value_db is None else "unlimited" if value_db == math.inf else f"{number(value_db, '+.2f')} dB"


def level(value_dbw_m2: float | None) -> str:
    """In dB(W/m²), without the unit."""
    return "no power" if value_dbw_m2 == -math.inf else number(value_dbw_m2, ".2f")


def percent_span(interval: Sequence[float] | None) -> str:
    """An interval of data loss."""
    return f"{interval[0]:.2f} to {max(interval[1], 0.01):.2f} %" if interval else NONE


def margin_span(interval: Sequence[float] | None) -> str:
    """An interval of the margin."""
    if not interval or interval[0] == math.inf:
        return NONE
    return "unbounded" if math.isinf(interval[0]) and math.isinf(interval[1]) else _between(*interval)


def _between(low_db: float, high_db: float) -> str:
    if math.isinf(low_db) or math.isinf(high_db):
        return f"at most {margin(high_db)}" if math.isinf(low_db) else f"at least {margin(low_db)}"
    return f"{number(low_db, '+.2f')} to {margin(high_db)}"


def place(result: Result, cell: int) -> str:
    """The middle of a cell."""
    cells = result.cells
    names = ("azimuth", "elevation") if cells.frame == "horizontal" else ("right ascension", "declination")
    angles = cells.longitude_deg[cell], cells.latitude_deg[cell]
    return ", ".join(f"{name} {number(round(angle, 2))}°" for name, angle in zip(names, angles, strict=True))


def directions(result: Result) -> list[tuple[str, ...]]:
    """For each direction, of all systems together: its place, trials, loss with its interval, and margin."""
    losses, criterion = result.cell_losses(), result.summary()["criterion_percent"]
    margins = result.threshold_dbw_m2 - result.cell_cdf(percent=100 - criterion).level_dbw_m2[:, 0]
    rows: list[tuple[str, ...]] = []
    for cell, (loss, low, high, trials) in enumerate(zip(*losses, strict=True)):
        figures = (percent(loss), percent_span((low, high)), margin(margins[cell])) if trials else (NONE,) * 3
        rows.append((place(result, cell), str(trials), *figures))
    return rows


def cell_noun(result: Result) -> str:
    """A cell of no size is a direction."""
    return "cell" if result.scenario.sky.pointing == "cells" else "direction"


def conclusion(result: Result) -> str:
    """Why the verdict is what it is."""
    summary, shown = result.summary(), subjects(result)
    if summary["margin_db"] is None:
        return "No pointing was observable in any trial, so there is nothing to judge."
    if "rings" in summary:
        return _of_rings(shown, summary["verdict"])
    if summary["verdict"] == "pass" and summary["margin_db"] == math.inf:
        share = 100 - shown[0].criterion_percent
        return f"{_loss_sentence(shown[0])} At least {share:g} % of the integrations received no power at all."
    if summary["verdict"] == "pass" and len(shown) > 1:
        return f"{_loss_sentence(shown[0])} Each system alone also stays within its {shown[1].criterion_percent:g} %."
    sentences = [_loss_sentence(each) for each in shown if each.figures["verdict"] == summary["verdict"]]
    if summary["verdict"] == "undecided":
        sentences.append("The margin's interval contains 0 dB: more trials are needed to decide.")
    return " ".join(sentences)


def _loss_sentence(subject: Subject) -> str:
    who = f"System {subject.label} causes" if subject.system else "All systems together cause"
    loss = percent(subject.figures["data_loss_percent"])
    return f"{who} a data loss of {loss}, against {subject.criterion_percent:g} % allowed."


def _of_rings(shown: Sequence[Subject], verdict: str) -> str:
    met = [
        all(ring["conclusion"] == "met" for ring in same)
        for same in zip(*(each.figures["rings"] for each in shown), strict=True)
    ]
    found = f"The worst-case pointings meet the criterion in {sum(met)} of {counted(len(met), 'ring')} of elevation"
    if verdict == "pass":
        return f"{found}, so the whole sky meets it."
    return f"{found}. That is no failure: only a study of the whole sky can decide."


def setting(result: Result) -> Iterator[tuple[str, str]]:
    """The study in a few lines, each with its label."""
    scenario, summary = result.scenario, result.summary()
    station, band, threshold = scenario.station, scenario.band, result.threshold_dbw_m2
    site = f"latitude {number(station.latitude_deg, '.8g')}°, longitude {number(station.longitude_deg, '.8g')}°"
    yield "Station", f"{station.name + ': ' if station.name else ''}{site}, height {number(station.height_m)} m"
    size = f"{diameter:g} m, " if (diameter := getattr(station.antenna, "diameter_m", None)) else ""
    yield "Antenna", f"{size}pattern {station.antenna.model}, highest gain {number(result.gmax_dbi, '.1f')} dBi"
    yield "Band", f"{band.frequency_mhz:.10g} MHz, {band.bandwidth_mhz:g} MHz wide"
    yield (
        "Threshold",
        f"{level(threshold)} dB(W/m²) at 0 dBi, or {level(threshold - result.gmax_dbi)} as an epfd by equation (1). "
        f"{scenario.threshold.origin}",
    )
    for name, figures in summary["systems"].items():
        yield f"System {name}", _of_system(result, name, figures)
    yield "Sky", _of_sky(result, summary)
    yield "Trials", _of_trials(result, summary)


def _of_system(result: Result, name: str, figures: Mapping[str, Any]) -> str:
    system, band = result.scenario.systems[name], result.scenario.band
    parts = [counted(figures["satellites"], "satellite") + (f" from {system.elements}" if system.elements else "")]
    if figures["dropped"]:
        parts.append(f"{figures['dropped']} of them fail within the window")
    if system.emission.isotropic:
        parts.append(f"each emits an isotropic EIRP of {number(system.emission.level_db(band), '.2f')} dBW in the band")
    if system.emission.duty_cycle != 1:
        parts.append(f"each is on for {100 * system.emission.duty_cycle:g} % of the time")
    if antenna := system.emission.antenna:
        beams = f" in {counted(system.emission.beams.count, 'steered beam')}" if system.emission.beams else ""
        parts.append(f"each transmits with the pattern {antenna.model}{beams}")
    if "silenced_percent" in figures:
        parts.append(f"silent for {figures['silenced_percent']:.3g} % of their visible time, to avoid the pointing")
    return "; ".join(parts)


def _of_sky(result: Result, summary: Mapping[str, Any]) -> str:
    sky, station = result.scenario.sky, result.scenario.station
    noun = {"cells": "cell", "list": "listed direction", "worst-case": "worst-case direction"}[sky.pointing]
    axes = "azimuth and elevation" if sky.frame == "horizontal" else "right ascension and declination"
    mask = " and above its horizon mask" if station.horizon_mask else ""
    left_out = summary["unobservable_values"]
    rest = f"; left out as not observable: {counted(left_out, 'pointing')}" if left_out else ""
    return (
        f"{counted(len(result.cells), noun)} in {axes}; the station points from "
        f"{station.min_elevation_deg:g}° elevation up{mask}{rest}"
    )


def _of_trials(result: Result, summary: Mapping[str, Any]) -> str:
    simulation = result.scenario.simulation
    reasons = {
        "tolerance": f"; the run stopped when the margin was known to ±{simulation.tolerance_db:g} dB",
        "max_trials": "; the run stopped at its limit of trials",
    }
    days = f"{simulation.window_days:g} day{'' if simulation.window_days == 1 else 's'}"
    return (
        f"{result.trials} of {simulation.integration_s:g} s each, starting at random within {days} of "
        f"{simulation.start:%Y-%m-%d %H:%M} UTC{reasons.get(summary.get('stopping', {}).get('reason'), '')}"
    )
