"""No narrow feature hides between the nodes: every kind of mask, table and pattern against the brute force."""

from pathlib import Path

import numpy as np
import pytest

import brute_force as brute
import epfd
from epfd.simulation.observation import draw_observation
from epfd.simulation.passes import find_passes
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial
from epfd.simulation.weighting import weigh
from narrow_cases import DURATION_S, KINDS, PLACES, STEP_S, Case, narrow_case, random_pass
from studies import db, linear, study

CASES = Path(__file__).parents[1] / "cases" / "narrow"


@pytest.mark.parametrize("kind", KINDS)
def test_a_narrow_peak_or_notch_at_a_random_place(kind):
    """benchmarks/validations/narrow_features.py takes many more seeds."""
    cases = [narrow_case(kind, place, seed) for seed, place in enumerate(PLACES)]
    assert np.abs([case.errors_db() for case in cases]).max() < 0.01


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "horizon"])
def test_the_random_peaks_decide_the_value(kind):
    """Otherwise an engine that misses them could pass the test above."""
    pairs = [[narrow_case(kind, place, seed, scale) for scale in (1, 1e-9)] for seed, place in enumerate(PLACES)]
    assert max(db(peak.expected_w_m2(STEP_S) / flat.expected_w_m2(STEP_S)) for peak, flat in pairs) > 3


ARRAY = {"model": "m2101", "rows": 300, "columns": 300, "row_spacing_m": 0.5, "column_spacing_m": 0.5}
ARRAY |= {"element_gain_dbi": 5, "element_beamwidth_deg": 120, "front_to_back_db": 30, "correlation": 0.001}
SECTOR = {"model": "f1336-sector", "gmax_dbi": 40, "azimuth_beamwidth_deg": 1, "elevation_beamwidth_deg": 0.1}
FORMULAS = {
    "pencil": {"model": "s1528", "section": "1.2", "gmax_dbi": 55, "beamwidth_deg": 0.02, "sidelobe_db": -25},
    "array": ARRAY,
    "omni": {"model": "f1336-omni", "gmax_dbi": 30, "sidelobes": "statistical"},
    "sector": SECTOR,
    "ellipse": {"model": "s1528", "section": "1.4", "gmax_dbi": 55, "radial_size_m": 90, "transverse_size_m": 30}
    | {"lobes": 4, "sidelobe_db": 25, "floor_dbi": -10},
}


@pytest.mark.parametrize("name", FORMULAS)
def test_a_narrow_beam_of_a_formula_at_nadir(name):
    """The gain is the pattern's own formula, which tests/antennas checks. The geometry is the brute force's."""
    station, orbit = random_pass(np.random.default_rng(1), 11.3, 90, geocentric=True)
    case = Case(station, orbit, {"power_dbw": 0, "antenna": FORMULAS[name]}, [10, 40], [11.3])
    studies = [prepare(case.scenario({"simulation.time_step_s": step})) for step in ("continuous", STEP_S)]
    formula = studies[0].constellations[0].source.model.pattern.gain_dbi
    case = case._replace(emission={"power_dbw": 0, "antenna": formula})
    for prepared, step_s in zip(studies, (None, STEP_S), strict=True):
        assert db(linear(prepared).item() / case.expected_w_m2(step_s)) == pytest.approx(0, abs=0.01)


def test_a_grating_lobe_is_found():
    """Elements d apart repeat the main beam where sin(angle) = wavelength / d: here ahead along the track."""
    station = {"latitude_deg": 90, "longitude_deg": 0, "antenna": {"model": "isotropic"}}
    orbit = {"altitude_km": 550, "inclination_deg": 90, "mean_anomaly_deg": 87}
    case = Case(station, orbit, {"power_dbw": 0, "antenna": ARRAY}, [10, 40])
    prepared = prepare(case.scenario())
    case = case._replace(emission={"power_dbw": 0, "antenna": prepared.constellations[0].source.model.pattern.gain_dbi})
    azimuth_deg = case.view([0, DURATION_S]).transmit_angles_deg()[0]
    assert azimuth_deg[1] < np.degrees(np.arcsin(299.792458 / 1413.5 / 0.5)) < azimuth_deg[0]
    assert db(linear(prepared).item() / case.expected_w_m2(0.001)) == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("method", ["fast", "direct"])
def test_a_narrow_cone_of_silence(method):
    station, orbit = random_pass(np.random.default_rng(3), 9.1, 50)
    view = brute.View(station, orbit, 9.1)
    station["antenna"] = {"model": "table", "data": {"angle_deg": [0, 0.05, 180], "gain_dbi": [70, -10, -10]}}
    case = Case(station, orbit, {"eirp_dbw": 0}, [view.azimuth_deg[0] % 360, view.elevation_deg[0]], [9.1])
    found = linear(prepare(case.scenario({"systems.a.avoidance.inner_deg": 0.004, "simulation.method": method})))
    assert db(found.item() / case.expected_w_m2(silent_deg=0.004)) == pytest.approx(0, abs=0.01)
    assert db(found.item() / case.expected_w_m2()) < -3


def stretches(emission):
    prepared = study({"systems.a.emission": emission, "simulation.time_step_s": "continuous"})
    observation, system = draw_observation(prepared, 0), prepared.constellations[0]
    batches = (weigh(observation, system, passes) for passes in find_passes(observation, system))
    return sum(len(each.samples) for batch in batches for each in batch)


def test_only_tracks_near_the_detail_pay_for_it():
    """None of these tracks comes within 0.01° of nadir. A dense table of a smooth curve has no detail at all."""
    angle_deg = np.linspace(0, 90, 9001)
    spot = {"eirp_mask": [[0, 0], [0.01, 0], [0.011, -60], [90, -60]]}
    smooth = {"eirp_mask": np.column_stack([angle_deg, 3 * np.cos(np.radians(angle_deg))]).tolist()}
    plain = stretches({"eirp_mask": [[0, 0], [90, 0]]})
    assert stretches(spot) == plain
    assert stretches(smooth) <= 1.05 * plain


def value_dbw_m2(name, trial, changes=None):
    return db(run_trial(prepare(epfd.load_scenario(CASES / name, changes)), trial).epfd_w_m2.item())


@pytest.mark.parametrize("method", ["fast", "direct"])
def test_a_spot_at_the_end_of_a_mask(method):
    assert value_dbw_m2("spot-mask.toml", 12, {"simulation.method": method}) == pytest.approx(-168.76, abs=0.05)


@pytest.mark.parametrize("method", ["fast", "direct"])
def test_a_measured_beam_away_from_the_boresight(method):
    assert value_dbw_m2("spot-2d-table.toml", 0, {"simulation.method": method}) == pytest.approx(-179.09, abs=0.05)


def test_a_spot_under_a_whole_shell_fails_as_its_table_does():
    mask = epfd.run(CASES / "spot-mask-shell.toml", workers=1)
    table = prepare(epfd.load_scenario(CASES / "spot-mask-shell-as-table.toml"))
    np.testing.assert_allclose(mask.epfd_0dbi()[:30, 0], db(linear(table, 30)).ravel(), atol=0.01)
    assert mask.summary()["verdict"] == "fail"
    assert mask.summary()["data_loss_percent"] == pytest.approx(67, abs=2)


def test_a_trial_of_that_shell_by_brute_force():
    """In this trial a track cuts the rim of the spot, which adds 0.86 dB. Only seconds near nadir need fine steps."""
    prepared = prepare(epfd.load_scenario(CASES / "spot-mask-shell-as-table.toml", brute.CLOCK))
    trial, emission = run_trial(prepared, 269), {"eirp_mask": [[0, -20], [0.2, -20], [0.21, -60], [90, -60]]}
    station = {"latitude_deg": 53.15, "longitude_deg": 6.9, "height_m": 370, "antenna": {"model": "isotropic"}}
    time_s, total = trial.start_s + np.arange(1, 2000, 2.0), 0.0
    for orbit in brute.walker(550, 53, 36, 22, 1):
        view = brute.View(station, orbit, time_s)
        terms = view.visible * view.pfd_w_m2(emission)
        for k in np.flatnonzero(view.elevation_deg > 88):
            terms[k] = brute.View(station, orbit, time_s[k] + np.arange(-1, 1, 2e-4)).pfd_w_m2(emission).mean()
        total += terms.mean()
    assert db(trial.epfd_w_m2.item() / total) == pytest.approx(0, abs=0.01)
