"""How often a system that fails in the long run is given a pass.

    python benchmarks/validations/false_passes.py [CASE]... [--seeds 200] [--loss-percent P]...

Each seed's first 100 trials are simulated once, and serve every number of trials. A run that needs more goes on with
the trials of the following seeds, which come from the same distribution. All trials together give the long-run value.
--loss-percent also judges each case with its threshold moved, so that the long run loses so much.
Exit status 1 if more than 2.5 % of the seeds pass under "auto", or pass without a warning at a fixed number of trials.
"""

import argparse
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

import epfd
from epfd.running.stopping import Stopping
from epfd.simulation.records import Header
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial
from epfd.statistics.cellwise import cell_losses
from epfd.statistics.distribution import Distribution
from epfd.statistics.verdict import judge
from epfd.statistics.warnings import trial_warnings
from epfd.store.rows import Rows
from epfd.store.stored import Stored

OWN_TRIALS = 100
COUNTS = (10, 30, 50, 100, 150, 200, 400)
TOLERANCES_DB = (0.1, 1.0)  # of "auto"
SETTING = {
    "station": {"latitude_deg": 50.5, "longitude_deg": 6.9, "antenna": {"model": "ra1631", "diameter_m": 25}},
    "band": {"preset": "151-continuum"},
    "sky": {"rings": 4},
    "simulation": {"trials": "auto", "max_trials": 500},
}
CROWD = {"altitude_km": 1200, "inclination_deg": 55, "planes": 16, "satellites_per_plane": 18, "phasing": 1}
POLAR = {"altitude_km": 780, "inclination_deg": 86.4, "planes": 4, "satellites_per_plane": 6}
CASES = {
    "rare-satellite": {  # one satellite of 289 is 55 dB stronger, and rises in about 4 % of the trials
        "shells": [CROWD],
        "orbits": [{"name": "bright", "altitude_km": 400, "inclination_deg": 32}],
        "emission": {"eirp_dbw": -84, "levels": [["bright", 55]]},
    },
    "spot-beam": {  # equal satellites, each with a beam at nadir that is 55 dB stronger than the rest
        "shells": [POLAR],
        "emission": {"eirp_mask": [[0, -27], [2.5, -27], [3, -82], [70, -82]]},
    },
    "wide-spread": {"shells": [POLAR], "emission": {"eirp_dbw": -88.5, "spread_db": 15}},
}


@dataclass(frozen=True, eq=False)
class InMemory(Stored):
    """A result of one system that has no file."""

    values: Any = None
    start_s: Any = None

    def read(self, dataset: str, where: Any = ()) -> Any:
        """The statistics read only the starts this way."""
        return {"trials/start_s": self.start_s}[dataset][where]

    def blocks(self, system: str | None) -> Iterator[Any]:
        """All values at once."""
        yield self.values[: self.trials]


def simulated(case: str, seeds: int) -> tuple[Header, Any, Any]:
    """The header, the values (trial, cell) and the starts (trial) of all seeds, one seed after the other."""
    scenario, rows = epfd.load_scenario(SETTING | {"systems": {case: CASES[case]}}), []
    for seed in range(seeds):
        study = prepare(epfd.load_scenario(scenario, {"simulation.seed": seed}))
        rows.append(Rows.of([run_trial(study, index) for index in range(OWN_TRIALS)]))
    values, start_s = np.concatenate([each.epfd_dbw_m2[0] for each in rows]), [each.start_s for each in rows]
    return study.header, values, np.concatenate(start_s)


def outcome(stored: InMemory) -> tuple[bool, bool]:
    """Whether it passes, and whether it does so without a warning."""
    judgement, losses = judge(stored), cell_losses(stored, None)
    passed = judgement.verdict == "pass"
    return passed, passed and not [*stored.header.warnings, *trial_warnings(stored, judgement, losses)]


def outcomes(header: Header, values: Any, start_s: Any, seed: int) -> list[tuple[bool, bool]]:
    """For each fixed number of trials, and then for "auto" at each tolerance."""
    most = header.scenario.simulation.max_trials
    taken = (seed * OWN_TRIALS + np.arange(most)) % len(values)
    stored = InMemory(Path(), header, most, True, {}, b"", values=values[taken], start_s=start_s[taken])
    fixed = [replace(stored, trials=trials) for trials in COUNTS]
    return [outcome(each) for each in (*fixed, *(stopped(stored, tolerance) for tolerance in TOLERANCES_DB))]


def stopped(stored: InMemory, tolerance_db: float) -> InMemory:
    """The trials up to where "auto" stops."""
    scenario = epfd.load_scenario(stored.header.scenario, {"simulation.tolerance_db": tolerance_db})
    stored, stopping = replace(stored, header=replace(stored.header, scenario=scenario)), Stopping(scenario)
    stopping.update(stored.trials, lambda: stored)
    return replace(stored, trials=stopping.end)


def report(case: str, header: Header, values: Any, start_s: Any) -> bool:
    """Print the shares of false passes. False if one is too high."""
    level = Distribution(lambda: [values], header.cells.weight).levels([0.02])[0]
    loss_percent, seeds = 100 * np.mean(values > header.threshold_dbw_m2), len(values) // OWN_TRIALS
    print(f"{case}: long run {loss_percent:.2f} % loss, margin {header.threshold_dbw_m2 - level:+.2f} dB")
    passed, silent = 100 * np.mean([outcomes(header, values, start_s, seed) for seed in range(seeds)], axis=0).T
    heads = [*COUNTS, *(f"auto {tolerance:g}" for tolerance in TOLERANCES_DB)]
    for label, row in (("trials", heads), ("pass, %", passed.round(1)), ("with no warning, %", silent.round(1))):
        print(f"  {label:<18}" + "".join(f"{each:>9}" for each in row))
    return bool(loss_percent > 2 and passed[len(COUNTS) :].max() <= 2.5 and silent.max() <= 2.5)


def main() -> int:
    """Print a small table for each case."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--loss-percent", type=float, action="append", default=[], metavar="P")
    options, met = parser.parse_args(), True
    for case in options.cases or CASES:
        header, values, start_s = simulated(case, options.seeds)
        moved = [float(np.percentile(values, 100 - percent)) for percent in options.loss_percent]
        for threshold in (header.threshold_dbw_m2, *moved):
            met &= report(case, replace(header, threshold_dbw_m2=threshold), values, start_s)
            sys.stdout.flush()
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
