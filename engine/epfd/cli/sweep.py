"""``epfd sweep``."""

from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import ForceOption, JsonOption, ScenarioArgument, SchedulerOption, SetOption, WorkersOption
from epfd.cli.simulating import simulating
from epfd.errors import RunError


def advice_after_interrupt(folder: Path) -> str:
    """How a sweep or a search goes on."""
    return f"The finished trials are in {folder}. To go on, give the same command without --force."


def command(
    scenario: ScenarioArgument,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES",
            help="A list A,B,C, a range FIRST:LAST:STEP, or a pattern of presets such as *-continuum. "
            "Give it once for each key.",
            show_default="the scenario's sweep table",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FOLDER", help="The folder for the results.", show_default="SCENARIO's name"
        ),
    ] = None,
    assignments: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    force: ForceOption = False,
    json: JsonOption = False,
    _resume: Annotated[bool, typer.Option("--resume", hidden=True)] = False,  # a sweep always resumes
) -> None:
    """Run a scenario for every combination of values. A second run computes only what is missing."""
    output = output or Path(Path(scenario).name.removesuffix(".toml"))
    with simulating(advice_after_interrupt(output), workers, scheduler):
        from epfd.cli.text.sweep import print_sweep
        from epfd.scenario.reading.overrides import parse_assignments
        from epfd.workflows.sweep import sweep
        from epfd.workflows.sweep.grid import parse_variations

        varied, fixed = parse_variations(vary or []), parse_assignments(assignments)
        done = sweep(
            scenario, output, varied, overrides=fixed, workers=workers, scheduler=scheduler, force=force, progress=True
        )
    print_sweep(done, output, json=json)
    if failed := [f"\n  {point.path.name}: {point.error}" for point in done.points if point.error]:
        raise RunError(
            f"{len(failed)} of {len(done.points)} points failed; a new run tries them again:{''.join(failed)}"
        )
