"""``epfd report``."""

from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import ForceOption

SourceArgument = Annotated[
    Path, typer.Argument(metavar="RESULT_OR_SWEEP", help="A file from `epfd run`, or a folder from `epfd sweep`.")
]


def command(
    source: SourceArgument,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.html", help="The page.", show_default="beside the input"),
    ] = None,
    force: ForceOption = False,
) -> None:
    """Write one HTML page that works offline: verdict, figures, inputs and assumptions."""
    from epfd.report.page.write import write_report
    from epfd.report.source import opened
    from epfd.results.result import Result

    study = opened(source)
    beside = source.with_suffix(".html") if isinstance(study, Result) else study.folder / "sweep.html"
    print(f"Wrote {write_report(study, output or beside, force=force)}")
