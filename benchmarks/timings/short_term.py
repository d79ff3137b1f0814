"""What short-term statistics cost for one direction under Starlink Gen1, in time and in memory."""

from timing import Workload, note, target, whole_run
from workloads import CONTINUOUS, receiving

ONE_DIRECTION = {"sky.directions": [[180, 45]]}
SHORT_TERM = {"short_term": {"limit": [[-250, 10], [-200, 0.01]]}}
VSAT = receiving({"model": "s1428", "diameter_m": 0.6}) | {"band.preset": "10650-continuum"}


def measure(trials: int = 40) -> None:
    """Print each figure beside its target."""
    print("Short-term statistics: the cost in trials without them, one core")
    for name, changes in {"continuous time": CONTINUOUS, "steps of 1 s": {}, "a 0.6 m dish": CONTINUOUS | VSAT}.items():
        cost = Workload(ONE_DIRECTION, changes, SHORT_TERM).cost(Workload(ONE_DIRECTION, changes), trials)
        target(f"short_term, {name}", f"{cost:.2f} times", "at most 2", cost <= 2)
    runs = (whole_run(ONE_DIRECTION | CONTINUOUS | SHORT_TERM, count * trials) for count in (5, 25))
    few_mb, many_mb = (run.peak_mb for run in runs)
    note(f"peak memory with {5 * trials} trials", f"{few_mb:.0f} MB")
    target(f"peak memory with {25 * trials} trials", f"{many_mb:.0f} MB", "at most 10 % more", many_mb <= 1.1 * few_mb)
