"""Trials on this machine's cores.

A thread of the calling process computes from the first moment, so a small run needs no worker. Worker processes join it
on the other cores. In a long run one more worker takes the thread's place, and the caller then only stores trials.

Each worker is a fresh interpreter with pipes of its own. It never imports the caller's script, and its death shows as
the end of a pipe. In a pool with one queue for all, a worker that is killed while it answers would block the others.
"""

import math
import pickle
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

import numpy as np

from epfd.errors import RunError, option
from epfd.running import startup
from epfd.running.batches import Batch, PackedStudy, run_batch
from epfd.running.worker import Request

START_ABOVE_S = 1.0  # in a shorter run, new workers would be ready too late to help
HAND_OVER_ABOVE_S = 15.0  # in a longer run, it is worth starting a worker to take the place of the thread here
_SETTLED_S = 2.0  # until then, the loading of compiled code makes a run look longer than it is
_QUICK_TRIAL_S = 0.2
_DEPTH = 2  # batches for each worker: one to run, and one to go on with

# The sender is None for the thread here. It sends a batch, None for "ready", or the reason why nothing more will come.
_Message = tuple["_Worker | None", Batch | RunError | None]


class LocalPool:
    """Computes on ``count`` cores. With a count of 1 it starts no process."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._inbox: SimpleQueue[_Message] = SimpleQueue()
        self._here = ThreadPoolExecutor(1, "epfd-trials", initializer=_keep_freed_memory)
        self._workers: list[_Worker] = []
        self._ready: list[_Worker] = []
        self._pending: Counter[_Worker | None] = Counter()
        self._latest: PackedStudy | None = None
        self._first_sent_s = self._first_back_s = self._trial_s = math.inf

    @property
    def slots(self) -> int:
        """How many batches it is worth having under way."""
        return _DEPTH * self._count

    def has_room(self) -> bool:
        """A slow trial does not wait behind another, because a different core may be free for it sooner."""
        return self._pending[self._least_busy()] < (_DEPTH if self._trial_s <= _QUICK_TRIAL_S else 1)

    def submit(self, packed: PackedStudy, indices: range) -> None:
        """Give the batch to the least busy worker, or run it here."""
        worker = self._least_busy()
        self._pending[worker] += 1
        self._latest, self._first_sent_s = packed, min(self._first_sent_s, time.monotonic())
        if worker:
            worker.submit(packed, indices)
        else:
            self._here.submit(lambda: self._inbox.put((None, run_batch(packed.key, packed.study, indices))))

    def collect(self, timeout_s: float, backlog_s: float) -> Batch | None:
        """The next finished batch, if one comes in time."""
        if self._latest:
            self._enlist(self._latest, self._workers_wanted(backlog_s) - len(self._workers))
        try:
            sender, message = self._inbox.get(timeout=timeout_s)
        except Empty:
            return None
        if isinstance(message, RunError):
            raise message
        if message is not None:
            self._pending[sender] -= 1
            self._first_back_s = min(self._first_back_s, time.monotonic())
            if not isinstance(message.outcome, Exception):
                self._trial_s = message.seconds / len(message.outcome)
        elif sender:
            self._ready.append(sender)
        return message

    def forget(self, packed: PackedStudy) -> None:
        """Free a study's memory in the workers."""
        if self._latest is packed:
            self._latest = None
        for worker in self._workers:
            worker.forget(packed)

    def close(self) -> None:
        """End the workers. A batch in the thread here runs to its end, and is ignored."""
        self._here.shutdown(wait=False, cancel_futures=True)
        startup.end([worker.process for worker in self._workers])

    def _least_busy(self) -> "_Worker | None":
        here = [None] if len(self._ready) < self._count else []
        return min([*here, *self._ready], key=self._pending.__getitem__)

    def _workers_wanted(self, backlog_s: float) -> int:
        now_s, ahead_s = time.monotonic(), backlog_s / (len(self._workers) + 1)
        running_s = now_s - self._first_back_s
        if self._count > 1 and running_s > _SETTLED_S and running_s + backlog_s / self._count > HAND_OVER_ABOVE_S:
            return self._count
        if now_s - self._first_sent_s + ahead_s > START_ABOVE_S:
            return self._count - 1
        return min(self._count - 1, len(self._workers) + startup.early_count())

    def _enlist(self, packed: PackedStudy, count: int) -> None:
        """If trials are quick, a new worker does one for practice, so that no batch waits while it loads its code."""
        first = len(self._workers)
        for _ in range(count):
            self._workers.append(_Worker(self._inbox))
        for worker in self._workers[first:]:
            worker.submit(packed, range(1 if self._trial_s <= _QUICK_TRIAL_S else 0))


def _keep_freed_memory() -> None:
    """Once glibc has seen a block of this size freed, it keeps the arrays of one trial for the next."""
    np.empty(31 << 20, np.uint8)


class _Worker:
    """One worker process, and a thread that carries its answers to the inbox."""

    def __init__(self, inbox: SimpleQueue[_Message]) -> None:
        self.process = startup.take_process()
        self._studies: set[str] = set()
        threading.Thread(target=self._listen, args=(inbox,), daemon=True).start()

    def submit(self, packed: PackedStudy, indices: range) -> None:
        self._send((packed.key, None if packed.key in self._studies else packed.pickled, indices))
        self._studies.add(packed.key)

    def forget(self, packed: PackedStudy) -> None:
        if packed.key in self._studies:
            self._studies.remove(packed.key)
            self._send((packed.key, None, None))

    def _send(self, request: Request) -> None:
        assert self.process.stdin
        with suppress(OSError):  # the listener reports a dead worker
            pickle.dump(request, self.process.stdin, pickle.HIGHEST_PROTOCOL)
            self.process.stdin.flush()

    def _listen(self, inbox: SimpleQueue[_Message]) -> None:
        assert self.process.stdout
        with self.process.stdout as answers, suppress(Exception):
            while True:
                inbox.put((self, pickle.load(answers)))
        status = self.process.wait()
        cause = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        advice = (
            f"If the memory ran out, give a lower number for {option('workers')}. "
            f"Add {option('resume')} to continue from the trials that are stored"
        )
        inbox.put((self, RunError(f"worker process {self.process.pid} {cause}. {advice}")))
