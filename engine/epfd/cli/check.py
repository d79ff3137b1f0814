"""``epfd check``."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from epfd.cli.common import JsonOption, SchedulerOption, SetOption, WorkersOption, print_json, print_warnings
from epfd.cli.simulating import simulating


def command(
    baselines: Annotated[
        list[str],
        typer.Argument(
            metavar="BASELINE...", help="Files from `epfd baseline`, bundled scenarios' names, or CDFs as CSV."
        ),
    ],
    result: Annotated[
        Path | None, typer.Option("--result", metavar="RESULT", help="Compare this result, and run nothing.")
    ] = None,
    scenario: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="Run this scenario as it is now, with the baseline's seed and number of trials."
        ),
    ] = None,
    tolerance_db: Annotated[float, typer.Option(metavar="DB", help="How far a level may move.")] = 0.05,
    assignments: SetOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
    json: JsonOption = False,
) -> None:
    """Compare baselines with a new run, or with a result. The exit status is 1 if any differs.

    Without --scenario or --result, each baseline runs the copy of the scenario that is stored in it.
    """
    outcomes = []
    with simulating("The check was not finished."):
        from epfd.cli.text.check import print_comparison
        from epfd.scenario.reading.overrides import parse_assignments
        from epfd.workflows.check import check, open_reference

        for name in baselines[1:]:  # so that a bad one is refused before any run
            open_reference(name, has_result=result is not None)
        checked = partial(check, tolerance_db=tolerance_db, workers=workers, scheduler=scheduler, progress=True)
        for name in baselines:
            outcomes.append(
                outcome := checked(name, result, scenario=scenario, overrides=parse_assignments(assignments))
            )
            if not json:
                print_comparison(name, outcome)
            print_warnings(f"{name}: {warning.removeprefix(f'{outcome.baseline}: ')}" for warning in outcome.warnings)
    if json:
        checks = [vars(outcome) | {"baseline": name} for name, outcome in zip(baselines, outcomes, strict=True)]
        print_json({"passed": all(outcomes), "checks": checks})
    raise typer.Exit(0 if all(outcomes) else 1)
