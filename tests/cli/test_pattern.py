"""``epfd pattern``."""

import json
import shlex

import pytest

from epfd.cli.app import main

DISH = "ra1631 --frequency-mhz 1413.5 --set gmax_dbi=63"
SECTOR = "f1336-sector --frequency-mhz 2000 --set gmax_dbi=20 --set azimuth_beamwidth_deg=62"


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    def run(arguments):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.argv", ["epfd", "pattern", *shlex.split(arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "gmax_dbi", "gain_dbi"),
    [
        (f"{DISH} --angles 0,1,80,180", 63, [63, 29, -7, -12]),
        (f"{DISH} --angles 0,80,0,-100 --elevations 1,0,10,0", 63, [29, -7, 4, -7]),
        (DISH, 63, []),
        (f"{SECTOR} --angles 0,-31,0 --elevations 0,0,-2.5", 20, [20, 17, 17]),
        (f"{SECTOR} --angles -31,0", 20, [17, 20]),
        (f"{SECTOR} --angles 0,0 --elevations 2.5", 20, [17, 17]),
        (
            "s1528 --frequency-mhz 12000 --set section=1.3 --set gmax_dbi=35 --set beamwidth_deg=4 --set orbit=leo "
            "--angles 2",
            35,
            [32],
        ),
    ],
)
def test_json(run, arguments, gmax_dbi, gain_dbi):
    status, out, _ = run(f"{arguments} --json")
    document = json.loads(out)
    assert (status, document["gmax_dbi"], document["gain_dbi"]) == (0, gmax_dbi, pytest.approx(gain_dbi))


def test_table_and_warning(run):
    status, out, err = run("ra1631 --frequency-mhz 74 --set diameter_m=100 --angles 100")
    assert status == 0
    assert out.split()[-4:] == ["angle_deg", "gain_dbi", "100", "-7.00"]
    assert err.startswith("warning: RA.1631")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (f"{DISH} --angles 1,x", "--angles takes degrees"),
        (f"{DISH} --angles nan", "--angles takes degrees"),
        (f"{DISH} --angles 181", "at most 180"),
        (f"{DISH} --set frequency_mhz=3", "unknown parameter 'frequency_mhz'"),
        (f"{DISH} --set model=s1428", "unknown parameter 'model'"),
        (f"{SECTOR} --angles 1,2,3 --elevations 1,2", "2 --elevations for 3 --angles"),
        (f"{SECTOR} --angles 1 --elevations 95", "from -90 to 90"),
        (f"{DISH} --plot a.jpg", ".png, .pdf or .svg"),
        (f"{DISH} --plot nowhere/a.png", "there is no folder nowhere"),
    ],
)
def test_bad_input(run, arguments, message):
    status, out, err = run(arguments)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [(DISH, "a.svg", b"<?xml"), (SECTOR, "a.png", b"\x89PNG"), ("isotropic --frequency-mhz 1", "a.PDF", b"%PDF")],
)
def test_plot_overwrites_only_when_forced(run, tmp_path, arguments, name, start):
    (tmp_path / name).write_text("mine")
    status, _, err = run(f"{arguments} --plot {name}")
    assert (status, (tmp_path / name).read_text()) == (2, "mine")
    assert "--force" in err
    assert run(f"{arguments} --plot {name} --force")[0] == 0
    assert (tmp_path / name).read_bytes().startswith(start)
