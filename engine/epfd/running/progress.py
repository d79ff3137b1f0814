"""One progress bar on standard error, for one run or for all the points of a sweep."""

import sys
import threading
import time
from types import TracebackType
from typing import Self

from rich import progress as bars
from rich.console import Console

from epfd.running.job import Job

_REDRAW_EVERY_S = 0.2
_LOG_EVERY_S = 30.0  # where standard error is a file


class Progress:
    """The bar counts the trials that are simulated, in ``jobs`` jobs. Any thread may report to it.

    A sweep gives its number of ``points``, and calls ``count_points`` as they end, whether or not they were simulated.
    """

    def __init__(self, *, shown: bool, jobs: int = 1, points: int | None = None) -> None:
        self._shown, self._jobs, self._points = shown, jobs, points
        self._console = Console(stderr=True)
        self._live = shown and (self._console.is_terminal or self._console.is_jupyter)
        self._bar = bars.Progress(
            bars.TextColumn("{task.description}", markup=False),
            bars.BarColumn(),
            bars.MofNCompleteColumn(),
            bars.TextColumn("trials,"),
            bars.TimeRemainingColumn(),
            bars.TextColumn("left"),
            console=self._console,
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            disable=not self._live,
        )
        self._task = self._bar.add_task("", total=None)
        self._running: dict[Job, tuple[int, int]] = {}  # trials done, and expected in all
        self._ended = self._ended_trials = self._found = self._points_done = 0
        self._drawn_at_s = time.monotonic()
        self._drawing = threading.Lock()

    def __enter__(self) -> Self:
        if self._live:
            self._bar.start()
        return self

    def __exit__(self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None) -> None:
        if self._live:
            self._bar.stop()

    def compiling(self) -> None:
        """Say why the first trial is slow."""
        if self._shown:
            print("Compiling the code that this study needs. This is done only once.", file=sys.stderr, flush=True)

    def expect_jobs(self, count: int) -> None:
        """Take note that this many more jobs will be simulated."""
        with self._drawing:
            self._jobs += count

    def count_points(self, count: int = 1) -> None:
        """Take note that this many more points of the sweep have ended."""
        with self._drawing:
            self._points_done += count
            self._draw_if_due()

    def show(self, job: Job) -> None:
        """Take note of how far a job is. Once it has a result or an error, do not show it again."""
        with self._drawing:
            if job not in self._running:
                self._found += job.position
            self._running[job] = job.position, max(job.position, job.expected)
            if job.result or job.error:
                self._ended += 1
                self._ended_trials += self._running.pop(job)[0]
            self._draw_if_due()

    def _draw_if_due(self) -> None:
        if not self._shown or time.monotonic() - self._drawn_at_s <= (_REDRAW_EVERY_S if self._live else _LOG_EVERY_S):
            return
        done = self._ended_trials + sum(trials for trials, _ in self._running.values())
        known = self._ended_trials + sum(expected for _, expected in self._running.values())
        # Jobs that have not begun are taken to be of the average size.
        total = round(known * max(1, self._jobs / max(1, self._ended + len(self._running))))
        label = "Checking stored trials" if any(job.rechecking for job in self._running) else "Simulating"
        if self._points:
            label = f"{self._points_done}/{self._points} points"
        if self._found:  # trials that were stored already say nothing of the speed
            self._bar.reset(self._task, completed=done)
        self._bar.update(self._task, completed=done, total=total, description=label, refresh=True)
        self._found, self._drawn_at_s = 0, time.monotonic()
        if not self._live:
            print(f"{label}: {done}/{total} trials", file=sys.stderr, flush=True)
