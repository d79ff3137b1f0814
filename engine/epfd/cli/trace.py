"""``epfd trace``."""

from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from epfd.cli.common import ForceOption, JsonOption, print_json, print_warnings
from epfd.errors import InputError

if TYPE_CHECKING:
    from rich.table import Table

    from epfd.workflows.trace import Trace

_ROWS = 20  # of the table of levels against time
_AGREEMENT_DB = 0.1  # the accuracy that the fast method promises for every value


def command(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A file that `epfd run` wrote.")],
    cell: Annotated[
        int | None, typer.Option(metavar="C", help="The sky cell or direction, from 0.", show_default="the worst")
    ] = None,
    trial: Annotated[
        int | None, typer.Option(metavar="K", help="The trial, from 0.", show_default="the cell's highest")
    ] = None,
    top: Annotated[int, typer.Option(min=1, help="How many satellites to list.")] = 10,
    csv: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the epfd at every time.")] = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Show the epfd through one integration, and the satellites that caused it."""
    from epfd.inputs.tables import write_csv
    from epfd.results.result import open_result
    from epfd.workflows.trace import trace

    if csv and csv.is_file() and (not force or csv.resolve() == result.resolve()):
        raise InputError(f"{csv}: exists; add --force to replace a CSV file, or choose another name")
    opened = open_result(result)
    found = trace(opened, trial, cell)
    series: dict[str, list[Any]] = {name: getattr(found, name).tolist() for name in ("time_s", "epfd", "epfd_0dbi")}
    if csv:
        utc = [f"{moment}Z" for moment in found.utc]
        write_csv(csv, [*series, "utc"], zip(*series.values(), utc, strict=True))
    if json:
        names = "trial", "cell", "start_s", "pointing_deg", "mean_0dbi", "stored_0dbi"
        satellites = [each._asdict() | {"closest_utc": _iso(found, each.closest_s)} for each in found.satellites[:top]]
        figures = {name: getattr(found, name) for name in names}
        print_json({**figures, "satellites": satellites, **series, "start_utc": _iso(found, 0)})
    else:
        _print(found, opened.cells.frame == "horizontal", top)
    if abs(found.mean_0dbi - found.stored_0dbi) > _AGREEMENT_DB:
        difference = f"the stored value differs from this mean by {found.stored_0dbi - found.mean_0dbi:+.2f} dB"
        print_warnings([f"{difference}. If an earlier version made this result, run its scenario again"])


def _iso(found: "Trace", time_s: float) -> str:
    return f"{found.start_utc + timedelta(seconds=time_s):%Y-%m-%dT%H:%M:%S.%f}Z"


def _clock(found: "Trace", time_s: float) -> str:
    """The time of day, rounded to 0.01 s."""
    return _iso(found, time_s + 0.005)[11:22]


def _print(found: "Trace", horizontal: bool, top: int) -> None:
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False)
    names = ("azimuth", "elevation") if horizontal else ("right ascension", "declination")
    pointing = ", ".join(f"{name} {angle_deg:.3f}°" for name, angle_deg in zip(names, found.pointing_deg, strict=True))
    console.print(f"Trial {found.trial}, cell {found.cell}: {pointing}")
    console.print(f"The integration starts on {_iso(found, 0.005)[:10]} at {_clock(found, 0)} UTC.")
    if not found.satellites:
        console.print("No satellite added anything to it.")
        return
    console.print(f"Mean epfd at 0 dBi: {found.mean_0dbi:.2f} dB(W/m²). The result contains {found.stored_0dbi:.2f}.")
    console.print("\nThe satellites that added most, and their closest approach to the pointing.")
    console.print("Each mean is that satellite's own epfd at 0 dBi, in dB(W/m²).")
    console.print(_satellites(found, top))
    console.print("\nThe peak of each twentieth of the integration, in dB(W/m²):")
    console.print(_peaks(found))
    console.print("\n--csv writes the epfd at every moment. `epfd plot RESULT trace` draws it.")


def _table(*headers: str) -> "Table":
    from rich.table import Column, Table

    return Table(*(Column(header, justify="right", overflow="fold") for header in headers), box=None, pad_edge=False)


def _satellites(found: "Trace", top: int) -> "Table":
    table = _table("System", "Number", "Name", "Share %", "Mean", "Angle °", "UTC")
    for each in found.satellites[:top]:
        figures = f"{each.share_percent:.1f}", f"{each.epfd_0dbi:.2f}", f"{each.closest_deg:.3f}"
        table.add_row(each.system, str(each.number), each.name, *figures, _clock(found, each.closest_s))
    return table


def _peaks(found: "Trace") -> "Table":
    import numpy as np

    table = _table("UTC", "Time s", "epfd", "epfd at 0 dBi")
    part = np.floor(found.time_s * _ROWS / (found.time_s[-1] + 1e-6))
    for rows in np.split(np.arange(len(part)), np.flatnonzero(np.diff(part)) + 1):
        peak = rows[found.epfd[rows].argmax()]
        levels = (f"{level:.2f}" if level > -np.inf else "none" for level in (found.epfd[peak], found.epfd_0dbi[peak]))
        table.add_row(_clock(found, found.time_s[peak]), f"{found.time_s[peak]:.2f}", *levels)
    return table
