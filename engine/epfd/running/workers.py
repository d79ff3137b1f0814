"""Trials on this machine's cores.

The first trials run in a thread of the calling process. That compiles the kernel once for all, and spares a small run
the second that workers take to start. Once a worker is ready, the calling process only stores what comes back.

Each worker is a fresh interpreter with pipes of its own. It never imports the caller's script, and its death is the
end of a pipe: in a pool with one queue for all, a worker killed while it answers leaves the rest waiting for ever.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from epfd.errors import RunError
from epfd.jit import on_compiling
from epfd.running.batches import Batch, PackedStudy, run_batch
from epfd.running.threads import ONE_THREAD
from epfd.running.worker import Request

START_ABOVE_S = 1.5  # of computing time, below which workers would be ready too late to help
_SLOW_FIRST_TRIAL_S = 3.0  # longer than loading compiled code takes
_QUICK_TRIAL_S = 0.2
_DEPTH = 2  # batches for each worker: one to run, one to go on with
# glibc would hand each trial's arrays back to the system, and a tenth of the time would go to getting them again.
_KEEP_FREED_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(1 << 28), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}

# Who sends, None being the thread here; and a batch, None for "ready", or the reason why nothing more will come.
_Message = tuple["_Worker | None", Batch | RunError | None]


class LocalPool:
    """Up to ``count`` worker processes; with a count of 1, none."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._inbox: SimpleQueue[_Message] = SimpleQueue()
        self._here = ThreadPoolExecutor(1, "epfd-trials")
        self._workers: list[_Worker] = []
        self._ready: list[_Worker] = []
        self._pending: Counter[_Worker | None] = Counter()
        self._latest: PackedStudy | None = None
        self._began_s = float("inf")
        self._compiling = threading.Event()
        self._warm_since_s: float | None = None  # the end of the first trial here
        self._trial_s = float("inf")

    @property
    def slots(self) -> int:
        """How many batches it is worth having under way."""
        return _DEPTH * self._count

    def has_room(self) -> bool:
        """While workers are starting, only quick trials go on here."""
        if self._ready:
            return any(self._pending[worker] < _DEPTH for worker in self._ready)
        if self._workers and self._trial_s > _QUICK_TRIAL_S:
            return False
        return self._pending[None] < (_DEPTH if self._count == 1 else 1)

    def submit(self, packed: PackedStudy, indices: range) -> None:
        """Give the batch to the least busy worker, or run it here."""
        worker = min(self._ready, key=self._pending.__getitem__, default=None)
        self._pending[worker] += 1
        self._latest, self._began_s = packed, min(self._began_s, time.monotonic())
        if worker:
            worker.submit(packed, indices)
        else:
            self._here.submit(self._run_here, packed, indices)

    def collect(self, timeout_s: float, backlog_s: float) -> Batch | None:
        """The next finished batch, if one comes in time."""
        if self._latest and self._count > 1 and not self._workers and self._worth_starting(backlog_s):
            self._start(self._latest)
        try:
            sender, message = self._inbox.get(timeout=timeout_s)
        except Empty:
            return None
        if isinstance(message, RunError):
            raise message
        if message is not None:
            self._pending[sender] -= 1
            if sender is None:
                self._note_time_here(message)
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
        """End the workers. A batch in the thread here runs to its end, unheeded."""
        self._here.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers:
            worker.close()

    def _run_here(self, packed: PackedStudy, indices: range) -> None:
        with on_compiling(self._compiling.set):
            self._inbox.put((None, run_batch(packed.key, packed.study, indices)))

    def _note_time_here(self, batch: Batch) -> None:
        self._warm_since_s = self._warm_since_s or time.monotonic()
        if not isinstance(batch.outcome, Exception):
            self._trial_s = batch.seconds / len(batch.outcome)

    def _worth_starting(self, backlog_s: float) -> bool:
        if self._warm_since_s is None:
            return not self._compiling.is_set() and time.monotonic() - self._began_s > _SLOW_FIRST_TRIAL_S
        return time.monotonic() - self._warm_since_s + backlog_s > START_ABOVE_S

    def _start(self, packed: PackedStudy) -> None:
        """A quick trial warms each worker up, so that no batch waits while it loads the compiled code."""
        for _ in range(self._count):
            self._workers.append(_Worker(self._inbox))
        for worker in self._workers:
            worker.submit(packed, range(1 if self._trial_s <= _QUICK_TRIAL_S else 0))


class _Worker:
    """One worker process, and a thread that carries its answers to the inbox."""

    def __init__(self, inbox: SimpleQueue[_Message]) -> None:
        self._holds: set[str] = set()
        path = os.pathsep.join(filter(None, map(str, sys.path)))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "epfd.running.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**_KEEP_FREED_MEMORY, **os.environ, **ONE_THREAD, "PYTHONPATH": path},
            start_new_session=True,  # Ctrl-C is for the parent alone to handle
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._listen, args=(inbox,), daemon=True).start()

    def submit(self, packed: PackedStudy, indices: range) -> None:
        self._send((packed.key, None if packed.key in self._holds else packed.pickled, indices))
        self._holds.add(packed.key)

    def forget(self, packed: PackedStudy) -> None:
        if packed.key in self._holds:
            self._holds.remove(packed.key)
            self._send((packed.key, None, None))

    def close(self) -> None:
        assert self._process.stdin
        self._process.kill()
        with suppress(OSError):
            self._process.stdin.close()
        self._process.wait()

    def _send(self, request: Request) -> None:
        assert self._process.stdin
        with suppress(OSError):  # the listener reports a dead worker
            pickle.dump(request, self._process.stdin, pickle.HIGHEST_PROTOCOL)
            self._process.stdin.flush()

    def _listen(self, inbox: SimpleQueue[_Message]) -> None:
        assert self._process.stdout
        with self._process.stdout as answers, suppress(Exception):
            while True:
                inbox.put((self, pickle.load(answers)))
        status = self._process.wait()
        cause = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
        advice = "If memory ran out, use fewer --workers; --resume goes on from the trials that are stored"
        inbox.put((self, RunError(f"worker process {self._process.pid} {cause}. {advice}")))
