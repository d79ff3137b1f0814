"""Changes to a scenario that is already resolved, and limits whose file can be read in a wrong way."""

import pytest

import element_files
import epfd

STUDY = {
    "station": {"latitude_deg": 48, "longitude_deg": 11, "antenna": {"model": "s1428", "diameter_m": 1.2}},
    "band": {"frequency_mhz": 11_000, "bandwidth_mhz": 1, "threshold_dbw_m2": -150},
    "systems": {"a": {"preset": "iridium", "emission": {"eirp_dbw": 0}}},
    "sky": {"directions": [[180, 40]]},
}
MASK = "systems.a.emission.pfd_mask"


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text, encoding="utf-8")
        return str(path)

    return write


@pytest.mark.parametrize(
    ("comment", "bandwidth_khz"),
    [
        ("pfd in dB(W/(m2.Hz))", 0.001),
        ("dBW/m2.MHz", 1000),
        ("pfd in dB(W/(m² × MHz))", 1000),
        ("pfd in dB(W/(m2 x 4 kHz))", 4),
        ("pfd per 10 MHz band", 10_000),
        ("pfd for the 1400 MHz band", None),
    ],
)
def test_a_bandwidth_in_a_comment(file, comment, bandwidth_khz):
    scenario = epfd.load_scenario(STUDY, {MASK: file(f"# {comment}\n0,-190\n90,-190\n")})
    assert scenario.systems["a"].emission.reference_bandwidth_khz == bandwidth_khz


@pytest.mark.parametrize("comment", ["dBW/m2/4k", "pfd in a 10 MHz band", "pfd over 10 MHz"])
def test_an_unclear_bandwidth_is_refused(file, comment):
    with pytest.raises(epfd.InputError, match="bandwidth"):
        epfd.load_scenario(STUDY, {MASK: file(f"# {comment}\n0,-190\n90,-190\n")})


@pytest.mark.parametrize("text", ["epfd,cdf\n-240,0.9\n-236,0.99\n", "# may not be exceeded\nepfd,percent\n-236,99\n"])
def test_a_limit_that_would_allow_nearly_all_the_time_is_refused(file, text):
    with pytest.raises(epfd.InputError, match="unlikely for a limit"):
        epfd.load_scenario(STUDY, {"short_term.limit": file(text)})


def test_a_new_mask_says_that_it_keeps_the_bandwidth_of_the_old(file):
    first = epfd.load_scenario(STUDY, {MASK: file("elevation,pfd (dBW/m2/4kHz)\n0,-190\n90,-190\n")})
    second = epfd.load_scenario(first, {MASK: file("0,-160\n90,-160\n")})
    assert any("taken to be in 4 kHz" in warning for warning in second.warnings)


def test_a_filter_cannot_be_widened_without_the_file(file):
    elements = file(element_files.csv_text(element_files.fleet(5)))
    narrow = epfd.load_scenario(STUDY, {"systems.a.elements": elements, "systems.a.exclude": "DEMO-1"})
    with pytest.raises(epfd.InputError, match="cannot be widened"):
        epfd.load_scenario(narrow, {"systems.a.exclude": []})
    assert (
        len(epfd.load_scenario(narrow, {"systems.a.exclude": [], "systems.a.elements": elements}).element_sets["a"])
        == 5
    )
    assert len(epfd.load_scenario(narrow, {"systems.a.exclude": ["DEMO-1", "DEMO-2"]}).element_sets["a"]) == 3


def test_a_result_of_vsat_without_its_limit_resumes(tmp_path):
    epfd.run(epfd.load_scenario("vsat", {"short_term": None, "simulation.trials": 2}), tmp_path / "r.h5", workers=1)
    resumed = epfd.run(epfd.load_scenario("vsat", {"simulation.trials": 3}), tmp_path / "r.h5", workers=1, resume=True)
    assert (resumed.trials, resumed.scenario.short_term) == (3, None)
