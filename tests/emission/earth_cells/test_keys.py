"""Cell files, and the keys of Earth cells that are refused or warned of."""

import re

import pytest

import epfd
from cell_studies import EMISSION, with_cells
from epfd.errors import InputError
from epfd.scenario.load import restore_scenario
from studies import scenario, study

BEAMS = f"{EMISSION}.beams"
CARRIER = {"power_dbw": 0, "frequency_mhz": 1300, "bandwidth_mhz": 10, "channels": 3}


def from_file(folder, text):
    (folder / "cells.csv").write_text(text, encoding="utf-8")
    return epfd.load_scenario(scenario(with_cells(cell_spacing_km=100)), {f"{BEAMS}.cells": str(folder / "cells.csv")})


@pytest.mark.parametrize(
    ("text", "activity"),
    [
        ("latitude_deg,longitude_deg\n50.5,7\n-3,350\n", 1),
        ("\ufeffName;Lon;Lat;Activity\r\nA;7;50,5;1\r\n# sea\r\nB;350;-3;0,25\r\n", 0.25),
        ("50.5 7\n-3 350\n", 1),
    ],
)
def test_a_file_is_read_like_any_table_and_stored(tmp_path, text, activity):
    stored = restore_scenario(from_file(tmp_path, text).to_json(), {})
    beams = stored.systems["a"].emission.beams
    assert (beams.cells, beams.cell_spacing_km) == (((50.5, 7, 1), (-3, 350, activity)), None)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n50,7\n95,7\n", "line 3.*latitude_deg"),
        ("lat,lon,activity\n50,7,40\n", "line 2.*activity"),
        ("lat,lon,activity\n50,7,0\n", "no cell with an activity"),
        ("lat,height\n50,7\n", "longitude"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"(?s)beams.cells.*{message}"):
        from_file(tmp_path, text)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (with_cells(cell_spacing_km=100, cells=[[0, 0]]), "cell_spacing_km and cells"),
        (with_cells(selection="highest"), "selection: applies only to Earth cells"),
        (with_cells(count=1001), "count: is 1001"),
        (with_cells(carrier=CARRIER, cells=[[0, 0]], reuse=3), "reuse: needs the hexagonal grid"),
        (with_cells(carrier=CARRIER, cell_spacing_km=100, reuse=2), "reuse: is 2"),
        (with_cells(carrier=CARRIER, cell_spacing_km=100, reuse=4), "reuse: needs at least 4 channels"),
        (with_cells(cell_spacing_km=100, reuse=3), "there is no carrier"),
        (with_cells(cells=[[1, 2, 3, 4]]), "cells: row 0"),
        (with_cells(cell_spacing_km=0.5), r"cell_spacing_km: 0.5 km gives about \d+ Earth cells"),
        (with_cells(cell_spacing_km=50, dwell_s=0.1) | {"simulation.integration_s": 2000}, "dwell_s: 20000 dwells"),
    ],
)
def test_keys_that_do_not_fit_are_refused_by_name(changes, message):
    with pytest.raises(InputError) as refusal:
        study(changes)
    assert re.search(message, str(refusal.value).replace(" (from an override)", ""))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (with_cells(cells=[[-50, 170]]), "sends nothing to the station"),
        (with_cells(cells=[[50, 7]], exclusion_radius_km=100), "every Earth cell is inside the zone"),
        (with_cells(cells=[[50, -7], [50, 353]]), "1 of the cells repeat"),
        (with_cells(cell_spacing_km=500) | {"systems.a.avoidance.inner_deg": 3.5}, "takes over"),
        (with_cells(cell_spacing_km=500) | {"systems.a.avoidance.inner_deg": 3}, None),
    ],
)
def test_warnings(changes, message):
    found = [warning for warning in study(changes).header.warnings if BEAMS in warning]
    assert [message in warning for warning in found] == ([True] if message else [])
