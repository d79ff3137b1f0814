"""Running a sweep: the pool simulates one point of each family, and threads rescale it into the others."""

import os
import threading
import time
from collections.abc import Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np

from epfd.errors import EpfdError, InputError
from epfd.results.sweep_folder import MANIFEST, Sweep, write_sweep
from epfd.running.batches import Pool
from epfd.running.job import Job, write_rescaled
from epfd.running.loop import open_pool, run_jobs
from epfd.running.progress import Progress
from epfd.store.lock import write_lock
from epfd.store.rows import Rows
from epfd.store.stored import read_stored
from epfd.workflows.sweep.families import levels_db
from epfd.workflows.sweep.plan import Family, Member, finished, gather, survey
from epfd.workflows.sweep.points import Source, idle_keys, load_variants

_MOST_THREADS = 4  # more would only wait for the disk and for each other
_REST_PER_SAVE = 10  # times as long as saving took: a manifest of many points must not become the main cost


def sweep(
    scenario: Source,
    output: str | os.PathLike[str],
    vary: Mapping[str, object] | None = None,
    *,
    overrides: Mapping[str, object] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    progress: bool = False,
) -> Sweep:
    """Run a scenario for every combination of values, into the folder ``output``. Only what is missing is done.

    ``vary`` maps dotted keys to their values: any iterable, or text as ``--vary`` takes it. Without it the scenario's
    ``[sweep]`` table is used. ``overrides`` hold for every point. Results of another scenario are refused unless
    ``force`` starts afresh. A point that fails raises nothing: it has an ``error``. The rest is as for ``run``.
    """
    variants = load_variants(scenario, vary, overrides or {})
    folder = Path(os.path.realpath(Path(output).expanduser()))
    members = survey(folder, variants, force=force)
    families = gather(folder, members)
    with open_pool(workers, scheduler) as pool, write_lock(_made(folder) / MANIFEST):
        warnings = (*idle_keys(variants), *_clear(members, force=force))
        outline = Sweep(folder, variants[0].scenario.name, tuple(variants[0].values), (), warnings)
        with closing(_Work(outline, members, workers)) as work:
            while families := [family for family in families if family.pending]:
                work.advance(families, pool, shown=progress)
    return work.state()


class _Work:
    """Brings the members to their end, and keeps the manifest up to date."""

    def __init__(self, outline: Sweep, members: list[Member], workers: int | None) -> None:
        self._outline, self._members = outline, members
        self._saving, self._save_at_s = threading.Lock(), 0.0
        self._save_if_due()
        self._stop = threading.Event()
        self._threads = ThreadPoolExecutor(min(workers or os.cpu_count() or 1, _MOST_THREADS), "epfd-points")

    def state(self) -> Sweep:
        return replace(self._outline, points=tuple(member.point for member in self._members))

    def advance(self, families: list[Family], pool: Pool, *, shown: bool) -> None:
        """One round. In each family one member is simulated, unless some can gain from one that is done already.

        That is nearly always all. A further round is for those that "auto" finds unsettled, or whose leader failed.
        """
        tasks: list[Future[Job]] = []
        leaders: dict[Job, tuple[Family, Member]] = {}
        for family in families:
            richest = max(family.members, key=lambda member: member.trials)
            if richest.point.status == "done" and (passed_on := self._pass_on(family, richest)):
                tasks += passed_on
            else:
                leader = max(family.pending, key=lambda member: (member.trials, member.wanted_trials))
                leaders[Job(leader.scenario, leader.point.path, resume=True)] = family, leader
        with Progress(shown=shown, jobs=len(leaders)) as bar, closing(run_jobs(leaders, pool, bar)) as ended:
            for job in ended:
                family, leader = leaders[job]
                tasks.append(self._threads.submit(self._record, leader, job, rescaled=False))
                if job.result:
                    leader.trials = job.trials
                    tasks += self._pass_on(family, leader)
        left = [task for task in tasks if not task.done() or task.exception()]
        with Progress(shown=shown, jobs=len(left)) as bar:
            for task in as_completed(left):
                bar.show(task.result())

    def close(self) -> None:
        self._stop.set()
        self._threads.shutdown(cancel_futures=True)
        write_sweep(self.state())

    def _pass_on(self, family: Family, source: Member) -> list[Future[Job]]:
        poorer = [member for member in family.pending if member.trials < source.trials]
        return [self._threads.submit(self._rescale, member, source, family.warnings) for member in poorer]

    def _rescale(self, member: Member, source: Member, warnings: tuple[str, ...]) -> Job:
        scenario = member.scenario
        job = _Stoppable(scenario, member.point.path, resume=True)
        job.stop = self._stop
        try:
            header = replace(
                read_stored(source.point.path).header,
                scenario=scenario,
                threshold_dbw_m2=scenario.threshold.dbw_m2,
                warnings=(*scenario.warnings, *warnings),
            )
            write_rescaled(job, header, source.point.path, np.subtract(levels_db(scenario), levels_db(source.scenario)))
            member.trials = job.trials if job.result else source.trials
        except EpfdError as error:
            job.error = error
        return self._record(member, job, rescaled=True)

    def _record(self, member: Member, job: Job, *, rescaled: bool) -> Job:
        if job.result:
            member.point = finished(member.point, job.result, rescaled=rescaled)
        elif job.error:
            member.point, member.trials = replace(member.point, error=str(job.error)), 0
        self._save_if_due()
        return job

    def _save_if_due(self) -> None:
        with self._saving:
            if (began_s := time.monotonic()) >= self._save_at_s:
                write_sweep(self.state())
                self._save_at_s = began_s + _REST_PER_SAVE * (time.monotonic() - began_s)


class _Stoppable(Job):
    """A job in a thread, which Ctrl-C does not reach by itself."""

    stop: threading.Event

    def add(self, rows: Rows) -> None:
        if self.stop.is_set():
            raise KeyboardInterrupt
        super().add(rows)


def _made(folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = "it is a file" if folder.exists() else error.strerror
        raise InputError(f"{folder}: cannot be the sweep's folder: {cause}; choose another with -o") from None
    return folder


def _clear(members: list[Member], *, force: bool) -> Iterator[str]:
    """Make way for the new results, and warn of each file that is set aside."""
    for member in members:
        path = member.point.path
        if member.unreadable:
            kept = path.rename(path.with_name(f"{path.name}.unreadable-{path.stat().st_mtime_ns}"))
            yield f"{member.unreadable.partition(';')[0]}; it is kept as {kept.name}, and the point was run again"
        elif force and path.is_file():  # at once, so that an interrupted sweep goes on without --force
            with write_lock(path):
                path.unlink()
