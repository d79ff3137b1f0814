"""What the page of a result says."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from epfd.report import wording
from epfd.report.figures.choices import Choices, why_missing
from epfd.report.figures.plot import draw, worst_cell
from epfd.report.inputs import listings
from epfd.report.page import tables
from epfd.report.page.assumptions import assumptions
from epfd.report.page.embedding import Picture, cell_data, picture
from epfd.report.page.setting import setting
from epfd.report.page.short_term import short_term_contents
from epfd.report.subjects import Subject, drawn_eirp_dbw, subjects
from epfd.results.result import Result
from epfd.scenario.emission_terms import bandwidth_text
from epfd.statistics.subjects import judges_data_loss

_MOST_ROWS = 500  # of the table of listed directions

Card = tuple[str, str, str]  # a headline figure: its label, its value and a note


def result_contents(result: Result) -> dict[str, Any]:
    """The values of ``templates/result.html``."""
    scenario, summary, everyone = result.scenario, result.summary(), subjects(result)
    has_loss, listed = judges_data_loss(scenario), scenario.sky.pointing == "list"
    map_kinds = ["loss-map"] * has_loss + ["level-map"]
    kinds = ["cdf", "tail", "rings", "short-term"] + ["shares"] * (len(everyone) > 1)
    kinds += ["convergence"] * (summary["no_verdict"] != "one-observation")
    pictures = {kind: _picture(result, Choices(kind)) for kind in kinds if not why_missing(result, kind)}
    if scenario.sky.pointing == "cells":
        pictures["rectangle"] = _picture(result, Choices(map_kinds[0], projection="rectangle"))
    serving = [name for name, figures in summary["systems"].items() if "service" in figures]
    short_term = short_term_contents(result) if scenario.short_term else None
    return {
        "title": scenario.name or result.path.stem,
        "description": scenario.description,
        "summary": summary,
        "subjects": everyone,
        "short_term": short_term,
        "has_loss": has_loss,
        "cards": list(_cards(result, everyone[0])),
        "verdicts": tables.verdicts(everyone) if has_loss and summary["margin_db"] is not None else None,
        "emissions": tables.emissions(result),
        "rings": [tables.rings(subject) for subject in everyone] if "rings" in pictures else [],
        "directions": tables.directions(result) if has_loss and listed and len(result.cells) <= _MOST_ROWS else None,
        "setting": list(setting(result)),
        "noun": wording.cell_noun(result),
        "maps": [{kind: _picture(result, Choices(kind, each.phrase)) for kind in map_kinds} for each in everyone],
        "pictures": pictures,
        "grounds": {name: _picture(result, Choices("ground", name)) for name in serving},
        "cells": cell_data(result, everyone, worst_cell(result)),
        "assumptions": [*assumptions(scenario), *(short_term["assumptions"] if short_term else ())],
        "listings": list(listings(scenario)),
        "source": result.path.name,
        "simulated_with": result.versions,
    }


def _picture(result: Result, choices: Choices) -> Picture:
    return picture(draw(result, replace(choices, title="")))


def _cards(result: Result, whole: Subject) -> Iterator[Card]:
    summary, figures = result.summary(), whole.figures
    whose = ", all together" * (len(whole.systems) > 1)
    if drawn_eirp_dbw(result) is not None:
        yield from _of_allowed_emission(result, figures)
    if not judges_data_loss(result.scenario) or figures["margin_db"] is None:
        return
    if figures["data_loss_percent"] is not None:
        interval = wording.percent_span(figures["data_loss_interval_percent"])
        yield f"Data loss{whose}", wording.percent(figures["data_loss_percent"]), _interval(interval)
    where = ", in the worst direction" * ("rings" in summary)
    interval = wording.margin_span(figures["margin_interval_db"])
    yield f"Margin{whose}{where}", wording.margin(figures["margin_db"]), _interval(interval)
    threshold = f"Threshold: {wording.level(result.threshold_dbw_m2)}"
    yield f"{whole.level_name}, dB(W/m²) at 0 dBi", wording.level(figures["level_dbw_m2"]), threshold
    if summary["pointing"] == "cells" and (over := figures["sky_over_criterion_percent"]) is not None:
        yield "Sky over the criterion", f"{over:.1f} %", f"Sky cells that lose more than {whole.criterion_percent:g} %"


def _of_allowed_emission(result: Result, figures: dict[str, Any]) -> Iterator[Card]:
    def shown(key: str, unit: str) -> str:
        return f"{wording.number(figures[key], '.2f')} {unit}"

    band, interval = bandwidth_text(result.scenario.band.bandwidth_mhz), figures["max_eirp_interval_dbw"]
    field = f"at {figures['field_distance_m']:g} m in {bandwidth_text(figures['field_bandwidth_khz'] / 1e3)}"
    yield f"Largest allowed EIRP, in {band}", shown("max_eirp_dbw", "dBW"), _interval(wording.span(interval, ".2f"))
    yield "For each hertz", shown("max_eirp_density_dbw_hz", "dB(W/Hz)"), ""
    yield f"As a field, {field}", shown("max_field_strength_dbuv_m", "dB(µV/m)"), ""


def _interval(text: str) -> str:
    return "" if text == wording.NONE else f"95 % interval: {text}"
