"""``epfd solve``."""

from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import ForceOption, JsonOption, ScenarioArgument, SchedulerOption, SetOption, WorkersOption
from epfd.cli.simulating import simulating
from epfd.cli.sweep import advice_after_interrupt
from epfd.errors import InputError


def command(
    scenario: ScenarioArgument,
    wanted: Annotated[
        list[str],
        typer.Option("--for", metavar="KEY=LOW:HIGH", help="A numeric key, and the range in which to search."),
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="The folder for the results.", show_default="SCENARIO-solve"
        ),
    ] = None,
    assignments: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    force: ForceOption = False,
    json: JsonOption = False,
    _resume: Annotated[bool, typer.Option("--resume", hidden=True)] = False,  # a search always resumes
) -> None:
    """Find the value of a key at which the margin is 0 dB."""
    key, low, high = _parsed(wanted)
    output = output or Path(f"{Path(scenario).name.removesuffix('.toml')}-solve")
    with simulating(advice_after_interrupt(output), workers, scheduler):
        from epfd.cli.text.sweep import print_sweep
        from epfd.scenario.reading.overrides import parse_assignments
        from epfd.workflows.solve import solve

        solution = solve(
            scenario,
            key,
            low,
            high,
            output,
            overrides=parse_assignments(assignments),
            workers=workers,
            scheduler=scheduler,
            force=force,
            progress=True,
        )
    print_sweep(solution.sweep, output, json=json)


def _parsed(wanted: list[str]) -> tuple[str, float, float]:
    if len(wanted) > 1:
        raise InputError("--for is given more than once; a search varies one key, so give the others with --set")
    key, _, ends = wanted[0].rpartition("=")
    try:
        low, high = map(float, ends.split(":") if key.strip() else [])
    except ValueError:
        example = "systems.starlink.avoidance.inner_deg=0:4"
        raise InputError(f"--for {wanted[0]}: write KEY=LOW:HIGH, such as {example}") from None
    return key.strip(), low, high
