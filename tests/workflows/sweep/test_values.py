"""What may be written after ``--vary KEY=`` and in a ``[sweep]`` table."""

import itertools

import numpy as np
import pytest

import epfd
from epfd.workflows.sweep.grid import combinations, parse_variations
from epfd.workflows.sweep.points import idle_keys, load_variants
from small_runs import SCENARIO

EIRP = "systems.polar.emission.eirp_dbw"


@pytest.fixture
def file(tmp_path):
    (path := tmp_path / "small.toml").write_text(SCENARIO)
    return path


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("-90, -85.5,1e2", [-90, -85.5, 100]),
        ("-90:-80:5", [-90, -85, -80]),
        ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("3:1:-1,10", [3, 2, 1, 10]),
        ("0:10:4", [0, 4, 8]),
        ("1:3", [1, 2, 3]),
        ("5,5.0,6", [5, 6]),
        ("[1, 2]", [1, 2]),
        ('yebes,"a,b",true', ["yebes", "a,b", True]),
        ("[[0, 10], [5, 20]],[[1, 2]]", [[[0, 10], [5, 20]], [[1, 2]]]),
        ('{ model = "ra1631", diameter_m = 5 },{}', [{"model": "ra1631", "diameter_m": 5}, {}]),
        (np.linspace(0, 1, 3), [0, 0.5, 1]),
        (range(2), [0, 1]),
    ],
)
def test_lists_and_ranges(given, values):
    assert combinations({"a.b": given}) == [{"a.b": value} for value in values]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("1,,2", "empty item"),
        ("1:5:0", "never gets"),
        ("5:1:1", "never gets"),
        ("1..5", "not a range"),
        ("[1, 2", "not a TOML value"),
        ([], "none"),
        (7, "not a list"),
        ("0:1e30:1e-30", "100 000"),
        (itertools.count(), "100 000"),
    ],
)
def test_bad_values_are_refused_by_key(given, message):
    with pytest.raises(epfd.InputError, match=rf"a\.b.*{message}"):
        combinations({"a.b": given})


@pytest.mark.parametrize("arguments", [["a"], ["a="], ["a=1", "a=2"]])
def test_bad_arguments_are_refused(arguments):
    with pytest.raises(epfd.InputError, match="--vary a"):
        parse_variations(arguments)


def test_the_limit_counts_combinations_and_comes_before_any_loading(tmp_path):
    assert len(combinations({"a": "1:1000", "b": "1:100"})) == 100_000
    with pytest.raises(epfd.InputError, match=r"1000 × 101 = 101000 points; the limit is 100 000"):
        epfd.sweep(tmp_path / "absent.toml", tmp_path / "out", {"a": "1:1000", "b": "0:100"})


def test_the_table_is_used_unless_keys_are_varied_or_set(file):
    file.write_text(f'{SCENARIO}\n[sweep]\nsky.rings = [2, 3]\n"{EIRP}" = "-60:-50:10"\n')
    scenarios = [variant.scenario for variant in load_variants(file, None, {})]
    found = [(each.sky.rings, each.systems["polar"].emission.eirp_dbw) for each in scenarios]
    assert found == [(2, -60), (2, -50), (3, -60), (3, -50)]
    assert [each.values for each in load_variants(file, None, {"sky.rings": 5})] == [{EIRP: -60}, {EIRP: -50}]
    assert [each.values for each in load_variants(file, {"simulation.seed": [4]}, {})] == [{"simulation.seed": 4}]
    assert len(load_variants(epfd.load_scenario(file), None, {})) == 4


def test_files_in_the_table_are_relative_to_the_scenario(file, tmp_path):
    (tmp_path / "hills.csv").write_text("0,7\n180,7\n")
    (tmp_path / "mine.toml").write_text("frequency_mhz = 900\nbandwidth_mhz = 1\nthreshold_dbw_m2 = -170\n")
    table = 'station.horizon_mask = ["hills.csv"]\nband.preset = ["mine.toml", "327-line"]'
    file.write_text(f"{SCENARIO}\n[sweep]\n{table}\n")
    mine, bundled = load_variants(file, None, {})
    assert (mine.scenario.band.frequency_mhz, bundled.scenario.band.frequency_mhz) == (900, 327)
    assert mine.scenario.station.horizon_mask[0] == (0, 7)
    assert mine.values == {"station.horizon_mask": "hills.csv", "band.preset": "mine.toml"}


def test_file_names_are_safe_and_distinct_on_any_file_system(file):
    names = [each.file_name for each in load_variants(file, {"name": ["a", "A", "../a", "_a", "x" * 500, "<é>"]}, {})]
    assert len({name.lower() for name in names}) == 6
    assert all(name.isascii() and len(name) < 120 and not set(name) & set('/\\<>:"|?*') for name in names)


def test_a_key_that_is_overruled_is_warned_of(file):
    variants = load_variants(file, {EIRP: [-60, -50], "systems.polar.emission.eirp_density_dbw_hz": [-130, -120]}, {})
    assert [warning.partition(":")[0] for warning in idle_keys(variants)] == [EIRP]


@pytest.mark.parametrize(
    ("vary", "overrides", "message"),
    [
        ({}, {}, "nothing to vary"),
        ({"sky.ring": [2]}, {}, "did you mean rings"),
        ({"sky.rings": [2, 3, 0]}, {}, "at the point sky.rings = 0"),
        ({"sky.rings": [2]}, {"sky.rings": 3}, "both set and varied"),
        ({"systems.polar.emission.pfd_mask": "[[0, -150], [90, -150]],[[20, -150], [90, -150]]"}, {}, "extend it"),
        ({"simulation.trials": [2, 10**12]}, {}, "the disk has"),
    ],
)
def test_a_bad_point_stops_the_sweep_before_anything_is_written(file, vary, overrides, message):
    with pytest.raises(epfd.InputError, match=message):
        epfd.sweep(file, file.parent / "out", vary, overrides=overrides)
    assert not (file.parent / "out").exists()


def test_presets_can_be_varied_in_a_scenario_that_is_no_file():
    source = {"station": {"preset": "parkes"}, "band": {"preset": "1413-continuum"}}
    source["systems"] = {"a": {"preset": "iridium"}}
    for given in source, epfd.load_scenario(source):
        bands = [each.scenario.band for each in load_variants(given, {"band.preset": ["327-line", "4995-*"]}, {})]
        assert [(band.frequency_mhz, band.bandwidth_mhz) for band in bands] == [(327, 0.01), (4995, 10)]


def test_a_pattern_stands_for_the_presets_that_it_matches():
    names = [each["band.preset"] for each in combinations({"band.preset": "1665-line,16??-*"})]
    assert names == ["1665-line", "1612-line", "1665-continuum"]
    assert combinations({"name": "*-line"}) == [{"name": "*-line"}]
    with pytest.raises(epfd.InputError, match=r"'\*-continum' matches none of the bundled bands"):
        combinations({"band.preset": "*-continum"})
