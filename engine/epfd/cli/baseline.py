"""``epfd baseline``."""

from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import ForceOption, JsonOption, print_json


def command(
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A file that `epfd run` wrote.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="BASELINE", help="The baseline file.", show_default="RESULT's name + .baseline.h5"
        ),
    ] = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Store a result's scenario, inputs and CDFs in a small file, for `epfd check`."""
    from epfd.baselines import save_baseline

    output = output or result.parent / f"{result.stem}.baseline.h5"
    size = save_baseline(result, output, force=force).stat().st_size
    if json:
        print_json({"baseline": str(output), "size_bytes": size})
    else:
        print(f"Wrote {output} ({size / 1e3:,.0f} kB).")
        print(f"To check a scenario against it, run: epfd check {output} --scenario FILE")
