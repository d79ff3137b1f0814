"""``epfd list``."""

import re
import textwrap
import tomllib
from pathlib import Path
from typing import Annotated, Any

import typer

from epfd.cli.common import JsonOption, print_json
from epfd.scenario import bundled
from epfd.scenario.tables import ra769, short_term_presets

_WIDTH = 80
_USES = {
    "scenarios": "epfd run NAME, or epfd init NAME for a copy to edit",
    "stations": 'preset = "NAME" in [station]',
    "bands": 'preset = "NAME" in [band]',
    "constellations": 'preset = "NAME" in [systems.*]',
    "short-term limits": 'preset = "NAME" in [short_term]',
}


def command(
    details: Annotated[bool, typer.Option("--details", help="Also give the source of each preset.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Show the bundled scenarios and presets."""
    listed = {
        kind: {name: _about(kind, path) for name, path in bundled.files(kind).items()} for kind in bundled.FOLDERS
    }
    if as_json and not details:
        print_json({kind: {name: about["title"] for name, about in named.items()} for kind, named in listed.items()})
        return
    listed["short-term limits"] = {name: {"title": one.title} for name, one in short_term_presets.PRESETS.items()}
    if as_json:
        print_json({re.sub(r"\W", "_", kind): named for kind, named in listed.items()})
        return
    for kind, named in listed.items():
        rows = [[name, *_columns(about, details)] for name, about in named.items()]
        _print_section(f"{kind.capitalize()} ({_USES[kind]})", rows)
    print("A date is that of the source, or the year in which the values were collected.")
    print("epfd init NAME copies a preset's file, which says what is assumed.")


def _about(kind: str, path: Path) -> dict[str, Any]:
    about: dict[str, Any] = {"title": bundled.title(path)}
    if kind != "scenarios":
        about |= {"date": bundled.stated(path, "Date").partition(",")[0], "source": bundled.stated(path, "Source")}
    if kind == "bands":
        band = tomllib.loads(path.read_text(encoding="utf-8"))
        row = ra769.find_row(band.get("observation", "line"), band["frequency_mhz"])
        assert row is not None  # every bundled band is one of RA.769's
        centre, half = row.frequency_mhz, row.bandwidth_mhz / 2
        around_line = (edges for edges in row.bands_mhz if edges[0] <= band["frequency_mhz"] <= edges[1])
        about["edges_mhz"] = [round(edge, 6) for edge in next(around_line, (centre - half, centre + half))]
    return about


def _columns(about: dict[str, Any], with_source: bool) -> list[str]:
    columns = [about["date"], about["title"]] if "date" in about else [about["title"]]
    if "edges_mhz" in about:  # the name of a band already gives its frequency and its kind
        low, high = about["edges_mhz"]
        columns[1:] = [f"{low:g}-{high:g} MHz", about["title"].partition(": ")[2]]
    if with_source and "source" in about:
        columns[-1] += f". Source: {about['source']}"
    return columns


def _print_section(heading: str, rows: list[list[str]]) -> None:
    """The columns are aligned, and the last one is wrapped."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print(heading)
    for row in rows:
        start = "  " + "".join(f"{cell:{width}}  " for cell, width in zip(row[:-1], widths, strict=False))
        print(textwrap.fill(row[-1], _WIDTH, initial_indent=start, subsequent_indent=" " * len(start)))
    print()
