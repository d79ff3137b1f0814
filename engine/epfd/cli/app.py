"""The ``epfd`` command. Each subcommand is a module that imports the engine only when it is called."""

import io
import sys
from importlib import import_module

import typer

from epfd.errors import EpfdError, InputError, in_terminal

COMMANDS = (
    "run", "summary", "validate", "sweep", "solve", "baseline", "check", "report", "plot", "trace", "pattern", "list",
    "init",
)  # fmt: skip

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for name in COMMANDS:
    app.command(name)(import_module(f"epfd.cli.{name}").command)


@app.callback(invoke_without_command=True)
def _options(
    context: typer.Context, version: bool = typer.Option(False, "--version", help="Print the version.")
) -> None:
    """Interference from satellite constellations at radio telescopes, by ITU-R S.1586."""
    context.with_resource(in_terminal())
    if version:
        print(import_module("epfd").__version__)
        raise typer.Exit


def main() -> None:
    """Run the command. Exit status: 0 done, 1 a check differs, 2 bad input, 3 the run failed, 130 interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a terminal that has no ° or µ gets ? and not a traceback
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="epfd")
    except (EpfdError, OSError, MemoryError) as error:
        print(f"error: {str(error) or 'out of memory'}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 3)
