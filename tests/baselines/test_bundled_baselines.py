"""Each bundled scenario still gives the values of its baseline. ``remake.py`` makes them anew."""

import pytest

import epfd
from epfd.baselines.file import read_baseline
from epfd.scenario import bundled
from epfd.scenario.compare import differences
from epfd.workflows.check import BUNDLED

NAMES = list(bundled.files("scenarios"))


@pytest.mark.parametrize("name", NAMES)
def test_the_scenario_gives_its_baseline(name):
    stored = read_baseline(BUNDLED / f"{name}.h5").scenario
    assert differences(stored, epfd.load_scenario(name)).keys() <= {"simulation.trials", "simulation.dut1_s"}
    outcome = epfd.check(name, workers=1)
    assert (outcome.method, outcome.sky[:3], outcome.cells[:3], outcome.passed) == ("quantiles", [], [], True)


def test_there_are_no_others_and_all_are_small():
    assert sorted(path.stem for path in BUNDLED.glob("*.h5")) == sorted(NAMES)
    assert sum(path.stat().st_size for path in BUNDLED.glob("*.h5")) < 1e6
