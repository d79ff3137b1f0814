"""Ways to time the engine and to watch its memory, and the verdict on each target."""

import json
import os
import select
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil
import workloads

from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial

EPFD = [sys.executable, "-m", "epfd"]
_RUN = "import sys, json, epfd, workloads; epfd.run(workloads.scenario(json.loads(sys.argv[1])), sys.argv[2])"
_POLL_S = 0.2

missed: list[str] = []


def target(name: str, figure: str, goal: str, met: bool) -> None:
    """Print a figure beside its goal, and remember a miss."""
    print(f"  {name:<46} {figure:>22}   {goal:<18} {'ok' if met else 'MISSED'}", flush=True)
    if not met:
        missed.append(name)


def note(name: str, figure: str) -> None:
    """Print a figure that has no goal."""
    print(f"  {name:<46} {figure:>22}", flush=True)


class Watched(NamedTuple):
    """A command's wall time, and the resident memory of its largest process: at its peak, and each time it was read."""

    seconds: float
    peak_mb: float
    history_mb: list[float]


def watch(words: list[str], folder: Path | str, **environment: str) -> Watched:
    """Run a command to its end."""
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parent), "OPENBLAS_NUM_THREADS": "1"} | environment
    began, history_mb, peak_mb = time.perf_counter(), [], 0.0
    with tempfile.TemporaryFile() as errors:
        process = psutil.Popen(words, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=errors)
        waiting = os.pidfd_open(process.pid)
        while not select.select([waiting], [], [], _POLL_S)[0]:
            with suppress(psutil.Error, OSError, KeyError):
                now_mb, most_mb = map(max, zip(*map(_memory_mb, [process, *process.children()]), strict=True))
                history_mb, peak_mb = [*history_mb, now_mb], max(peak_mb, most_mb)
        seconds = time.perf_counter() - began
        os.close(waiting)
        if process.wait():
            errors.seek(0)
            raise SystemExit(errors.read().decode())
    return Watched(seconds, peak_mb, history_mb)


def _memory_mb(process: psutil.Process) -> tuple[float, float]:
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
    return int(status["VmRSS"].split()[0]) / 1e3, int(status["VmHWM"].split()[0]) / 1e3


def whole_run(changes: dict, trials: int, **environment: str) -> Watched:
    """A fresh process that runs the workload on all cores into HDF5."""
    with tempfile.TemporaryDirectory() as folder:
        changes = changes | {"simulation.trials": trials}
        return watch([sys.executable, "-c", _RUN, json.dumps(changes), "result.h5"], folder, **environment)


def additional_trial_s(changes: dict, trials: int, **environment: str) -> tuple[float, Watched]:
    """Wall time for each further trial, from a run of ``trials`` and one of a fifth as many; and the longer run."""
    whole_run(changes, 1, **environment)  # compiles
    short, long = (whole_run(changes, count, **environment) for count in (trials // 5, trials))
    return (long.seconds - short.seconds) / (trials - trials // 5), long


class Workload:
    """Trials in this process, on one core, with nothing stored."""

    def __init__(self, *changes: dict) -> None:
        self.study = prepare(workloads.scenario(*changes))
        run_trial(self.study, 0)

    def seconds(self, index: int) -> float:
        """Of one trial."""
        began = time.perf_counter()
        run_trial(self.study, index)
        return time.perf_counter() - began

    def cost(self, other: "Workload", trials: int) -> float:
        """In trials of the other workload. The two take turns, so that both meet the same machine."""
        return statistics.median(self.seconds(index) / other.seconds(index) for index in range(1, trials + 1))
