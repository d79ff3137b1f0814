"""The page in Chromium. ``open_report`` also holds every test here to no request and no console message."""

import io

import numpy as np
import pytest
from PIL import Image

import made_up
import report_cases as cases
from epfd.sky.cells import grid, listed


def click_darkest(page):
    """Click the middle of the darkest brown on the loss map, found from the screen alone."""
    shown = page.locator(".maps:visible .map").first
    pixels = np.asarray(Image.open(io.BytesIO(shown.screenshot())).convert("RGB"), dtype=int)
    red, green, blue = np.moveaxis(pixels[:, : int(0.83 * pixels.shape[1])], 2, 0)  # without the colour bar
    rows, columns = np.nonzero((red < 170) & (red > green + 30) & (green > blue + 15))
    assert 0 < len(rows) < red.size / 20
    shown.click(position={"x": columns.mean() + 0.5, "y": rows.mean() + 0.5})


def drawn_cdf(page):
    """The curve as levels and percentages, read off its own axes."""
    labels = page.eval_on_selector_all(
        "#cell-cdf text", "all => all.map((t) => [t.textContent, +t.getAttribute('x'), +t.getAttribute('y')])"
    )
    across = [(x, -float(text[1:])) for text, x, _ in labels if text.startswith("−")]
    up = [(y - 5, float(text)) for text, _, y in labels if text.isdigit()]  # a label's baseline is 5 below its line
    points = np.array([point.split(",") for point in page.get_attribute("#cell-curve", "points").split()], float)
    return [np.polyval(np.polyfit(*np.transpose(axis), 1), points[:, k]) for k, axis in enumerate((across, up))]


@pytest.mark.parametrize(
    ("cells", "overrides", "hot", "place"),
    [
        (grid(30), {}, 576, "Azimuth 288° to 291°, elevation 12° to 15°"),
        (grid(30), {}, 2332, "Azimuth 120° to 240°, elevation 87° to 90°"),
        (grid(90), {}, 50, "Azimuth 50° to 51°, elevation 0° to 1°"),
        (grid(3, "equatorial"), cases.EQUATORIAL, 13, "Right ascension 60° to 90°, declination −30° to 0°"),
        (grid(3, "equatorial"), cases.EQUATORIAL, 41, "Right ascension 270° to 315°, declination 30° to 60°"),
        (listed(cases.DIRECTIONS), cases.LIST, 2, "Azimuth 190°, elevation 30°"),
        (
            listed(cases.DIRECTIONS, "equatorial"),
            cases.LIST | cases.EQUATORIAL,
            1,
            "Right ascension 290°, declination 14°",
        ),
    ],
)
def test_a_click_shows_that_very_cell(open_report, tmp_path, cells, overrides, hot, place):
    values = cases.ramps(100, len(cells))
    values[:, hot] = np.linspace(-182.02, -172.12, 100)  # 0.1 dB apart, and 79 of them above the threshold
    page = open_report(made_up.result(tmp_path / "r.h5", values, cells, overrides=overrides))
    page.fill("#cell-index", "0")
    assert page.inner_text("#cell-loss") == "0.00 % (0 of 100 trials)"
    assert drawn_cdf(page)[0][[0, -1]] == pytest.approx([-200, -190], abs=0.01)

    click_darkest(page)
    assert (page.input_value("#cell-index"), page.inner_text("#cell-place")) == (str(hot), place)
    assert page.inner_text("#cell-loss") == "79.00 % (79 of 100 trials)"
    assert page.inner_text("#cell-level").startswith("−172.32 ")
    level, percent = drawn_cdf(page)
    assert len(level) > 30
    assert level == pytest.approx(-182.02 + 0.1 * np.maximum(np.ceil(percent - 0.01) - 1, 0), abs=0.01)


def test_the_level_map_takes_clicks_and_its_corner_does_not(open_report, tmp_path):
    page = open_report(made_up.result(tmp_path / "r.h5", cases.ramps(10, 3), grid(1)))
    level_map = page.locator(".map").nth(1)
    box = level_map.bounding_box()
    level_map.click(position={"x": 0.4 * box["width"], "y": 0.7 * box["height"]})
    assert page.inner_text("#cell-place") == "Azimuth 120° to 240°, elevation 0° to 90°"
    level_map.click(position={"x": 3, "y": 3})
    page.fill("#cell-index", "99")
    page.keyboard.press("Tab")
    assert page.input_value("#cell-index") == "1"


def test_each_system_has_its_own_maps_and_cells(open_report, tmp_path):
    values = np.full((2, 10, len(grid(3))), -200.0)
    values[0, :, 3], values[1, :8, 9] = -170, -175
    page = open_report(made_up.result(tmp_path / "r.h5", values, grid(3), ("a", "b")))
    assert page.inner_text("#cell-level-name") == "95 % level"
    for name, cell, loss in ("b", "9", "80.00 %"), ("a", "3", "100.00 %"):
        page.select_option("#subject", label=name)
        page.fill("#cell-index", "20")
        click_darkest(page)
        assert (page.input_value("#cell-index"), page.inner_text("#cell-level-name")) == (cell, "98 % level")
        assert page.inner_text("#cell-loss").startswith(loss)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("partial", ["Partial result"]),
        ("masked", ["Not observable in any trial"]),
        ("worst-case", ["in 1 of 2 rings", "the margin in the worst direction is 0 dB", "also while it lies below"]),
        ("nothing visible", ["No power in any trial", "received no power at all", "Where nothing was lost"]),
        ("nothing visible so far", ["No power in any trial", "run 183 trials or more"]),
        ("nothing observable", ["nothing to judge"]),
        ("one trial", ["0 of 1 trial)"]),
    ],
)
def test_odd_results(open_report, tmp_path, case, words):
    result = cases.RESULTS[case](tmp_path / "r.h5")
    page = open_report(result)
    for cell in len(result.cells) - 2, len(result.cells) - 1, 0:
        page.fill("#cell-index", str(cell))
        assert "NaN" not in page.inner_html("#cell")
    text = page.inner_text("body")
    assert [each for each in words if each not in text] == []
    assert not {"None", "nan", "inf", "undefined"} & set(text.split())


def test_markup_stays_text(open_report, tmp_path):
    name = f"</title></script>{cases.MARKUP}"
    named = {"name": name, "description": name, "station.name": name}
    page = open_report(made_up.result(tmp_path / "r.h5", cases.noise(2, 5, 3), grid(1), ("<!--", cases.MARKUP), named))
    assert page.title() == page.inner_text("h1") == page.inner_text(".description") == name
    assert page.locator("#subject option").all_inner_texts() == ["All together", "<!--", cases.MARKUP]
    assert page.locator("[onerror]").count() == 0
    assert page.locator("#cell-curve").count() == 1


def test_a_sweep(open_report, tmp_path):
    vary = {"station.name": ["x", cases.MARKUP], f"systems.{cases.MARKUP}.emission.eirp_dbw": [-90, -80]}
    page = open_report(cases.sweep(tmp_path / "s", vary, lambda _, eirp: eirp - 95, unfinished=[3]))
    rows = [row.split("\t") for row in page.locator("#points tbody tr").all_inner_texts()]
    assert [[row[0], row[-1].upper(), *row[1:3]] for row in rows] == [
        ["1", "PASS", "x", "-90"],
        ["2", "FAIL", "x", "-80"],
        ["3", "PASS", cases.MARKUP, "-90"],
        ["4", "UNFINISHED", cases.MARKUP, "-80"],
    ]
    assert "met at 2 of 4 points" in page.inner_text("#verdict")
    assert page.locator("[onerror]").count() == 0
