"""The short-term statistics of a summary, as titles and labelled lines."""

import math
from typing import Any

from epfd.results.phrases import span
from epfd.results.short_term.phrases import decibels, per_cent, place

Document = dict[str, Any]
Lines = list[tuple[str, str]]

_UNIT = "dB(W/m²)"


def short_term_sections(summary: Document) -> list[tuple[str, Lines]]:
    """Titles with their labelled lines: the whole, each direction if there are several, and the worst in detail."""
    found = summary.get("short_term")
    if not found or found["worst_direction"] is None:
        return []
    directions, worst = found["directions"], found["directions"][found["worst_direction"]]
    judged = f": {found['verdict']}" if found["verdict"] else ""
    sections = [(f"Short-term statistics{judged}", _whole(found))]
    if summary["no_verdict"] == "no-emission":
        sections[0][1].append(("Emission", "None is stated, so these levels are for an isotropic EIRP of 0 dBW"))
    if len(directions) > 1:
        sections.append(("Each direction", [(str(each["index"]), _direction(each)) for each in directions]))
    title = f"Direction {worst['index']} at {place(worst)}{', the worst' if len(directions) > 1 else ''}"
    return [*sections, (f"{title}, in {_UNIT}", _points(worst) if worst["points"] else _levels(worst))]


def _whole(found: Document) -> Lines:
    lines = []
    if found["margin_db"] is not None:
        low, high = found["margin_interval_db"]
        interval = f"  (95 %: {span([low, high], '+.2f')})" if low != high and found["verdict"] else ""
        where = "" if found["margin_percent"] is None else f", at {per_cent(found['margin_percent'])} of the time"
        if found["margin_percent"] == 0:
            where = ", from the peak that was seen"
        lines.append(("Margin", f"{decibels(found['margin_db'])}{interval}{where}"))
    if found["limit_origin"]:
        lines.append(("Limit", found["limit_origin"].rstrip(".")))
    peak = "no power"
    if math.isfinite(found["peak_epfd_dbw_m2"]):
        noise = f"; I/N {found['peak_i_over_n_db']:+.2f} dB" if "peak_i_over_n_db" in found else ""
        peak = f"{found['peak_epfd_dbw_m2']:.2f} {_UNIT}; {found['peak_power_dbw']:.2f} dBW into the receiver{noise}"
    lines.append(("Peak epfd", peak))
    if found["trials_needed"]:
        lines.append(("Trials needed", f"about {found['trials_needed']}, to resolve every point of the limit"))
    return lines


def _direction(found: Document) -> str:
    if not found["trials"]:
        return f"{place(found)}: never observable"
    peak, verdict = found["peak_epfd_dbw_m2"], f"{found['verdict']}, " if found["verdict"] else ""
    margin = "" if found["margin_db"] is None else f"margin {decibels(found['margin_db'])}"
    return f"{place(found)}: {verdict}{margin or f'peak {_level(peak)}'}"


def _points(found: Document) -> Lines:
    lines = [("Time above", f"{'Limit':>8}{'Level':>10}{'Margin':>11}")]
    for point in found["points"]:
        if point["percent"] == 100:  # only the start of the curve: any epfd meets it
            continue
        notes = [point["verdict"]] if point["verdict"] else []
        if point["trials_needed"] and point["verdict"] != "fail":
            notes.append(f"needs {point['trials_needed']} trials")
        elif point["percent"] == 0 and point["verdict"] != "fail":
            notes.append("by the peak; no proof")
        margin = "" if point["margin_db"] is None else decibels(point["margin_db"])
        figures = f"{point['limit_dbw_m2']:8.2f}{_level(point['level_dbw_m2']):>10}{margin:>11}"
        label = per_cent(point["percent"]) if point["percent"] else "never"
        lines.append((label, f"{figures}  {', '.join(notes)}".rstrip()))
    return lines


def _levels(found: Document) -> Lines:
    lines = [("Time above", f"{'Level':>8}  95 % interval")]
    for each in found["levels"]:
        interval = each["level_interval_dbw_m2"]
        known = "the simulated time is too short" if interval[1] == math.inf else span(interval, ".2f")
        known = "" if interval[1] == -math.inf else known
        lines.append((per_cent(each["percent"]), f"{_level(each['level_dbw_m2']):>8}  {known}".rstrip()))
    return lines


def _level(level_dbw_m2: float) -> str:
    return f"{level_dbw_m2:.2f}" if math.isfinite(level_dbw_m2) else "no power"
