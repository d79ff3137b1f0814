"""Run one scenario."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from epfd.errors import InputError
from epfd.results.result import Result
from epfd.running.job import Job
from epfd.running.loop import open_pool, run_jobs
from epfd.running.progress import Progress
from epfd.scenario.load import load_scenario
from epfd.scenario.schema import Scenario


def run(
    scenario: Scenario | Mapping[str, Any] | str | os.PathLike[str],
    output: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    force: bool = False,
    progress: bool = False,
) -> Result:
    """Simulate a scenario by S.1586 Annex 3. The values are the same for any number of workers.

    ``scenario`` is a loaded scenario, a mapping with the tables of a scenario file, a TOML file or a bundled name.
    ``output`` is the HDF5 file to write. Without it, the result is in a temporary file that is deleted together with
    the result; ``result.save(path)`` keeps it. If the output exists, ``resume`` continues it and ``force`` replaces it.

    ``workers`` is the number of cores to use, by default all. ``scheduler`` is the address of a dask.distributed
    cluster to use instead. ``progress`` shows a bar on standard error. After ``KeyboardInterrupt``, the output is a
    partial result with the trials so far.
    """
    if not isinstance(output, str | os.PathLike | None):
        raise InputError(
            f"`output` is a {type(output).__name__}; give the name of a file, such as 'study.h5'. "
            "To change keys of the scenario, use epfd.load_scenario(scenario, overrides)"
        )
    if output is None and resume:
        raise InputError("resume=True needs `output`: give the result file to continue")
    loaded = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
    if output is not None:
        return _complete(Job(loaded, output, resume=resume, force=force), workers, scheduler, progress)
    folder = Path(tempfile.mkdtemp(prefix="epfd-"))
    try:
        result = _complete(Job(loaded, folder / "result.h5"), workers, scheduler, progress)
    except BaseException:
        _remove(folder, os.getpid())
        raise
    weakref.finalize(result, _remove, folder, os.getpid())
    return result


def _complete(job: Job, workers: int | None, scheduler: str | None, progress: bool) -> Result:
    with (
        open_pool(workers, scheduler, job.stopping.most) as pool,
        Progress(shown=progress) as bar,
        closing(run_jobs([job], pool, bar)) as ended,
    ):
        next(ended)
    if job.error:
        raise job.error
    assert job.result
    return job.result


def _remove(folder: Path, owner: int) -> None:
    if os.getpid() == owner:  # a forked process must not delete what its parent still uses
        shutil.rmtree(folder, ignore_errors=True)
