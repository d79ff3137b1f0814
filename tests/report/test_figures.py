"""What the figures show, against values chosen here."""

import io
import subprocess
import sys

import matplotlib
import numpy as np
import pytest
from matplotlib.text import Text

import epfd
import made_up
import report_cases as cases
from epfd.report import KINDS
from epfd.sky.cells import grid

pytestmark = pytest.mark.filterwarnings("error")
OF_ANY_RESULT = [kind for kind in KINDS if kind not in ("rings", "sweep", "trace", "short-term", "ground")]
EIRP = "systems.a.emission.eirp_dbw"


def drawn(source, kind, **options):
    figure = epfd.plot(source, kind, **options)
    figure.savefig(io.BytesIO(), dpi=30)
    return figure


def line(axes, label):
    return next(each for each in axes.lines if each.get_label().startswith(label))


def texts(figure):
    return [" ".join(text.get_text().split()) for text in figure.findobj(Text)]


@pytest.mark.parametrize("case", cases.RESULTS)
def test_every_kind_of_every_result(tmp_path, case):
    result = cases.RESULTS[case](tmp_path / "r.h5")
    for kind in OF_ANY_RESULT + ["rings"] * (case == "worst-case"):
        words = " ".join(texts(drawn(result, kind)))
        assert "nan" not in words.split()
        assert ("partial" in words) == (case == "partial")


def test_cells_have_their_true_shapes(tmp_path):
    cells = grid(30, min_elevation_deg=8)
    values = np.where(cells.weight > 0, cases.noise(3, len(cells)), np.nan)
    result = made_up.result(tmp_path / "r.h5", values, cells, overrides={"station.min_elevation_deg": 8})
    shapes = epfd.plot(result, "loss-map").axes[0].collections[0].get_paths()
    assert len(shapes) == 2334
    # S.1586 Table 1: the third ring, cut at 8°, from azimuth 90°; and one of the three cells at the zenith.
    for cell, bounds in (270, [90, 93, 8, 9]), (2332, [120, 240, 87, 90]):
        east, north = shapes[cell].vertices.T
        elevation = 90 * (1 - np.hypot(east, north))
        azimuth = np.degrees(np.arctan2(east, north))[elevation < 90] % 360
        assert [azimuth.min(), azimuth.max(), elevation.min(), elevation.max()] == pytest.approx(bounds)
        assert np.diff(np.unique(azimuth)).max() <= 2


def test_the_equatorial_map_keeps_areas(tmp_path):
    cells = grid(6, "equatorial")
    result = made_up.result(tmp_path / "r.h5", cases.noise(3, len(cells)), cells, overrides=cases.EQUATORIAL)
    shapes = [path.vertices.T for path in epfd.plot(result, "level-map").axes[0].collections[0].get_paths()]
    areas = np.array([abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 for x, y in shapes])
    height = np.sin(np.radians(cells.latitude_high_deg)) - np.sin(np.radians(cells.latitude_low_deg))
    solid_angles = height * np.radians(cells.longitude_high_deg - cells.longitude_low_deg)
    assert areas == pytest.approx(solid_angles / 2, rel=1e-3)
    assert shapes[0][0].mean() > 0  # right ascension rises leftward


def test_a_loss_equal_to_the_criterion_is_still_blue(tmp_path):
    values = np.full((100, 3), -190.0)
    values[:2, 1], values[:3, 2] = -170, -170
    result = made_up.result(tmp_path / "r.h5", values, grid(1))
    red, _, blue, _ = epfd.plot(result, "loss-map").axes[0].collections[0].get_facecolors().T
    assert (blue > red).tolist() == [True, True, False]


def test_distributions_of_even_levels(tmp_path):
    """Levels spread evenly from -189 to -179: a tenth lie above the threshold, and 2 % above -179.2."""
    result = made_up.result(tmp_path / "r.h5", np.linspace(-189, -179, 6000).reshape(3, 2000).T, grid(1))
    for kind, share, criterion in ("cdf", lambda x: 10 * (x + 189), 98), ("tail", lambda x: 10 * (-179 - x), 2):
        axes = drawn(result, kind).axes[0]
        level, percent = line(axes, "a").get_data()
        assert percent == pytest.approx(share(level), abs=0.03)
        assert (line(axes, "Threshold").get_xdata()[0], line(axes, "Criterion").get_ydata()[0]) == (-180, criterion)
        assert level[percent == criterion] == pytest.approx([-179.2], abs=0.005)
        assert "dB(W/m²)" in axes.get_xlabel()
    assert axes.get_yscale() == "log"
    assert line(axes, "Data loss").get_xydata()[0] == pytest.approx([-180, 10], abs=0.02)
    convergence = line(drawn(result, "convergence").axes[0], "Margin").get_xydata()
    assert convergence[-1] == pytest.approx([2000, -0.8], abs=0.01)


def test_a_cell_counts_silent_trials_and_not_hidden_ones(tmp_path):
    values = np.full((5, 3), -200.0)
    values[:, 1] = -181, np.nan, -np.inf, -179, -185
    figure = drawn(made_up.result(tmp_path / "r.h5", values, grid(1)), "cell")
    level, percent = line(figure.axes[0], "a").get_data()
    assert level[0] < figure.axes[0].get_xlim()[0]
    assert (level[1:].tolist(), percent.tolist()) == ([-185, -185, -181, -179], [25, 25, 50, 75, 100])
    assert "Sky cell 1: azimuth 180°, elevation 45° (4 trials)" in figure.get_suptitle()


def test_shares_are_of_linear_power(tmp_path):
    values = np.stack([np.full((10, 3), -190.0), np.full((10, 3), -190 + 10 * np.log10(30))])
    values[1, 1:] = -np.inf
    power, loss = drawn(made_up.result(tmp_path / "r.h5", values, grid(1), ("a", "b")), "shares").axes
    assert [bar.get_width() for bar in power.patches] == pytest.approx([100, 25, 75], rel=1e-4)
    assert [bar.get_width() for bar in loss.patches] == pytest.approx([10, 0, 10])


def test_names_are_never_formulas(tmp_path):
    names = ("_first", "$\\bad{$")
    result = made_up.result(tmp_path / "r.h5", cases.noise(2, 5, 3), grid(1), names, {"name": "$\\worse{$"})
    for kind in "cdf", "convergence", "shares":
        assert set(names) <= set(texts(drawn(result, kind)))
    assert drawn(result, "loss-map", system=names[1], title="").get_suptitle() == ""


def test_a_sweep_of_one_key(tmp_path):
    folder = cases.sweep(tmp_path / "s", {EIRP: [-80, -90, -85, -70]}, lambda eirp: eirp - 95, unfinished=[2])
    loss = drawn(folder, "sweep").axes[0]
    np.testing.assert_allclose(line(loss, "Data loss").get_data(), [[-90, -85, -80, -70], [0, np.nan, 100, 100]])
    assert line(loss, "Criterion").get_ydata()[0] == 2
    axes = drawn(folder, "sweep", y="margin_db").axes[0]
    np.testing.assert_allclose(line(axes, "Margin").get_data(), [[-90, -85, -80, -70], [5, np.nan, -5, -15]])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("EIRP of each satellite (dBW)", "Margin (dB)")
    low, high = epfd.open_result(folder / "point-1.h5").summary()["margin_interval_db"]
    assert axes.collections[0].get_segments()[0].tolist() == [[-90, low], [-90, high]]


def test_a_sweep_of_three_keys(tmp_path):
    vary = {"station.name": ["$\\bad{$", "b"], EIRP: [-90, -85, -80], "simulation.seed": [1, 2]}
    folder = cases.sweep(tmp_path / "s", vary, lambda name, eirp, seed: eirp - 95 - 20 * (name == "b") - seed)
    _, second = drawn(folder, "sweep", y="margin_db").axes
    assert second.get_title() == "Station: b"
    assert line(second, "2").get_ydata() == pytest.approx([27, 22, 17])
    first, _ = drawn(folder, "sweep", key="name").axes
    assert [label.get_text() for label in first.get_xticklabels()] == ["$\\bad{$", "b"]
    assert line(first, "-80").get_ydata() == pytest.approx([-4, 16])


def test_a_sweep_of_several_systems_and_unlimited_margins(tmp_path):
    vary = {"sky.rings": [1, 10, 100]}
    folder = cases.sweep(tmp_path / "s", vary, lambda rings: -185 if rings > 1 else -np.inf, names=("a", "b"))
    figure = drawn(folder, "sweep")
    assert {"a", "b", "All together", "unlimited"} <= set(texts(figure))
    assert figure.axes[0].get_xscale() == "log"
    assert line(drawn(folder, "sweep", system="b").axes[0], "Margin of system b").get_ydata() == pytest.approx(
        [np.inf, 5, 5]
    )
    for options in {"system": "c"}, {"key": "seed"}:
        with pytest.raises(epfd.InputError, match=repr(*options.values())):
            epfd.plot(folder, "sweep", **options)


def test_no_pyplot_and_no_changed_setting(tmp_path):
    cases.RESULTS["one trial"](tmp_path / "r.h5")
    script = (
        "import sys, matplotlib, epfd; before = matplotlib.rcParams.copy(); epfd.write_report('r.h5', 'r.html');"
        "assert dict.__eq__(before, matplotlib.rcParams) and 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_saving_settings_do_not_reach_the_page(tmp_path):
    result = cases.RESULTS["one trial"](tmp_path / "r.h5")
    with matplotlib.rc_context({"savefig.bbox": "tight", "savefig.dpi": 50}):
        cropped = epfd.write_report(result, tmp_path / "a.html")
    assert cropped.read_bytes() == epfd.write_report(result, tmp_path / "b.html").read_bytes()
