"""Speed and memory beside version 0.1.0, which is taken from the git history and takes turns with this code."""

import io
import json
import statistics
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

import workloads
from timing import EPFD, note, target, watch

RELEASE = "e1618ec"
HERE = Path(__file__).parent
TURNS = 3
_TRIALS = """
import json, pathlib, statistics, sys, timing
workload = timing.Workload(json.loads(sys.argv[1]))
pathlib.Path("seconds").write_text(str(statistics.median(workload.seconds(1 + n) for n in range(int(sys.argv[2])))))
"""
# A worker keeps the memory that a trial frees, and so do both sides here.
_AS_A_WORKER = {"MALLOC_TRIM_THRESHOLD_": str(1 << 28), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}


@cache
def _checkout() -> tempfile.TemporaryDirectory:
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.run(["git", "archive", RELEASE], cwd=HERE.parents[1], check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    return folder


def _paths() -> list[str]:
    """``PYTHONPATH`` for the release, and for this code."""
    return [f"{Path(root, 'engine')}:{HERE}" for root in (_checkout().name, HERE.parents[1])]


def _one_core(changes: dict, trials: int, path: str) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-c", _TRIALS, json.dumps(changes), str(trials)]
        peak_mb = watch(words, folder, PYTHONPATH=path, **_AS_A_WORKER).peak_mb
        return float(Path(folder, "seconds").read_text()), peak_mb


def compare(name: str, changes: dict, trials: int, least: float, turns: int = TURNS) -> None:
    """A trial on one core. The first turn may compile, so the least memory of the turns counts."""
    runs = [[_one_core(changes, trials, path) for path in _paths()] for _ in range(turns)]
    old_s, new_s = (statistics.median(turn[side][0] for turn in runs) for side in (0, 1))
    old_mb, new_mb = (min(turn[side][1] for turn in runs) for side in (0, 1))
    figure = f"{1e3 * old_s:.1f} to {1e3 * new_s:.1f} ms: {old_s / new_s:.2f}"
    target(name, figure, f"at least {least}", old_s >= least * new_s)
    if least > 1:
        target("  memory", f"{old_mb:.0f} to {new_mb:.0f} MB", "no more", new_mb <= old_mb)


def trials(elements: Path | None) -> None:
    """Large and small constellations. ``elements`` is a download of the whole Starlink fleet."""
    print("Times as fast as the release, one core")
    compare("Reference workload", {}, 15, 2)
    if elements:
        real = {f"{workloads.SYSTEM}.elements": str(elements.resolve()), "simulation.dut1_s": None}
        compare("The real Starlink file", real | workloads.CONTINUOUS, 7, 2)
    else:
        note("The real Starlink file", "not given")
    compare("Starlink Gen2", {f"{workloads.SYSTEM}.preset": "starlink-gen2"} | workloads.CONTINUOUS, 5, 2)
    for name, changes in workloads.SPARSE.items():
        compare(name, changes, 101, 1, turns=9)  # the machine drifts by more than the two differ
    compare("A million satellites", workloads.enlarged(228), 1, 2, turns=1)


def start() -> None:
    """Whole commands, as a user meets them."""
    print("Whole commands: the release, and this code")
    with tempfile.TemporaryDirectory() as folder:

        def both(*words: str) -> list[float]:
            cache_folder = {"NUMBA_CACHE_DIR": folder, "PYTHONDONTWRITEBYTECODE": ""}
            return [watch([*EPFD, *words], folder, PYTHONPATH=path, **cache_folder).seconds for path in _paths()]

        old_s, new_s = map(min, zip(*(both("--help") for _ in range(4)), strict=True))
        target("epfd --help", f"{old_s:.2f} to {new_s:.2f} s", "within 0.4 s", new_s <= 0.4)
        for name, turns, least in (("the quickstart, compiling", 1, 1), ("the quickstart, compiled", 3, 2)):
            runs = [both("run", "quickstart", "--force") for _ in range(turns)]
            old_s, new_s = map(statistics.median, zip(*runs, strict=True))
            figure = f"{old_s:.1f} to {new_s:.1f} s: {old_s / new_s:.2f}"
            target(name, figure, f"at least {least}", old_s >= least * new_s)
