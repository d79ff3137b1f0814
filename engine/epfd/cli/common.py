"""Arguments and output that several commands have in common."""

import json
import math
import sys
from collections.abc import Iterable
from typing import Annotated, Any

import typer

ScenarioArgument = Annotated[str, typer.Argument(metavar="SCENARIO", help="A TOML file, or a bundled scenario's name.")]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key of the scenario. Repeat it for more keys."),
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print the answer as JSON.")]
ForceOption = Annotated[bool, typer.Option("--force", help="Replace an output that exists.")]
WorkersOption = Annotated[int | None, typer.Option(min=1, help="How many cores to use.", show_default="all cores")]
SchedulerOption = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on a dask.distributed cluster.")]


def print_json(document: Any) -> None:
    """Print strict JSON, with null for what is not finite."""
    print(json.dumps(_finite(document), indent=2, allow_nan=False))


def print_warnings(warnings: Iterable[str]) -> None:
    """Print to standard error."""
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
