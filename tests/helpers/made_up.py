"""Results with values of the test's own choosing, written by the real store."""

from contextlib import closing
from dataclasses import fields

import numpy as np

from epfd.orbits.elements import Elements
from epfd.results.result import open_result
from epfd.running.finishing import finish
from epfd.scenario.load import restore_scenario
from epfd.simulation.records import Header, SystemHeader
from epfd.sky.cells import listed
from epfd.store.rows import Rows
from epfd.store.writer import Writer

THRESHOLD = -180.0
SYSTEM = {
    "shells": [{"altitude_km": 550, "inclination_deg": 53, "planes": 1, "satellites_per_plane": 2}],
    "emission": {"eirp_dbw": -90},
}
SCENARIO = """{
    "station": {"latitude_deg": 50, "longitude_deg": 7, "antenna": {"model": "ra1631", "diameter_m": 25}},
    "band": {"frequency_mhz": 1413.5, "bandwidth_mhz": 27, "threshold_dbw_m2": -180},
    "simulation": {"dut1_s": 0.1}
}"""


def header(cells, names=("a",), overrides=None):
    """``cells`` is a ``Cells``, or a number of listed directions."""
    if isinstance(cells, int):
        cells = listed([[index % 360, 45] for index in range(cells)])
    scenario = restore_scenario(SCENARIO, {}, {f"systems.{name}": SYSTEM for name in names} | (overrides or {}))
    columns = {field.name: np.zeros(2) for field in fields(Elements)} | {
        "number": np.array([1, 270_000_001]),
        "name": np.array(["ÅSAT-1", ""]),
        "epoch_us": np.array([0, 1]),
        "mean_motion_rev_day": np.full(2, 15.05),
        "inclination_deg": np.full(2, 53.0),
    }
    systems = tuple(SystemHeader(name, Elements(**columns), 1, 5740.0) for name in names)
    return Header(scenario, cells, systems, 50.0, THRESHOLD, ("a warning",))


def rows(values, first=0):
    """``values`` is (trial, cell) or (system, trial, cell), in dB. A quarter of the visible time is silenced."""
    values = np.array(values, dtype=np.float32, ndmin=3)
    systems, trials, cells = values.shape
    index = np.arange(first, first + trials, dtype=float)
    longitude = index[:, None] + np.arange(cells) / 7
    visible_s = np.full((systems, trials), 8.0)
    return Rows(first, index * 10.1, longitude, longitude / 3, values, visible_s, visible_s / 4)


def result(path, values, cells=None, names=("a",), overrides=None):
    """A finished result with these values."""
    trials = rows(values)
    with closing(Writer(path, header(cells or np.shape(values)[-1], names, overrides), len(trials))) as writer:
        writer.append(trials)
        finish(writer, complete=True)
    return open_result(path)
