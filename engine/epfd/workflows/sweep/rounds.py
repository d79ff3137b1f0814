"""Completing the points of a sweep: the pool simulates one of each family, and threads rescale it into the others."""

import os
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import replace

import numpy as np

from epfd.errors import EpfdError
from epfd.results.sweeps.folder import Sweep, write_sweep
from epfd.running.batches import Pool
from epfd.running.job import Job, write_rescaled
from epfd.running.loop import run_jobs
from epfd.running.progress import Progress
from epfd.store.rows import Rows
from epfd.store.stored import read_stored
from epfd.workflows.sweep.families import levels_db
from epfd.workflows.sweep.plan import Family, Member, finished

_MOST_THREADS = 4  # more would only wait for the disk and for each other
_REST_PER_SAVE = 10  # times as long as saving took: a manifest of many points must not become the main cost


class Rounds:
    """Brings the members to their end, and keeps the manifest up to date."""

    def __init__(self, outline: Sweep, workers: int | None, *, searching: bool) -> None:
        self.members: list[Member] = []
        self.ended = False  # whether all members have been added and completed
        self._outline, self._searching = outline, searching
        self._saving, self._save_at_s = threading.Lock(), 0.0
        self._stop = threading.Event()
        self._threads = ThreadPoolExecutor(min(workers or os.cpu_count() or 1, _MOST_THREADS), "epfd-points")

    def state(self) -> Sweep:
        """The sweep as it is now. The points of a search are sorted by their value."""
        points = [member.point for member in self.members]
        if self._searching:
            points.sort(key=lambda point: list(point.values.values()))
        return replace(self._outline, points=tuple(points), solved=self._searching and self.ended)

    def add(self, members: list[Member], warnings: tuple[str, ...]) -> None:
        """Enter more points into the manifest."""
        self.members += members
        self._outline = replace(self._outline, warnings=(*self._outline.warnings, *warnings))
        self._save_if_due()

    def complete(self, families: list[Family], pool: Pool, *, shown: bool) -> None:
        """Work until every member is done or has failed."""
        with Progress(shown=shown, jobs=0, points=len(self.members)) as bar:
            bar.count_points(sum(member.point.status != "pending" for member in self.members))
            while families := [family for family in families if family.pending]:
                self._advance(families, pool, bar)

    def close(self) -> None:
        """Stop the threads, and write the manifest for the last time."""
        self._stop.set()
        self._threads.shutdown(cancel_futures=True)
        if self.members:
            write_sweep(self.state())

    def _advance(self, families: list[Family], pool: Pool, bar: Progress) -> None:
        """One round. In each family one member is simulated, unless a finished member has trials to pass on.

        One round is nearly always enough. Another is needed if "auto" wants more trials, or if the leader failed.
        """
        tasks: list[Future[None]] = []
        leaders: dict[Job, tuple[Family, Member]] = {}
        for family in families:
            richest = max(family.members, key=lambda member: member.trials)
            if richest.point.status == "done" and (passed_on := self._pass_on(family, richest, bar)):
                tasks += passed_on
            else:
                leader = max(family.pending, key=lambda member: (member.trials, member.wanted_trials))
                leaders[Job(leader.scenario, leader.point.path, resume=True, recheck=True)] = family, leader
        bar.expect_jobs(len(leaders))
        with closing(run_jobs(leaders, pool, bar)) as ended:
            for job in ended:
                family, leader = leaders[job]
                tasks.append(self._threads.submit(self._record, leader, job, bar, rescaled=False))
                if job.result:
                    leader.trials = job.trials
                    tasks += self._pass_on(family, leader, bar)
        for task in as_completed(tasks):
            task.result()

    def _pass_on(self, family: Family, source: Member, bar: Progress) -> list[Future[None]]:
        poorer = [member for member in family.pending if member.trials < source.trials]
        return [self._threads.submit(self._rescale, member, source, family.warnings, bar) for member in poorer]

    def _rescale(self, member: Member, source: Member, warnings: tuple[str, ...], bar: Progress) -> None:
        scenario = member.scenario
        job = _Stoppable(scenario, member.point.path, resume=True, recheck=True)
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
        self._record(member, job, bar, rescaled=True)

    def _record(self, member: Member, job: Job, bar: Progress, *, rescaled: bool) -> None:
        if job.result:
            member.point = finished(member.point, job.result, rescaled=rescaled)
        elif job.error:
            member.point, member.trials = replace(member.point, error=str(job.error)), 0
        bar.count_points(member.point.status != "pending")
        self._save_if_due()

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
