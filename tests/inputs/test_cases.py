"""Users' files that were once misread or refused, each through a whole scenario."""

import shutil
from pathlib import Path

import pytest

import epfd
from epfd import InputError, load_scenario
from epfd.baselines.file import read_baseline
from epfd.baselines.foreign import read_foreign_cdf
from epfd.scenario.compare import differences
from epfd.scenario.load import restore_scenario

CASES = Path(__file__).parent / "cases"
STORED = Path(__file__).parents[1] / "fixtures" / "version-1-refused-inputs"
EMISSION = "systems.leo.emission"


def shell(overrides):
    scenario = load_scenario(CASES / "shell.toml", overrides)
    assert differences(scenario, restore_scenario(scenario.to_json(), {})) == {}
    return scenario


def with_elements(name, overrides=None):
    return load_scenario(CASES / "elements.toml", {"systems.leo.elements": CASES / name, **(overrides or {})})


def table(name, **keys):
    return {"model": "table", "file": str(CASES / name), **keys}


def test_a_normalised_pattern_needs_its_peak_gain():
    with pytest.raises(InputError, match=r"relative to the peak.* -49 dB .*gmax_dbi"):
        shell({"station.antenna": table("pattern-normalised.csv")})
    scaled = shell({"station.antenna": table("pattern-normalised.csv", gmax_dbi=51)})
    absolute = shell({"station.antenna": table("pattern-dbi.csv")})
    assert scaled.warnings == absolute.warnings == ()
    for scenario in (scaled, absolute):
        assert scenario.station_pattern().gain_dbi([0, 0.3, 10, 180]) == pytest.approx([51, 48, 4, -12])


def test_a_normalised_pattern_on_a_satellite_gets_a_warning():
    (warning,) = shell({EMISSION: {"power_dbw": -70, "antenna": table("pattern-normalised.csv")}}).warnings
    assert "relative to the peak" in warning


@pytest.mark.parametrize(
    ("name", "bandwidth_khz", "peak_in_band"),
    [
        ("pfd-header-after-hash.csv", 4, -190 + 38.293),
        ("pfd-bandwidth-column.csv", 40, -190 + 28.293),
        ("pfd-unit-header.csv", None, -140),
    ],
)
def test_a_masks_bandwidth_reaches_the_emission(name, bandwidth_khz, peak_in_band):
    scenario = shell({f"{EMISSION}.pfd_mask": CASES / name})
    emission = scenario.systems["leo"].emission
    assert (emission.reference_bandwidth_khz, scenario.warnings) == (bandwidth_khz, ())
    assert emission.level_db(scenario.band) == pytest.approx(peak_in_band, abs=0.001)


def test_the_key_may_repeat_the_files_bandwidth_but_not_contradict_it():
    mask = {f"{EMISSION}.pfd_mask": CASES / "pfd-bandwidth-column.csv"}
    assert (
        shell(mask | {f"{EMISSION}.reference_bandwidth_khz": 40}).systems["leo"].emission.reference_bandwidth_khz == 40
    )
    with pytest.raises(
        InputError, match="line 2: the file states a bandwidth of 40 kHz, but reference_bandwidth_khz is 4;"
    ):
        shell(mask | {f"{EMISSION}.reference_bandwidth_khz": 4})


def test_an_excluded_satellite_does_not_return_under_its_old_name():
    def names(start):
        overrides = {"systems.leo.exclude": "*[DTC]", "simulation.start": start}
        return with_elements("renamed.tle", overrides).element_sets["leo"].name.tolist()

    assert names("2026-04-27T00:00:00Z") == ["DEMO-2"]
    assert names("2026-04-20T00:00:00Z") == ["OBJECT A", "DEMO-2"]


def test_one_number_for_six_orbits_is_refused():
    with pytest.raises(InputError, match=r"line 4: .*same catalogue number, 99999"):
        with_elements("one-number-six-orbits.tle")


def test_one_object_under_two_numbers_gets_a_warning_each_time_it_is_loaded():
    for _ in range(2):
        (warning,) = with_elements("one-object-two-numbers.csv").warnings
        assert all(text in warning for text in ("count twice", "799500001", "100777"))


@pytest.mark.parametrize(
    ("name", "names", "anomalies_deg"),
    [
        ("joined-two-headers.csv", ["DEMO-1", "DEMO-2"], [274.8634, 74.8634]),
        ("tle-in-json.json", ["DEMO-1"], [274.8]),
        ("count-line.tle", ["Demo 0", "Demo 1"], [274.8, 94.8]),
    ],
)
def test_element_files_in_other_forms(name, names, anomalies_deg):
    scenario = with_elements(name)
    sets = scenario.element_sets["leo"]
    assert (sets.name.tolist(), sets.mean_anomaly_deg.tolist(), scenario.warnings) == (names, anomalies_deg, ())


def test_levels_take_alpha_5_numbers():
    scenario = with_elements("alpha5.tle", {f"{EMISSION}.levels": CASES / "levels-alpha5.csv"})
    assert (scenario.systems["leo"].emission.levels, scenario.warnings) == (((148_493, 10),), ())
    assert with_elements("alpha5.tle", {f"{EMISSION}.levels": [["E8493", 10]]}).warnings == ()


def test_the_header_of_a_cdf_gives_its_direction():
    one_row = read_foreign_cdf(CASES / "cdf-exceeded-one-row.csv")
    assert (one_row.percent.tolist(), one_row.warnings) == ([98], ())
    falling = read_foreign_cdf(CASES / "cdf-falling-shares.csv")
    assert falling.percent.tolist() == [99.5, 99.9, 99.98]
    assert "look like fractions" in falling.warnings[0]


@pytest.mark.parametrize(
    ("name", "pairs"),
    [
        ("horizon-prose-comment.txt", ((0, 5), (90, 12), (180, 8))),
        ("horizon-trailing-comment.txt", ((0, 5), (90, 12), (180, 8))),
        ("horizon-spaced-header.txt", ((0, 5), (90, 12), (180, 8))),
        ("horizon-step.csv", ((0, 5), (100, 5), (100, 20), (150, 20), (150, 5))),
        ("horizon-seam.csv", ((0, 4), (0, 5), (120, 7), (240, 4))),
    ],
)
def test_horizon_masks(name, pairs):
    scenario = shell({"station.horizon_mask": CASES / name})
    assert (scenario.station.horizon_mask, scenario.warnings) == (pairs, ())


@pytest.mark.parametrize("name", ["gain-unit-first.msi", "count-with-extra.msi"])
def test_vendors_msi_files(name):
    scenario = shell({"station.antenna": table(name)})
    assert (scenario.station_pattern().gmax_dbi, scenario.warnings) == (15, ())


def test_an_msi_file_for_another_range_of_frequencies():
    (warning,) = shell({"station.antenna": table("frequency-range.msi")}).warnings
    assert "is for 5200 to 5800 MHz, and is used as it is at 1413.5 MHz" in warning


@pytest.mark.parametrize("key", ["station.antenna", f"{EMISSION}.pfd_mask", "systems.leo.elements"])
@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "Horn\n 0.0000000000E+00 0.1000000000E+01 2 0.0000000000E+00 3 1 2\n"
            + " 0.1E+02 -0.2E+01 0.0E+00 0.0E+00\n" * 2,
            "GRASP",
        ),
        ("VERSION: 1\nField data in grid\n++++\n1\n 1 3 2 1\n 0 0\n", "GRASP"),
        ("REVNUM:,NSMA WG16.99.050\nANTMAN:,Demo\nPATCUT:,H\n-180,-30\n180,-30\n", "NSMA"),
        ('<?xml version="1.0"?>\n<satellite_system ntc_id="1"><pfd_mask refbw_khz="40"/></satellite_system>', "S.1503"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, key, text, name):
    (path := tmp_path / "file.txt").write_text(text)
    with pytest.raises(InputError, match=f"{name}.* not read"):
        shell({key: {"model": "table", "file": str(path)} if key == "station.antenna" else path})


def test_what_version_0_1_0_stored_from_files_that_are_now_refused_still_opens(tmp_path):
    with pytest.raises(InputError) as refusal:
        load_scenario(CASES / "refused-since-0.1.0.toml")
    assert all(name in str(refusal.value) for name in ("pattern-normalised", "two-bandwidths", "janskys"))
    folder = shutil.copytree(STORED, tmp_path / "stored")
    result = epfd.open_result(folder / "result.h5")
    assert (result.epfd_0dbi().shape, result.scenario.station_pattern().gmax_dbi) == ((4, 2), 0)
    assert any("relative to the peak" in warning for warning in result.summary()["warnings"])
    assert any("run the scenario again" in warning for warning in result.summary()["warnings"])
    assert differences(read_baseline(folder / "baseline.h5").scenario, result.scenario) == {}
    assert epfd.check(folder / "baseline.h5", folder / "result.h5").passed
