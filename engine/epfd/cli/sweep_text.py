"""A sweep for a person at a terminal, or as JSON."""

import math
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from epfd.cli.common import print_json, print_warnings
from epfd.results.sweep_folder import TABLE, Point, Sweep, short_names, shown

_COLOURS = {"pass": "green", "undecided": "yellow", "fail": "red"}
_MOST_ROWS = 200
_MOST_WARNINGS = 10
_ANY_WIDTH = 1000  # a narrow terminal folds the lines, and no digit is ever cut off


def print_sweep(sweep: Sweep, folder: Path, *, json: bool) -> None:
    """The points on standard output, and the warnings on standard error."""
    if json:
        points = [_document(point, folder) for point in sweep.points]
        print_json({"name": sweep.name, "keys": sweep.keys, "points": points, "warnings": sweep.warnings})
    else:
        console = Console(markup=False, emoji=False, highlight=False, width=_ANY_WIDTH)
        console.print(sweep.name, style="bold")
        console.print(_table(sweep))
        console.print(_footer(sweep, folder))
    print_warnings([*sweep.warnings, *_warnings_of_points(sweep)])


def _document(point: Point, folder: Path) -> dict[str, Any]:
    own = {"values": point.values, "status": point.status, "result": str(folder / point.path.name)}
    return own | {"rescaled": point.rescaled, "error": point.error} | (point.summary or {})


def _table(sweep: Sweep) -> Table:
    table = Table(box=box.SIMPLE, pad_edge=False)
    for heading in (*short_names(sweep.keys).values(), "Margin, dB", "95 % interval", "Loss, %", "95 % interval"):
        table.add_column(heading, justify="right")
    table.add_column("Trials", justify="right")
    table.add_column("Verdict")
    for point in sweep.points[:_MOST_ROWS]:
        table.add_row(*(Text(shown(value)) for value in point.values.values()), *_figures(point))
    return table


def _figures(point: Point) -> list[str | Text]:
    if (summary := point.summary) is None:
        return ["", "", "", "", "", Text("error", "bold red")]
    verdict = Text(summary["verdict"], _COLOURS[summary["verdict"]])
    if summary.get("aggregate_verdict", summary["verdict"]) != summary["verdict"]:  # then the margin does not show why
        names = [name for name, system in summary["systems"].items() if system["verdict"] == summary["verdict"]]
        verdict.append(f" ({', '.join(names)})")
    return [
        *_with_interval(summary["margin_db"], summary["margin_interval_db"], "+.2f"),
        *_with_interval(summary["data_loss_percent"], summary["data_loss_interval_percent"], ".2f"),
        str(summary["trials"]),
        verdict,
    ]


def _with_interval(value: float | None, interval: list[float], form: str) -> list[str]:
    if value is None:
        return ["", ""]
    return [f"{value:{form}}" if math.isfinite(value) else "unlimited", " to ".join(f"{e:{form}}" for e in interval)]


def _footer(sweep: Sweep, folder: Path) -> str:
    count, rescaled = len(sweep.points), sum(point.rescaled for point in sweep.points)
    shared = f", {rescaled} of them rescaled from another's trials" if rescaled else ""
    cut = f" The first {_MOST_ROWS} are shown." if count > _MOST_ROWS else ""
    return f"{count} point{'s' * (count > 1)}{shared}.{cut} All figures are in {folder / TABLE}"


def _warnings_of_points(sweep: Sweep) -> Iterator[str]:
    """Each once, however many points have it."""
    counts = Counter(warning for point in sweep.points if point.summary for warning in point.summary["warnings"])
    for warning, count in counts.most_common(_MOST_WARNINGS):
        yield warning if count == len(sweep.points) else f"at {count} of {len(sweep.points)} points: {warning}"
    if len(counts) > _MOST_WARNINGS:
        yield f"and {len(counts) - _MOST_WARNINGS} more, which `epfd summary` gives for each point's result"
