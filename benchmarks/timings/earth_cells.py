"""A whole-sky trial of the direct-to-device study, and how its cost grows."""

import statistics
import sys
import tempfile

from timing import Workload, note, target, watch

import epfd
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial

BEAMS = "systems.d2d.emission.beams"
WHOLE_SKY = {"station.min_elevation_deg": 0}
TEN_TIMES = {f"{BEAMS}.cell_spacing_km": 87.5 / 10**0.5, f"{BEAMS}.count": 600}
OTHERS = {
    "dwells of 1 s": {f"{BEAMS}.dwell_s": 1},
    "most satellites full (count = 8)": {f"{BEAMS}.count": 8},
    "a random satellite": {f"{BEAMS}.selection": "random"},
}
_RUN = "import epfd; epfd.run(epfd.load_scenario('direct-to-device', {!r}), 'result.h5', force=True)"


class CellWorkload(Workload):
    """The bundled study with some changes."""

    def __init__(self, changes: dict) -> None:
        self.study = prepare(epfd.load_scenario("direct-to-device", WHOLE_SKY | changes))
        run_trial(self.study, 0)


def measure(peer_s: float | None) -> None:
    """Time, memory, and the cost of harder cases. ``peer_s`` is the peer's time for a reference trial."""
    print("Earth cells: 3360 satellites, about 5900 cells, 15 s dwells, continuous time")
    bundled = CellWorkload({})
    trial_s = statistics.median(bundled.seconds(index) for index in range(1, 16))
    note("a trial on one core", f"{trial_s:.3f} s")
    with tempfile.TemporaryDirectory() as folder:
        scripts = (_RUN.format(WHOLE_SKY | {"simulation.trials": trials}) for trials in (20, 100))
        short, long = (watch([sys.executable, "-c", script], folder) for script in scripts)
    more_s, name = (long.seconds - short.seconds) / 80, "an additional trial, on all cores like the peer"
    if peer_s:
        target(name, f"{more_s:.3f} s, 1/{peer_s / more_s:.0f}", "1/500 of the peer", 500 * more_s <= peer_s)
    else:
        note(name, f"{more_s:.3f} s")
    target("peak memory of a worker", f"{long.peak_mb:.0f} MB", "under 1000 MB", long.peak_mb < 1000)
    cost = CellWorkload(TEN_TIMES).cost(bundled, 3)
    target("ten times the cells and beams, in trials", f"{cost:.1f}", "at most 12", cost <= 12)
    cost = CellWorkload(TEN_TIMES | {f"{BEAMS}.count": 60}).cost(bundled, 3)
    target("ten times the cells, 60 beams, in trials", f"{cost:.1f}", "at most 12", cost <= 12)
    for name, changes in OTHERS.items():
        note(f"{name}, in trials", f"{CellWorkload(changes).cost(bundled, 3):.1f}")
