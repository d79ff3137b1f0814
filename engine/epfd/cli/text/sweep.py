"""A sweep or a solution for a person at a terminal, or as JSON."""

from pathlib import Path
from typing import Any

from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from epfd.cli.common import print_json, print_warnings
from epfd.cli.text.summary import plain_console, wrapped
from epfd.results.sweeps.folder import TABLE, Point, Sweep, open_sweep
from epfd.results.sweeps.solution import solution_of
from epfd.results.sweeps.table import MOST_ROWS, VERDICT, Column, table_of
from epfd.results.sweeps.warnings import merged_warnings

_COLOURS = {"pass": "green", "undecided": "yellow", "fail": "red", "error": "bold red"}
_GAP = 2  # between columns
_NARROWEST_KEY, _WIDEST_KEY = 6, 24  # a longer value is folded if the figures need the room


def print_folder(path: Path, *, json: bool) -> None:
    """The sweep in a folder, which is given by its own path or by that of a file in it."""
    folder = path if path.expanduser().is_dir() else path.parent
    print_sweep(open_sweep(folder), folder, json=json)


def print_sweep(sweep: Sweep, folder: Path, *, json: bool) -> None:
    """The points on standard output, after the solution if there is one, and the warnings on standard error."""
    solution = solution_of(sweep)
    if json:
        points = [_document(point, folder) for point in sweep.points]
        document = {"name": sweep.name, "keys": sweep.keys, "points": points, "warnings": sweep.warnings}
        print_json((solution.summary() if solution else {}) | document)
    else:
        console = plain_console()
        if solution:
            answer, *rest = map(wrapped, solution.sentences())
            console.print(Text(answer, "bold"))
            console.print(*rest, "", sep="\n")
        console.print(wrapped(sweep.name), style="bold")
        console.print(_table(sweep, console.width), crop=False, soft_wrap=False)
        console.print("", wrapped(_footer(sweep)), sep="\n")
        console.print(f"All figures, also those that do not fit here, are in {folder / TABLE}")
    print_warnings(merged_warnings(sweep))


def _document(point: Point, folder: Path) -> dict[str, Any]:
    own = {"values": point.values, "status": point.status, "result": str(folder / point.path.name)}
    return own | {"rescaled": point.rescaled, "error": point.error} | (point.summary or {})


def _table(sweep: Sweep, room: int) -> Table:
    columns = [column._replace(cells=column.cells[:MOST_ROWS]) for column in table_of(sweep)]
    columns, widths = _fitted(columns, len(sweep.keys), room)
    table = Table(box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1), pad_edge=False, show_edge=False, width=_total(widths))
    for column, width in zip(columns, widths, strict=True):
        table.add_column(Text(column.heading), justify="right", width=width, overflow="fold")
    for row in zip(*(column.cells for column in columns), strict=True):
        styles = (
            _COLOURS.get(cell, "") * (column.heading == VERDICT) for column, cell in zip(columns, row, strict=True)
        )
        table.add_row(*map(Text, row, styles))
    return table


def _fitted(columns: list[Column], keys: int, room: int) -> tuple[list[Column], list[int]]:
    """The columns that fit, and their widths. The first ``keys`` columns can be folded; a number is never cut."""
    while True:
        widths = [max(map(cell_len, [*column.heading.split("\n"), *column.cells])) for column in columns]
        rank = max(column.rank for column in columns)
        narrowest = _WIDEST_KEY if rank > 1 else _WIDEST_KEY // 2 if rank else _NARROWEST_KEY
        while _total(widths) > room and (widest := max(widths[:keys])) > narrowest:
            widths[widths.index(widest)] -= 1
        if _total(widths) <= room or not rank:
            return columns, widths
        del columns[max(index for index, column in enumerate(columns) if column.rank == rank)]


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _footer(sweep: Sweep) -> str:
    count, rescaled = len(sweep.points), sum(point.rescaled for point in sweep.points)
    scaled = f", of which {rescaled} needed no run of their own" if rescaled else ""
    cut = f" The first {MOST_ROWS} are shown." if count > MOST_ROWS else ""
    return f"{count} point{'s' * (count > 1)}{scaled}.{cut}"
