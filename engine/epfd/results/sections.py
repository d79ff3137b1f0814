"""The summary as titled groups of labelled lines, for the terminal and for a notebook."""

import math
from collections.abc import Iterator

from epfd.results.figures import Document
from epfd.results.phrases import emission_span, level, span
from epfd.results.short_term.phrases import decibels, place
from epfd.results.short_term.sections import short_term_sections
from epfd.scenario.emission_terms import bandwidth_text

Line = tuple[str, str]
Section = tuple[str, list[Line]]

_MOST_DIRECTIONS = 20
_LONGER = "so a longer one gives a surer result"


def sections(summary: Document, path: str) -> Iterator[Section]:
    """Any short-term statistics, the study as a whole, each operator that has several systems, and each system."""
    yield from short_term_sections(summary)
    several = len(summary["systems"]) > 1
    title = f"{summary['name']}: all systems together" if several else summary["name"]
    yield title, [*_figures(summary, summary), *_study(summary), ("Result", path)]
    if len(directions := summary.get("observation", [])) > 1:
        yield "Directions", list(_directions(directions))
    for name, operator in summary["operators"].items():
        own = _figures(summary, operator) if len(operator["systems"]) < len(summary["systems"]) else []
        yield _titled(f"Operator {name}", operator), [*own, ("Systems", ", ".join(operator["systems"]))]
    for name, system in summary["systems"].items():
        whose = f" of {system['operator_name']}" if system["operator_name"] else ""
        title = _titled(f"System {name}{whose}", system) if several else f"System {name}"
        if system["operator"]:
            title = f"System {name}, alone (it is judged as a part of {system['operator']})"
        own = _figures(summary, system) if several else []
        yield title, [*own, *_satellites(system), *emission_lines(system)]
    if several and (lines := list(_together(summary))):
        yield "Emission of all systems together", lines


def emission_lines(system: Document) -> list[Line]:
    """The largest allowed emission of a system, in each form that it has."""
    allowed, lines = system["max_emission"], []
    plain_eirp = allowed["key"] == "eirp_dbw" and allowed["value"] == system["max_eirp_dbw"]
    if allowed["value"] is not None and allowed["key"] != "carrier.filter_db" and not plain_eirp:
        lines.append(("May emit", f"{allowed['description']}{_interval(emission_span(allowed))}"))
    if "max_eirp_dbw" in system and allowed["value"] is not None:
        field = f"at {system['field_distance_m']:g} m in {bandwidth_text(system['field_bandwidth_khz'] / 1e3)}"
        interval = _interval(span(system["max_eirp_interval_dbw"], ".2f"))
        spread = ", if the power is spread over the whole band" * (allowed["key"] == "flux_density_jy")
        lines += [
            ("Largest EIRP", f"{system['max_eirp_dbw']:.2f} dBW in the band{interval}"),
            ("For each Hz", f"{system['max_eirp_density_dbw_hz']:.2f} dB(W/Hz){spread}"),
            ("As a field", f"{system['max_field_strength_dbuv_m']:.2f} dB(µV/m) {field}{spread}"),
        ]
    if allowed.get("filter_db"):
        interval = _interval(span(allowed["filter_interval_db"], ".2f"))
        lines.append(("Filter needed", f"{allowed['filter_db']:.2f} dB in all, at the present power{interval}"))
    elif allowed.get("filter_db") == 0:
        lines.append(("Filter needed", "none, at the present power"))
    elif "filter_db" in allowed and allowed["value"] is not None:
        lines.append(("Filter needed", "no filter is enough, because the carrier itself lies in the band"))
    return lines


def _titled(title: str, figures: Document) -> str:
    return f"{title}: {figures['verdict']}" if figures["verdict"] else title


def _interval(text: str) -> str:
    return "" if text == "unbounded" else f"  (95 %: {text})"


def _figures(summary: Document, figures: Document) -> Iterator[Line]:
    if figures["margin_db"] is None:
        return
    criterion, observed = figures["criterion_percent"], summary["no_verdict"] == "one-observation"
    one_value = observed and summary["cells"] == 1
    if figures["data_loss_percent"] is not None and not one_value:
        interval = _interval(span(figures["data_loss_interval_percent"] or [None, None], ".2f"))
        yield "Data loss", f"{figures['data_loss_percent']:.2f} %{interval}; {criterion:g} % allowed"
    shown = not observed and figures["margin_interval_db"][0] != math.inf
    interval = f"  (95 %: {span(figures['margin_interval_db'])})" if shown else ""
    where = ", the least of any direction" if "rings" in figures else ""
    yield "Margin", f"{decibels(figures['margin_db'])}{interval}{where}"
    yield "Value" if one_value else f"{100 - criterion:g} % level", level(figures["level_dbw_m2"])
    if figures["sky_over_criterion_percent"] is not None and summary["cells"] > 1:
        whole = "sky" if summary["pointing"] == "cells" else "directions"
        share = f"{figures['sky_over_criterion_percent']:.3g} % of the {whole}"
        yield "Over criterion", f"{share}, where the data loss is above {criterion:g} %"


def _study(summary: Document) -> Iterator[Line]:
    yield "Band", f"{summary['frequency_mhz']:.10g} MHz, {bandwidth_text(summary['bandwidth_mhz'])} wide"
    if summary["threshold_dbw_m2"] is not None:
        yield "Threshold", f"{level(summary['threshold_dbw_m2'])}; the peak gain is {summary['gmax_dbi']:.1f} dBi"
    if summary["no_verdict"] == "no-emission" and summary["threshold_dbw_m2"] is not None:
        yield "Criterion", f"{summary['criterion_percent']:g} % of the values may be above the threshold"
    if (cell := summary["worst_cell"]) and summary["cells"] > 1:
        loss = "" if cell["data_loss_percent"] is None else f": {cell['data_loss_percent']:.3g} % loss"
        seen = f", in the {cell['trials']} trial(s) that could observe it" if cell["trials"] < summary["trials"] else ""
        yield "Worst cell", f"{cell['index']} at {place(cell)}{loss}{seen}"
    sky = f"{summary['cells']} {'sky cell' if summary['pointing'] == 'cells' else 'direction'}"
    yield (
        "Trials",
        f"{summary['trials']}, each of {sky}{'s' * (summary['cells'] > 1)}{_stopped(summary.get('stopping'))}",
    )
    if summary["short_window"] and summary["no_verdict"] != "one-observation":
        yield "Window", f"it has room for only {summary['separate_integrations']} separate integration(s), {_LONGER}"
    if summary["unobservable_values"]:
        yield "Left out", f"{summary['unobservable_values']} pointing(s) that were not observable"


def _stopped(stopping: Document | None) -> str:
    if stopping is None or stopping["reason"] is None:
        return ""
    if stopping["reason"] == "tolerance":
        known = stopping["half_width_db"] <= stopping["tolerance_db"]
        return f"; stopped with the margin known to ±{stopping['tolerance_db']:g} dB" if known else ""
    return "; stopped at max_trials" if stopping["reason"] == "max_trials" else "; the window can show no more"


def _directions(directions: list[Document]) -> Iterator[Line]:
    for each in directions[:_MOST_DIRECTIONS]:
        found = "not observable" if each["level_dbw_m2"] is None else level(each["level_dbw_m2"])
        margin = "" if each["margin_db"] is None else f", margin {decibels(each['margin_db'])}"
        yield f"Direction {each['index']}", f"{place(each)}: {found}{margin}"
    if len(directions) > _MOST_DIRECTIONS:
        yield "", f"and {len(directions) - _MOST_DIRECTIONS} more"


def _satellites(system: Document) -> Iterator[Line]:
    dropped = f", of which {system['dropped']} fail in the window" if system["dropped"] else ""
    yield "Satellites", f"{system['satellites']}{dropped}"
    if "silenced_percent" in system:
        yield "Silenced", f"{system['silenced_percent']:.3g} % of the visible satellite time"
    if (service := system.get("service")) and None not in service.values():
        beams = f"{service['mean_beams']:.3g} beams for each satellite in sight"
        unserved = f"{service['unserved_percent']:.3g} % of the demand unserved"
        yield "Service", f"{service['cells']} Earth cells; {beams}; {unserved}"


def _together(summary: Document) -> Iterator[Line]:
    if (reduction_db := summary["max_emission_reduction_db"]) is not None:
        rest = f"all of them must fall by {reduction_db:.2f} dB" if reduction_db else "none need fall"
        yield "Largest", f"each of these emissions is for its system alone. Used together, {rest}"
    if (deciding := summary["deciding"]) and math.isfinite(margin_db := deciding["margin_db"]):
        change = f"may rise by {margin_db:.2f} dB" if margin_db >= 0 else f"must fall by {-margin_db:.2f} dB"
        yield "As given", f"all emissions {change}, to give a margin of 0 for {deciding['subject']}"
