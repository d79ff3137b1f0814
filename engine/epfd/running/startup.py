"""Starting quickly. Nothing here imports numpy, so a command can start its first workers before it loads the engine."""

import gc
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from epfd.operating_system import OWN_PROCESS_GROUP, usable_cores

Process = subprocess.Popen[bytes]

# Trials are the only thing that runs in parallel: each numerical library gets one thread.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    "1",
)
EARLY_WORKERS = 3  # at most so many start before the size of the run is known

# glibc would hand each trial's arrays back to the system, and a tenth of the time would go to getting them again.
_KEEP_FREED_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(1 << 28), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}
_early: list[Process] = []


@contextmanager
def loading() -> Iterator[None]:
    """Import libraries in this block. They make many objects and no garbage, so the collector need never visit them."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@contextmanager
def early_workers(workers: int | None) -> Iterator[None]:
    """Start a few worker processes now, for a pool that opens in the block. They load while this process loads."""
    try:
        for _ in range(min((workers or usable_cores()) - 1, EARLY_WORKERS)):
            _early.append(_start())
        yield
    finally:
        while _early:
            with _early.pop() as unused:
                unused.kill()


def early_count() -> int:
    """How many worker processes have started early, and wait to be taken."""
    return len(_early)


def take_process() -> Process:
    """A worker process that has started early, or else a new one. The caller must ``end`` it."""
    return _early.pop() if _early else _start()


def end(processes: list[Process]) -> None:
    """Kill worker processes, and wait until they are gone."""
    for process in processes:
        process.kill()
    for process in processes:
        assert process.stdin
        with suppress(OSError):
            process.stdin.close()
        process.wait()


def _start() -> Process:
    path = os.pathsep.join(filter(None, map(str, sys.path)))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "epfd.running.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**_KEEP_FREED_MEMORY, **os.environ, **ONE_THREAD, "PYTHONPATH": path},
        **OWN_PROCESS_GROUP,  # only the parent handles Ctrl-C
    )
