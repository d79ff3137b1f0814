"""``epfd run``."""

from pathlib import Path
from typing import Annotated

import typer

import epfd
from epfd.cli.common import (
    ForceOption,
    JsonOption,
    ScenarioArgument,
    SchedulerOption,
    SetOption,
    WorkersOption,
    print_warnings,
)
from epfd.cli.simulating import simulating
from epfd.cli.summary import print_summary


def command(
    scenario: ScenarioArgument,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="RESULT.h5", help="The result file.", show_default="SCENARIO's name + .h5"
        ),
    ] = None,
    assignments: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    resume: Annotated[bool, typer.Option("--resume", help="Continue the result, or add trials to it.")] = False,
    force: ForceOption = False,
    json: JsonOption = False,
) -> None:
    """Simulate a scenario, store the result, and print its summary."""
    output = output or Path(f"{Path(scenario).name.removesuffix('.toml')}.h5")
    with simulating(f"Any finished trials are in {output}; add --resume to continue.", workers, scheduler):
        from epfd.scenario.load import load_scenario
        from epfd.scenario.reading.overrides import parse_assignments
        from epfd.workflows.run import run

        loaded = load_scenario(scenario, parse_assignments(assignments or []))
        result = run(loaded, output, workers=workers, scheduler=scheduler, resume=resume, force=force, progress=True)
    print_summary(result.summary(), output, json=json)
    if (version := result.versions.get("epfd-engine")) != epfd.__version__:
        print_warnings(
            [
                f"{output} was finished by epfd-engine {version}, and was not computed again. Later versions have "
                "corrected some values; use --force in place of --resume to get those of this version"
            ]
        )
