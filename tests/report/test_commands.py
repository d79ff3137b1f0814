"""``epfd report`` and ``epfd plot``, and the page as text."""

import html
import re
import shlex
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

import epfd
import made_up
import report_cases as cases
from epfd.cli.app import main
from epfd.scenario.keys import leaves
from epfd.sky.cells import grid, listed


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    """In a folder with the result r.h5."""
    monkeypatch.chdir(tmp_path)
    cases.RESULTS["one trial"](tmp_path / "r.h5")

    def run(arguments):
        monkeypatch.setattr("sys.argv", ["epfd", *shlex.split(arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, "".join(capsys.readouterr())

    return run


def words_of(source, tmp_path):
    page = epfd.write_report(source, tmp_path / "words.html").read_text(encoding="utf-8")
    body = re.sub(r"<script.*", "", page[page.index("<body>") :], flags=re.S)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_the_formats_are_valid(run):
    for name in "a.png", "a.PDF", "a.svg":
        assert run(f"plot r.h5 loss-map -o {name} --dpi 50") == (0, f"Wrote {name}\n")
    with Image.open("a.png") as image:
        image.verify()
    assert re.fullmatch(rb"%PDF.*startxref\n\d+\n%%EOF\n", Path("a.PDF").read_bytes(), re.S)
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize(
    "command", ["plot r.h5 cdf -o a.png", "plot r.h5 cdf -o a.pdf", "plot r.h5 cdf -o a.svg", "report r.h5 -o a.html"]
)
def test_only_an_unedited_output_is_replaced_unasked(run, command):
    path = Path(command.split()[-1])
    assert run(command)[0] == 0
    first = path.read_bytes()
    assert (run(command)[0], path.read_bytes()) == (0, first)
    for theirs in b"mine", first + b"an edit":
        path.write_bytes(theirs)
        status, message = run(command)
        assert (status, path.read_bytes()) == (2, theirs)
        assert "--force" in message
    assert (run(f"{command} --force")[0], path.read_bytes()) == (0, first)
    assert {each.name for each in Path().iterdir()} == {"r.h5", path.name}


def test_the_input_is_never_replaced(run):
    content = Path("r.h5").read_bytes()
    try:
        Path("r.html").symlink_to("r.h5")
    except OSError:  # Windows lets only some users make one
        Path("r.html").hardlink_to("r.h5")
    Path("same.png").hardlink_to("r.h5")
    for command in "report r.h5", "report r.h5 -o r.h5", "report r.html", "plot r.h5 cdf -o same.png":
        status, message = run(f"{command} --force")
        assert (status, Path("r.h5").read_bytes()) == (2, content)
        assert "is the input" in message


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("plot r.h5 loss -o a.png", "did you mean loss-map"),
        ("plot r.h5 cdf -o a.jpg", ".png, .pdf or .svg"),
        ("plot r.h5 cdf -o nowhere/a.png", "no folder nowhere"),
        ("plot r.h5 cell --cell 23 -o a.png", "from 0 to 22"),
        ("plot r.h5 cell --cell -1 -o a.png", "from 0 to 22"),
        ("plot r.h5 cdf --cell 1 -o a.png", "only to the kind cell"),
        ("plot r.h5 cdf --system b -o a.png", "give one of a"),
        ("plot r.h5 rings -o a.png", "worst-case"),
        ("plot r.h5 sweep -o a.png", "epfd sweep"),
        ("report r.h5 -o a.pdf", ".html or .htm"),
        ("report missing.h5", "cannot be read"),
        ("report .", "not a sweep"),
    ],
)
def test_bad_input(run, arguments, message):
    status, said = run(arguments)
    assert (status, [each.name for each in Path().iterdir()]) == (2, ["r.h5"])
    assert message in said


def test_the_verdict_comes_first_and_nothing_is_left_out(tmp_path):
    values = np.linspace(-189, -179, 6000).reshape(2000, 3)
    result = made_up.result(tmp_path / "r.h5", values, grid(1), overrides={"name": "Study", "simulation.seed": 4711})
    words = words_of(result, tmp_path)
    assert "Study fail 10.00 % data loss against 2 % allowed, margin −0.80 dB" in words[:160]
    low, high = result.summary()["margin_interval_db"]
    assert f"Margin −0.80 dB 95 % interval: −{-low:.2f} to −{-high:.2f} dB" in words
    for expected in (
        "EIRP of −90.8 dBW in 27 MHz",
        "Sky over the criterion 100.0 %",
        "a warning",
        "seed 4711",
        "free space",
        f"numpy {np.__version__}",
    ):
        assert expected in words
    for key, value in leaves(result.scenario.model_dump(exclude_none=True, exclude={"name"})):
        assert key[-1] in words or value == ()
    assert str(tmp_path) not in words


def test_the_system_that_fails_is_named(tmp_path):
    values = np.full((2, 1000, 3), -200.0)
    values[1, :35] = -170  # 3.5 %: too much for one system, not for all together
    words = words_of(made_up.result(tmp_path / "r.h5", values, grid(1), ("a", "b")), tmp_path)
    assert "fail System b: 3.50 % data loss against 2 % allowed" in words
    assert re.search(r"All together 5 3.50 .*? pass a 2 0.00 .*? pass b 2 3.50 .*? fail", words)


def test_a_list_has_a_row_for_each_direction(tmp_path):
    values = np.tile([-185, np.nan, -np.inf, -190], (10, 1))
    values[:3, 3] = -178
    words = words_of(
        made_up.result(tmp_path / "r.h5", values, listed(cases.DIRECTIONS), overrides=cases.LIST), tmp_path
    )
    for row in (  # the intervals are Clopper and Pearson's for 0 and for 3 of 10
        "0 azimuth 0°, elevation 45° 10 0.00 0.00 to 30.85 +5.00",
        "1 azimuth 290°, elevation 14° 0 – – –",
        "elevation 30° 10 0.00 0.00 to 30.85 unlimited",
        "3 azimuth 90°, elevation 80° 10 30.00 6.67 to 65.25 −2.00",
    ):
        assert row in words


def test_a_sweep_with_failed_and_lost_points(run, tmp_path):
    folder = cases.sweep(tmp_path / "s", {"station.preset": list("abcde")}, lambda _: -185, unfinished=[0, 1])
    (folder / "point-4.h5").unlink()
    assert run("report s") == (0, f"Wrote {folder / 'sweep.html'}\n")
    assert run("plot s/sweep.csv sweep -o a.png")[0] == 0
    assert "is a sweep" in run("plot s cdf -o a.png")[1]
    words = words_of(folder, tmp_path)
    for expected in (
        "no result for 2 points",
        "Point 1: the run failed: the disk is full",
        "a warning (at station.preset = c, d, e)",
        "point-4.h5 could not be read",
        "From point 3 to point 4 station.height_m 102.0 -> 103.0",
    ):
        assert expected in words


def test_a_sweep_with_no_finished_point(tmp_path):
    folder = cases.sweep(tmp_path / "s", {"sky.rings": [1, 2]}, None, unfinished=[0, 1])
    assert "met at 0 of 2 points" in words_of(folder, tmp_path)


def test_a_thousand_trials_stay_under_5_mb(tmp_path):
    result = made_up.result(tmp_path / "r.h5", cases.noise(1000, 2334), grid(30))
    assert epfd.write_report(result, tmp_path / "r.html").stat().st_size < 5e6
