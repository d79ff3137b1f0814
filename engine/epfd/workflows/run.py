"""Run one scenario."""

import os
from contextlib import closing

from epfd.results.result import Result
from epfd.running.job import Job
from epfd.running.loop import open_pool, run_jobs
from epfd.running.progress import Progress
from epfd.scenario.load import load_scenario
from epfd.scenario.schema import Scenario


def run(
    scenario: Scenario | str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    resume: bool = False,
    force: bool = False,
    progress: bool = False,
) -> Result:
    """Simulate a scenario (S.1586 Annex 3) into the HDF5 file ``output``. Any workers give the same values.

    ``scenario`` is a loaded one, a TOML file or a bundled name. ``workers`` is the number of processes, by default one
    for each core; ``scheduler`` is the address of a dask.distributed cluster to use instead. An existing result is
    continued with ``resume``, replaced with ``force``, and otherwise refused. ``progress`` shows a bar on standard
    error. On ``KeyboardInterrupt`` the trials so far are left as a partial result.
    """
    loaded = scenario if isinstance(scenario, Scenario) else load_scenario(os.fspath(scenario))
    job = Job(loaded, output, resume=resume, force=force)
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
