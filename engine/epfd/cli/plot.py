"""``epfd plot``."""

from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import ForceOption
from epfd.cli.report import SourceArgument
from epfd.report import KINDS


def command(
    source: SourceArgument,
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of {', '.join(KINDS)}.")],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The figure: .png, .pdf or .svg.")],
    system: Annotated[str | None, typer.Option(metavar="NAME", help="Show this system alone.")] = None,
    cell: Annotated[
        int | None, typer.Option(metavar="INDEX", help="The cell of the kind cell.", show_default="the worst")
    ] = None,
    key: Annotated[str | None, typer.Option("--key", metavar="KEY", help="The key on a sweep's x axis.")] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help='Another title, or "" for none.')] = None,
    dpi: Annotated[int, typer.Option(min=30, max=1200, help="Pixels an inch.")] = 200,
    force: ForceOption = False,
) -> None:
    """Draw one figure for a paper."""
    from epfd.report.figures.plot import plot
    from epfd.report.output import FIGURE_ENDINGS, check_output, write_figure
    from epfd.report.source import files_of, opened

    study, path = opened(source), output.expanduser()
    check_output(path, FIGURE_ENDINGS, files_of(study), force=force)
    write_figure(plot(study, kind, system=system, cell=cell, key=key, title=title), path, dpi)
    print(f"Wrote {path}")
