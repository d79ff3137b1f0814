"""The summary for a person at a terminal, verdict first."""

import math
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

Document = dict[str, Any]

_COLOURS = {"pass": "green", "undecided": "yellow", "fail": "red"}
_AXES = {"horizontal": {"azimuth": "azimuth", "elevation": "elevation"}, "equatorial": {"ra": "RA", "dec": "Dec"}}


def print_text(summary: Document, path: Path) -> None:
    """Print to standard output."""
    console = Console(markup=False, emoji=False, highlight=False)
    verdict = Text(summary["verdict"].upper(), f"bold {_COLOURS[summary['verdict']]}")
    console.print(Text.assemble(verdict, "  ", _reason(summary)), soft_wrap=True)
    _print_lines(console, summary["name"], _overall(summary, path))
    for name, system in summary["systems"].items():
        own = _figures(system) if len(summary["systems"]) > 1 else []
        _print_lines(console, f"System {name}" + (f": {system['verdict']}" if own else ""), own + _emission(system))
    if "rings" in summary:
        console.print(_rings(summary))


def _reason(summary: Document) -> str:
    partial = "" if summary["complete"] else " (partial result)"
    if "rings" in summary:
        met = sum(ring["conclusion"] == "met" for ring in summary["rings"])
        hopeful = all((each["margin_db"] or 0) > 0 for each in (summary, *summary["systems"].values()))
        more = "more trials or " if hopeful else ""
        rest = "" if summary["verdict"] == "pass" else f'; run {more}pointing = "cells" to decide'
        return f"Worst-case pointings meet the criterion in {met} of {len(summary['rings'])} rings{rest}{partial}"
    if summary["data_loss_percent"] is None:
        return f"No pointing was observable{partial}"
    subject, figures = "", summary
    if summary.get("aggregate_verdict") == summary["verdict"]:
        subject = "All systems together: "
    elif "aggregate_verdict" in summary:
        name, figures = next(item for item in summary["systems"].items() if item[1]["verdict"] == summary["verdict"])
        subject = f"System {name}: "
    rest = "; more trials are needed to decide" if summary["verdict"] == "undecided" else ""
    return (
        f"{subject}{figures['data_loss_percent']:.2f} % data loss against {figures['criterion_percent']:g} % allowed, "
        f"margin {_decibels(figures['margin_db'])}{rest}{partial}"
    )


def _overall(summary: Document, path: Path) -> list[tuple[str, str]]:
    threshold = f"{summary['threshold_dbw_m2']:.2f} dB(W/m²) at 0 dBi; Gmax {summary['gmax_dbi']:.1f} dBi"
    lines = [*_figures(summary), ("Threshold", threshold)]
    if cell := summary["worst_cell"]:
        where = ", ".join(f"{label} {cell[f'{axis}_deg']:.4g}°" for axis, label in _AXES[summary["frame"]].items())
        seen = f", in the {cell['trials']} trial(s) that could observe it" if cell["trials"] < summary["trials"] else ""
        lines.append(("Worst cell", f"{cell['index']} at {where}: {cell['data_loss_percent']:.3g} % loss{seen}"))
    sky = f"{summary['cells']} {'directions' if 'rings' in summary else 'cells'}"
    lines.append(("Trials", f"{summary['trials']}, each of {sky}{_stopped(summary.get('stopping'))}"))
    if summary["unobservable_values"]:
        lines.append(("Left out", f"{summary['unobservable_values']} pointings that were not observable"))
    return [*lines, ("Result", str(path))]


def _stopped(stopping: Document | None) -> str:
    if stopping is None or stopping["reason"] is None:
        return ""
    if stopping["reason"] == "tolerance":
        return f"; stopped with the margin known to ±{stopping['tolerance_db']:g} dB"
    return "; stopped at max_trials"


def _figures(figures: Document) -> list[tuple[str, str]]:
    if figures["margin_db"] is None:
        return []
    lines, criterion = [], figures["criterion_percent"]
    if figures["data_loss_percent"] is not None:
        low, high = figures["data_loss_interval_percent"]
        loss = f"{figures['data_loss_percent']:.2f} %  (95 %: {low:.2f} to {high:.2f}); {criterion:g} % allowed"
        lines.append(("Data loss", loss))
    where = ", the least of any direction" if "rings" in figures else ""
    level, interval = figures["level_dbw_m2"], figures["margin_interval_db"]
    span = "" if interval[0] == math.inf else f"  (95 %: {_span(interval)})"
    return [
        *lines,
        ("Margin", f"{_decibels(figures['margin_db'])}{span}{where}"),
        (f"{100 - criterion:g} % level", f"{level:.2f} dB(W/m²) at 0 dBi" if math.isfinite(level) else "no power"),
    ]


def _emission(system: Document) -> list[tuple[str, str]]:
    dropped = f", of which {system['dropped']} fail in the window" if system["dropped"] else ""
    lines = [("Satellites", f"{system['satellites']}{dropped}")]
    if system.get("max_eirp_dbw") is not None and math.isfinite(system["max_eirp_dbw"]):
        field = f"{system['max_field_strength_dbuv_m']:.2f} dB(µV/m)"
        lines.append(("Largest EIRP", f"{system['max_eirp_dbw']:.2f} dBW in the band; as a field, {field}"))
    if "silenced_percent" in system:
        lines.append(("Silenced", f"{system['silenced_percent']:.3g} % of the visible satellite time"))
    return lines


def _rings(summary: Document) -> Table:
    table = Table(box=box.SIMPLE)
    for heading in ("Elevation", "Worst loss", "Margin", "95 % interval"):
        table.add_column(heading, justify="right")
    table.add_column("Conclusion")
    systems = summary["systems"] if len(summary["systems"]) > 1 else {}
    for index, ring in enumerate(summary["rings"]):
        unmet = [name for name, system in systems.items() if system["rings"][index]["conclusion"] != "met"]
        conclusion = ring["conclusion"] + (f" ({', '.join(unmet)})" if unmet else "")
        figures = ["", "", ""]
        if ring["margin_db"] is not None:
            margin = _decibels(ring["margin_db"])
            figures = [f"{ring['data_loss_percent']:.2f} %", margin, _span(ring["margin_interval_db"])]
        table.add_row(f"{ring['elevation_deg']:.4g}°", *figures, Text(conclusion))
    return table


def _print_lines(console: Console, title: str, lines: list[tuple[str, str]]) -> None:
    console.print(f"\n{title}", style="bold")
    for label, text in lines:
        console.print(f"  {label:<14}{text}", soft_wrap=True)


def _decibels(value: float) -> str:
    return f"{value:+.2f} dB" if math.isfinite(value) else "unlimited"


def _span(interval: list[float]) -> str:
    return " to ".join(f"{end:+.2f}" for end in interval)
