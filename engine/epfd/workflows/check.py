"""Check a result, or a new run of the stored scenario, against a baseline."""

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
from epfd.errors import InputError
from epfd.scenario import bundled
from epfd.scenario.load import restore_scenario
from epfd.scenario.schema import Scenario
from epfd.workflows.run import run

BUNDLED = bundled.FOLDERS["scenarios"] / "baselines"


def check(
    baseline: str | os.PathLike[str],
    result: AnyResult | None = None,
    *,
    tolerance_db: float = TOLERANCE_DB,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Comparison:
    """Compare ``result`` with a baseline. Without a result, the baseline's scenario is run again, with ``overrides``.

    ``baseline`` is a file from ``save_baseline``, a bundled scenario's name, or another tool's CDF as CSV. With the
    same seed and number of trials, every quantile must be within ``tolerance_db``; otherwise a statistical test
    decides. A difference raises nothing: the outcome is then false. The rest is as for ``run``.
    """
    if not 0 <= tolerance_db < math.inf:
        raise InputError(f"the tolerance is {tolerance_db} dB; give 0 or more, such as {TOLERANCE_DB}")
    if result is not None and overrides:
        raise InputError("--set changes a new run, and --result takes the place of one; give one of the two")
    path, old = open_reference(baseline, has_result=result is not None)
    if result is None:
        assert isinstance(old, Digest)
        asked = restore_scenario(old.scenario.to_json(), old.scenario.element_sets, overrides)
        with tempfile.TemporaryDirectory(prefix="epfd-check-") as folder:
            output = Path(folder) / "result.h5"
            run(_pinned(asked, old), output, workers=workers, scheduler=scheduler, progress=progress)
            return compare(path, old, replace(digest(stored_of(output)), scenario=asked), tolerance_db)
    stored = stored_of(result)
    if isinstance(old, ForeignCdf):
        outcome = compare_foreign(path, old, stored, tolerance_db)
    else:
        outcome = compare(path, old, digest(stored), tolerance_db)
    if not stored.complete:
        outcome.warnings.append(f"{stored.path} is partial, with {stored.trials} trials")
    return outcome


def open_reference(name: str | os.PathLike[str], *, has_result: bool) -> tuple[Path, Digest | ForeignCdf]:
    """The file that a name stands for, and what it holds."""
    path = Path(name).expanduser()
    if not path.is_file() and os.fspath(name) in bundled.files("scenarios"):
        path = BUNDLED / f"{name}.h5"
    if is_hdf5(path):
        return path, read_baseline(path)
    if not has_result:
        raise InputError(
            f"{path}: not an epfd baseline, nor any HDF5 file; give a file that `epfd baseline` wrote or, "
            "if this is another tool's CDF, add --result RESULT to compare it with"
        )
    return path, read_foreign_cdf(path)


def _pinned(scenario: Scenario, old: Digest) -> Scenario:
    """Repeat as many trials as "auto" came to: on another processor it might stop at another checkpoint."""
    if scenario.simulation != old.scenario.simulation:
        return scenario
    return restore_scenario(scenario.to_json(), scenario.element_sets, {"simulation.trials": old.trials})
