"""Satellites that SGP4 gives up on, and elements that are too old."""

import numpy as np
import pytest
from sgp4.api import Satrec

import element_files
import epfd
from studies import assert_fast_matches_direct, db, errors_db, linear, study

START = {"simulation.start": "2026-04-27T06:00:00.000864Z", "simulation.window_days": 30}
FALLING = element_files.element_set(OBJECT_NAME="FALLING", NORAD_CAT_ID=900, MEAN_MOTION=16.1, BSTAR=0.003)
RUNAWAY = element_files.element_set(OBJECT_NAME="RUNAWAY", NORAD_CAT_ID=901, MEAN_MOTION=15.9, BSTAR=-0.05)


def with_sets(tmp_path, sets):
    path = tmp_path / f"{len(list(tmp_path.iterdir()))}.tle"
    path.write_text(element_files.tle_text(sets))
    return {"systems.a.elements": str(path)} | START


def test_failing_satellites_are_counted_and_named_whatever_the_seed(tmp_path):
    changes = with_sets(tmp_path, [*element_files.fleet(20), FALLING, RUNAWAY])
    for seed in (0, 1):
        header = study(changes, {"simulation.seed": seed}).header
        assert (len(header.systems[0].elements), header.systems[0].dropped) == (22, 2)
        assert any("FALLING (900)" in warning and "RUNAWAY (901)" in warning for warning in header.warnings)


def test_a_satellite_is_out_from_sgp4s_first_error_on(tmp_path):
    record = Satrec.twoline2rv(*element_files.tle_text([FALLING]).splitlines()[-2:])
    times_s = np.arange(0, 30 * 86_400.0, 10)
    error, *_ = record.sgp4_array(np.full(len(times_s), record.jdsatepoch), record.jdsatepochF + times_s / 86_400)
    first_s = times_s[(error > 0).argmax()]
    assert (error[times_s > first_s] == 0).any(), "this orbit should come back with no error code"

    fleet = study(with_sets(tmp_path, [FALLING])).constellations[0].fleet
    assert first_s - 10 <= fleet.lifetimes.last_s[0] < first_s
    assert np.isnan(fleet.states(np.array([0]), times_s[times_s >= first_s])[0]).all()


def test_after_its_decay_a_satellite_adds_nothing(tmp_path):
    late = {"simulation.start": "2026-05-25T00:00:00Z", "simulation.window_days": 20}
    sound = element_files.fleet(30)
    with_them, without = (
        linear(study(with_sets(tmp_path, sets), late), 10) for sets in ([*sound, FALLING, RUNAWAY], sound)
    )
    assert errors_db(with_them, without).max() == 0


def test_both_methods_agree_while_satellites_decay(tmp_path):
    falling = element_files.fleet(150, MEAN_MOTION=16.2, BSTAR=0.02)
    changes = with_sets(tmp_path, falling) | {"simulation.window_days": 2, "sky.rings": 3}
    assert study(changes).header.systems[0].dropped > 50
    assert_fast_matches_direct(changes, trials=8)


def test_a_window_in_which_all_have_decayed_is_refused(tmp_path):
    with pytest.raises(epfd.InputError, match=r"systems\.a.*every satellite.*simulation\.start"):
        study(with_sets(tmp_path, [FALLING]), {"simulation.start": "2026-08-01T00:00:00Z"})


@pytest.mark.parametrize(("start", "age"), [("2026-04-28", None), ("2026-08-05", "101"), ("2026-01-17", "100")])
def test_old_elements_get_a_warning_with_their_age(tmp_path, start, age):
    changes = with_sets(tmp_path, [element_files.element_set()]) | {"simulation.window_days": 1}
    stale = [each for each in study(changes, {"simulation.start": start}).header.warnings if "epochs" in each]
    assert [f"median {age} days" in each for each in stale] == ([True] if age else [])


def test_the_real_starlink_file_over_thirty_days(real_data):
    prepared = study({"systems.a.elements": str(real_data / "starlink_2026-04-27.tle"), "simulation.window_days": 30})
    system, fleet = prepared.header.systems[0], prepared.constellations[0].fleet
    assert len(system.elements) == 10_238
    assert system.dropped >= 150 + 18  # errors, and absurd positions, on the last day
    assert any(
        f"{system.dropped} of 10238" in warning and "STARLINK-" in warning for warning in prepared.header.warnings
    )
    position, _ = fleet.states(np.arange(len(fleet)), np.linspace(0, 30 * 86_400, 31))
    assert np.nanmax(np.linalg.norm(position - fleet.site.centre_m, axis=-1)) < 8000e3
    assert np.isfinite(db(linear(prepared, 4))).all()


def test_the_real_decaying_file(real_data):
    changes = {"systems.a.elements": str(real_data / "decaying.tle"), "simulation.window_days": 30, "sky.rings": 3}
    assert study(changes).header.systems[0].dropped > 0
    assert_fast_matches_direct(changes, trials=12)
