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
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="A .png, .pdf or .svg file.", show_default="NAME-KIND.png"),
    ] = None,
    system: Annotated[str | None, typer.Option(metavar="NAME", help="Show this system or operator alone.")] = None,
    cell: Annotated[
        int | None, typer.Option(metavar="INDEX", help="The sky cell or direction, for cell, trace and short-term.")
    ] = None,
    trial: Annotated[int | None, typer.Option(metavar="INDEX", help="The trial, for trace and ground.")] = None,
    x: Annotated[str | None, typer.Option("--x", metavar="COLUMN", help="The column of sweep.csv along x.")] = None,
    y: Annotated[str | None, typer.Option("--y", metavar="COLUMN", help="The column of sweep.csv along y.")] = None,
    key: Annotated[str | None, typer.Option("--key", metavar="KEY", help="A varied key to put along x.")] = None,
    projection: Annotated[str | None, typer.Option(metavar="SHAPE", help="For a map: round or rectangle.")] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help='Another title, or "" for none.')] = None,
    caption: Annotated[str | None, typer.Option(metavar="TEXT", help='Another caption, or "" for none.')] = None,
    dpi: Annotated[int, typer.Option(min=30, max=1200, help="Pixels for each inch.")] = 200,
    force: ForceOption = False,
) -> None:
    """Draw one figure of a result or a sweep."""
    from epfd.report.output import FIGURE_ENDINGS, check_output, write_figure
    from epfd.report.source import files_of, opened
    from epfd.results.result import Result
    from epfd.workflows.plot import plot

    study = opened(source)
    name = source.stem if isinstance(study, Result) else study.folder.resolve().name
    path = (output or Path(f"{name}-{kind}.png")).expanduser()
    check_output(path, FIGURE_ENDINGS, files_of(study), force=force)
    texts = {"title": title, "caption": caption}
    figure = plot(study, kind, system=system, cell=cell, trial=trial, key=key, x=x, y=y, projection=projection, **texts)
    write_figure(figure, path, dpi)
    print(f"Wrote {path}")
