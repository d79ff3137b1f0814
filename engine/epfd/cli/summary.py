"""``epfd summary``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from epfd.cli.common import ForceOption, JsonOption, print_json, print_warnings
from epfd.errors import InputError


def command(
    result: Annotated[
        Path, typer.Argument(metavar="RESULT", help="A file that `epfd run` wrote, or a sweep's folder.")
    ],
    cells: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write each sky cell's data loss.")] = None,
    cdf: Annotated[Path | None, typer.Option(metavar="FILE.csv", help="Write each sky cell's CDF.")] = None,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Print the summary of a result or of a sweep again. A result's sky cells can also be written as CSV."""
    if result.is_dir() or result.name in ("sweep.csv", "sweep.json"):
        from epfd.cli.text.sweep import print_folder

        if cells or cdf:
            raise InputError(f"{result}: is a sweep; for --cells or --cdf, give one of the .h5 files in its folder")
        print_folder(result, json=json)
        return

    from epfd.results.export import cdf_columns, cell_columns, write_columns
    from epfd.results.result import Result
    from epfd.store.stored import read_stored

    stored = read_stored(result.expanduser())
    _check_outputs(result, [path for path in (cells, cdf) if path], force=force)
    if cells:
        write_columns(cell_columns(stored), cells)
    if cdf:
        write_columns(cdf_columns(stored), cdf)
    print_summary(Result(stored).summary(), result, json=json)


def print_summary(summary: dict[str, Any], path: Path, *, json: bool) -> None:
    """The summary on standard output, and its warnings on standard error."""
    if json:
        print_json(summary)
    else:
        from epfd.cli.text.summary import print_text

        print_text(summary, path)
    print_warnings(summary["warnings"])


def _check_outputs(result: Path, outputs: list[Path], *, force: bool) -> None:
    if len({path.resolve() for path in (result, *outputs)}) <= len(outputs):
        raise InputError("RESULT, --cells and --cdf must be different files; choose another name")
    for path in outputs:
        if path.is_file() and path.stat().st_size and not force:
            raise InputError(f"{path}: exists; add --force to replace it, or choose another name")
