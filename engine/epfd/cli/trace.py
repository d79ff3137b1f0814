"""``epfd trace``."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from epfd.cli.common import ForceOption, JsonOption, print_json
from epfd.errors import InputError

if TYPE_CHECKING:
    from epfd.workflows.trace import Trace

_ROWS = 20  # of the table of levels against time


def command(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A file that `epfd run` wrote.")],
    cell: Annotated[int, typer.Option(metavar="C", help="The cell, from 0.")],
    trial: Annotated[
        int | None, typer.Option(metavar="K", help="The trial, from 0.", show_default="the cell's highest")
    ] = None,
    top: Annotated[int, typer.Option(min=1, help="How many satellites to list.")] = 10,
    csv: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write the level at every time.")] = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Show the epfd through one integration, and the satellites that caused it."""
    from epfd.inputs.tables import write_csv
    from epfd.workflows.trace import trace

    if csv and csv.is_file() and (not force or csv.resolve() == result.resolve()):
        raise InputError(f"{csv}: exists; add --force to replace a CSV, or choose another name")
    found = trace(result, trial, cell)
    series = {"time_s": found.time_s.tolist(), "epfd": found.epfd.tolist(), "epfd_0dbi": found.epfd_0dbi.tolist()}
    if csv:
        write_csv(csv, list(series), zip(*series.values(), strict=True))
    if json:
        figures = {name: getattr(found, name) for name in ("start_s", "pointing_deg", "mean_0dbi", "stored_0dbi")}
        satellites = [each._asdict() for each in found.satellites[:top]]
        print_json({"trial": found.trial, "cell": cell, **figures, "satellites": satellites, **series})
    else:
        _print(found, f"Trial {found.trial}, cell {cell}", top)


def _print(found: "Trace", title: str, top: int) -> None:
    import numpy as np
    from rich.console import Console
    from rich.table import Column, Table

    def table(*headers: str) -> Table:
        return Table(*(Column(header, justify="right") for header in headers), box=None)

    satellites = table("System", "Number", "Name", "Share %", "Mean", "Closest °", "at s")
    for each in found.satellites[:top]:
        share = f"{each.share_percent:.1f}", f"{each.epfd_0dbi:.2f}"
        closest = f"{each.closest_deg:.3f}", f"{each.closest_s:.2f}"
        satellites.add_row(each.system, str(each.number), each.name, *share, *closest)
    levels = table("Time s", "Equation (1)", "Equation (2)")
    part = np.floor(found.time_s * _ROWS / (found.time_s[-1] + 1e-6))
    for rows in np.split(np.arange(len(part)), np.flatnonzero(np.diff(part)) + 1):
        peak = rows[found.epfd[rows].argmax()]
        levels.add_row(*(f"{column[peak]:.2f}" for column in (found.time_s, found.epfd, found.epfd_0dbi)))

    console = Console(markup=False, highlight=False, emoji=False)
    pointing = ", ".join(f"{angle_deg:.3f}°" for angle_deg in found.pointing_deg)
    console.print(f"{title}: pointing {pointing}, from {found.start_s:.0f} s")
    console.print(f"Mean {found.mean_0dbi:.2f} dB(W/m²) at 0 dBi; the result holds {found.stored_0dbi:.2f}")
    console.print("\nThe satellites that added most")
    console.print(satellites if found.satellites else "  none was visible")
    console.print("\nThe peak of each twentieth of the integration, dB(W/m²); --csv writes every time")
    console.print(levels)
