"""Compare a baseline with a result, or with a new run of a scenario."""

import math
import os
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from epfd.baselines.comparison import TOLERANCE_DB, Comparison, compare
from epfd.baselines.digest import Digest, digest
from epfd.baselines.file import AnyResult, is_hdf5, read_baseline, stored_of
from epfd.baselines.foreign import ForeignCdf, compare_foreign, read_foreign_cdf
from epfd.baselines.verdicts import with_verdicts
from epfd.errors import InputError, option, worded
from epfd.scenario import bundled
from epfd.scenario.load import ScenarioSource, load_scenario, restore_scenario
from epfd.scenario.schema import Scenario
from epfd.store.stored import Stored
from epfd.workflows.run import run

BUNDLED = bundled.FOLDERS["scenarios"] / "baselines"

_TRIAL_COUNT = ("trials", "max_trials", "tolerance_db")


def check(
    baseline: str | os.PathLike[str],
    result: AnyResult | None = None,
    *,
    scenario: ScenarioSource | None = None,
    tolerance_db: float = TOLERANCE_DB,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Comparison:
    """Compare a baseline with ``result``, or with a new run of ``scenario``, or with a new run of its stored scenario.

    ``baseline`` is a file from ``save_baseline``, a bundled scenario's name, or another tool's CDF as CSV. A new run
    has the baseline's seed and number of trials, unless ``overrides`` changes them. With the same trials, every
    quantile must be within ``tolerance_db`` and the verdict must be the same. With other trials, a statistical test
    decides. A difference raises nothing: the outcome is then false. The other arguments are those of ``run``.
    """
    if not 0 <= tolerance_db < math.inf:
        raise InputError(f"the tolerance is {tolerance_db} dB; give 0 or more, such as {TOLERANCE_DB}")
    if result is not None and (overrides or scenario is not None):
        other = option("overrides" if scenario is None else "scenario")
        raise InputError(f"{other} is for a new run, and {option('result')} takes its place; give one of the two")
    path, old = open_reference(baseline, has_result=result is not None)
    if result is not None:
        return _of_result(path, old, stored_of(result), tolerance_db)
    assert isinstance(old, Digest)
    asked = _asked(old, scenario, overrides)
    same_count = all(getattr(asked.simulation, key) == getattr(old.scenario.simulation, key) for key in _TRIAL_COUNT)
    # On another processor "auto" might stop at another checkpoint, so the run repeats the number that it came to.
    pinned = load_scenario(asked, {"simulation.trials": old.trials}) if same_count else asked
    with tempfile.TemporaryDirectory(prefix="epfd-check-") as folder:
        stored = stored_of(
            run(pinned, Path(folder) / "new.h5", workers=workers, scheduler=scheduler, progress=progress)
        )
        new = replace(digest(stored), scenario=asked)
        outcome = with_verdicts(compare(path, old, new, tolerance_db), old, new, stored)
    return _with_source(outcome, scenario, asked)


def open_reference(name: str | os.PathLike[str], *, has_result: bool) -> tuple[Path, Digest | ForeignCdf]:
    """The file that a name stands for, and what it contains."""
    path = Path(name).expanduser()
    if not path.is_file() and os.fspath(name) in bundled.files("scenarios"):
        path = BUNDLED / f"{name}.h5"
    if is_hdf5(path):
        return path, read_baseline(path)
    if not has_result:
        maker = worded(terminal="`epfd baseline`", python="epfd.save_baseline")
        raise InputError(
            f"{path}: not an epfd baseline, nor any HDF5 file; give a file that {maker} wrote or, "
            f"if this is another tool's CDF, add {option('result')} to say what to compare it with"
        )
    return path, read_foreign_cdf(path)


def _asked(old: Digest, scenario: ScenarioSource | None, overrides: Mapping[str, object] | None) -> Scenario:
    if scenario is None:
        return restore_scenario(old.scenario.to_json(), old.scenario.element_sets, overrides)
    same_trials = {f"simulation.{key}": getattr(old.scenario.simulation, key) for key in ("seed", *_TRIAL_COUNT)}
    return load_scenario(scenario, {**same_trials, **(overrides or {})})


def _with_source(outcome: Comparison, scenario: ScenarioSource | None, asked: Scenario) -> Comparison:
    trials = f"with seed {asked.simulation.seed} and {outcome.trials[1]} trials"
    if scenario is not None:
        name = os.fspath(scenario) if isinstance(scenario, str | os.PathLike) else "the given scenario"
        return replace(outcome, ran=f"{name} as it is now, {trials}")
    advice = worded(terminal="add --scenario FILE", python="give `scenario`")
    unread = f"your scenario file and the files that it names; to check them as they are now, {advice}"
    ran = f"the copy of the scenario that is stored in the baseline, {trials}"
    return replace(outcome, ran=ran, not_checked=[unread, *outcome.not_checked])


def _of_result(path: Path, old: Digest | ForeignCdf, stored: Stored, tolerance_db: float) -> Comparison:
    if isinstance(old, ForeignCdf):
        outcome = compare_foreign(path, old, stored, tolerance_db)
        outcome.not_checked.append("the verdict, the sky cells and each system alone; a CDF is of the whole sky")
    else:
        new = digest(stored)
        outcome = with_verdicts(compare(path, old, new, tolerance_db), old, new, stored)
    if not stored.complete:
        outcome.warnings.append(f"{stored.path} is partial, with {stored.trials} trials")
    unread = "whether the result is still that of your scenario file"
    return replace(outcome, ran=f"nothing; it read {stored.path.name}", not_checked=[unread, *outcome.not_checked])
