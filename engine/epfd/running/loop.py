"""The run loop: any number of jobs through one pool."""

import sys
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

from epfd.errors import EpfdError, InputError, option
from epfd.jit import on_compiling
from epfd.operating_system import usable_cores
from epfd.running.batches import PackedStudy, Pool
from epfd.running.cluster import ClusterPool
from epfd.running.dispatch import Dispatcher
from epfd.running.job import Job
from epfd.running.progress import Progress
from epfd.running.workers import LocalPool
from epfd.scenario.schema import Scenario
from epfd.simulation.study import prepare

_POLL_S = 0.1
_POLL_PREPARING_S = 0.005
_MAX_OPEN_JOBS = 8


@contextmanager
def open_pool(workers: int | None, scheduler: str | None, trials: int = sys.maxsize) -> Iterator[Pool]:
    """A cluster if there is a scheduler. Otherwise ``workers`` cores here, by default all, and at most ``trials``."""
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise InputError(f"workers is {workers!r}; give a whole number from 1 up, or leave it out to use all cores")
    if workers is not None and scheduler is not None:
        raise InputError(
            f"{option('workers')} is for this machine and {option('scheduler')} is for a cluster; give one of the two"
        )
    with closing(
        LocalPool(min(workers or usable_cores(), trials)) if scheduler is None else ClusterPool(scheduler)
    ) as pool:
        yield pool


def run_jobs(jobs: Iterable[Job], pool: Pool, progress: Progress) -> Generator[Job, None, None]:
    """Run the jobs, and yield each as it ends, closed and with its ``result`` or its ``error``.

    The next job is prepared while one runs, and takes the workers that it leaves free. A failure of the pool, Ctrl-C,
    or closing this generator leaves the running jobs as partial results.
    """
    with closing(_Loop(iter(jobs), pool, progress)) as loop, on_compiling(progress.compiling):
        while loop.step():
            while loop.ended:
                yield loop.ended.popleft()


class _Loop:
    def __init__(self, waiting: Iterator[Job], pool: Pool, progress: Progress) -> None:
        self.ended: deque[Job] = deque()
        self._waiting, self._pool, self._progress = waiting, pool, progress
        self._aside = ThreadPoolExecutor(1, "epfd-prepare")
        self._preparing: tuple[Job, Future[PackedStudy]] | None = None
        self._dispatchers: dict[str, Dispatcher] = {}
        self._open: list[Job] = []

    def step(self) -> bool:
        """Do what can be done, waiting a moment at most. False once there is nothing left."""
        self._admit()
        self._submit()
        if not self._open or self.ended:
            return bool(self.ended)
        backlog_s = sum(dispatcher.backlog_s for dispatcher in self._dispatchers.values())
        batch = self._pool.collect(_POLL_PREPARING_S if self._preparing else _POLL_S, backlog_s)
        if batch and (dispatcher := self._dispatchers.get(batch.key)):
            with self._attending(dispatcher.job):
                dispatcher.receive(batch)
        for job in list(self._open):
            with self._attending(job):
                job.commit_if_due()
        return True

    def close(self) -> None:
        self._aside.shutdown(wait=False, cancel_futures=True)
        with ExitStack() as stack:
            for job in self._open:
                stack.callback(job.close)

    def _admit(self) -> None:
        if self._preparing and self._preparing[1].done():
            (job, prepared), self._preparing = self._preparing, None
            with self._attending(job):
                packed = prepared.result()
                job.begin(packed.study.header)
                self._dispatchers[packed.key] = Dispatcher(job, packed)
        hungry = sum(not dispatcher.spent for dispatcher in self._dispatchers.values())
        if self._preparing or hungry > 1 or len(self._open) >= _MAX_OPEN_JOBS:
            return
        if waiting := next(self._waiting, None):
            self._open.append(waiting)
            with self._attending(waiting):
                waiting.lock()
                if not waiting.result:
                    self._preparing = waiting, self._aside.submit(_pack, waiting.scenario)

    def _submit(self) -> None:
        """Trials that are sure to be needed go first; then those beyond a checkpoint that is not yet judged."""
        for guessing in (False, True):
            for dispatcher in self._dispatchers.values():
                while (guessing or not dispatcher.spent) and self._pool.has_room():
                    if (indices := dispatcher.take(self._pool.slots)) is None:
                        break
                    self._pool.submit(dispatcher.packed, indices)

    @contextmanager
    def _attending(self, job: Job) -> Iterator[None]:
        """An error in the block is the job's alone. Afterwards, show how far it is, and close it if it has ended."""
        try:
            yield
        except EpfdError as error:
            job.error = error
        self._progress.show(job)
        if job.result or job.error:
            for key in [key for key, dispatcher in self._dispatchers.items() if dispatcher.job is job]:
                self._pool.forget(self._dispatchers.pop(key).packed)
            job.close()
            self._open.remove(job)
            self.ended.append(job)


def _pack(scenario: Scenario) -> PackedStudy:
    return PackedStudy(prepare(scenario))
