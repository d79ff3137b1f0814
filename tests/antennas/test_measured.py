"""Patterns from CSV and MSI/Planet files."""

import contextlib
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from epfd import InputError, pattern
from epfd.antennas.base import RoundPattern
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.antennas.measured.data import OffAxis
from epfd.antennas.measured.plausibility import mean_dbi
from epfd.antennas.registry import Antenna

ONE_ANGLE = "angle_deg,gain_dbi\n0,30\n2,20\n4,10\n10,-5.5\n180,-10\n"
GRID_ROWS = [
    f"{azimuth},{elevation},{gain}\n"
    for azimuth, gains in ((0, (-20, 10, -10)), (90, (-20, 0, -10)), (180, (-20, -16, -10)), (270, (-20, -4, -10)))
    for elevation, gain in zip((-90, 0, 90), gains, strict=True)
]
TWO_ANGLES = "azimuth_deg,elevation_deg,gain_dbi\n" + "".join(GRID_ROWS)
MSI = """NAME A panel tilted down by 10 degrees
FREQUENCY 900
GAIN 12 dBd
HORIZONTAL 4
0 0
90 10
180 26
270 14
VERTICAL 7
0 6
10 0
90 30
170 26
180 22
270 40
350 16
"""


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", frequency_mhz=900):
        (tmp_path / "antenna.txt").write_bytes(text.encode(encoding))
        return pattern("table", frequency_mhz, file=tmp_path / "antenna.txt")

    return load


def test_one_angle(load):
    antenna = load(ONE_ANGLE)
    assert isinstance(antenna, RoundPattern)
    assert antenna.gain_dbi([0, 1, 7, 95, 180]) == pytest.approx([30, 25, 2.25, -7.75, -10])
    assert (antenna.gmax_dbi, antenna.beamwidth_deg, antenna.breaks_deg) == (30, pytest.approx(1.2), (4, 10))


def test_a_peak_off_the_axis(load):
    antenna = load("0,0\n50,10\n60,-20\n180,-20")
    assert (antenna.gmax_dbi, antenna.beamwidth_deg) == (10, pytest.approx(15 + 1))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (ONE_ANGLE.replace("\n", "\r\n"), "utf-16"),
        ("Our dish\n\nAngle (°);Gain (dBi)\n0;30\n2;20\n4;10\n10;-5,5\n180;-10", "cp1252"),
        ("180 -10\n10 -5.5\n4 10\n2 20\n0 30", "utf-8-sig"),
        ("gain_dbi,angle_deg\n30,0\n20,2\n10,4\n-5.5,10\n-10,180", "utf-8"),
    ],
)
def test_one_angle_as_people_save_it(load, text, encoding):
    assert load(text, encoding).gain_dbi([1, 7, 95]) == pytest.approx([25, 2.25, -7.75])


@pytest.mark.parametrize("text", [TWO_ANGLES, "".join(reversed(GRID_ROWS)), TWO_ANGLES.replace("270,", "-90,")])
def test_two_angles(load, text):
    antenna = load(text)
    gains = antenna.gain_dbi([0, 45, -45, 180, -180, 0, 45, 33], [0, 0, 0, 0, 0, 45, -45, 90])
    assert gains == pytest.approx([10, 5, 3, -16, -16, 0, -7.5, -10])
    assert (antenna.gmax_dbi, antenna.beamwidth_deg) == pytest.approx((10, 9 + 13.5))


def test_msi_counts_down_and_clockwise_and_in_dbd(load):
    antenna = load(MSI)
    assert (antenna.gmax_dbi, antenna.warnings) == (14.15, ())
    assert 14.15 - antenna.gain_dbi(0, [-10, 0, 10, -90, 90, -5]) == pytest.approx([0, 6, 16, 30, 40, 3])
    assert 14.15 - antenna.gain_dbi(180, [-10, 0, -90, 90]) == pytest.approx([26, 22, 30, 40])
    assert 14.15 - antenna.gain_dbi([90, -90, 45, 180], -10) == pytest.approx([10, 14, 5, 26])
    assert 14.15 - antenna.gain_dbi([0, 70, -120], 90) == pytest.approx([40] * 3)
    assert antenna.beamwidth_deg == pytest.approx(5 + 8)


def test_msi_units_and_frequency(load):
    assert load(MSI.replace("12 dBd", "12,5dBi").lower()).gmax_dbi == 12.5
    bare = load(MSI.replace(" dBd", ""))
    assert bare.gmax_dbi == 14.15
    assert "taken as dBd" in bare.warnings[0]
    assert "is for 900 MHz" in load(MSI, frequency_mhz=1800).warnings[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *(
            ("GAIN 12 dBd", line)
            for line in (
                "GAIN (dBd) 12", "Gain: +12,0 [dBd]", "GAIN=14.15dBi", "GAIN_DBI\t14.15", "GAIN 12 dBd (14.15 dBi)",
                "GAIN 14.15\nGAIN_UNIT dBi", "GAIN 14.15 dBi # typical", "GAIN,14.15,dBi,",
            )
        ),
        *(("FREQUENCY 900", f"FREQUENCY {text}") for text in ("790 - 960 MHz", "0.9GHz", "(GHz) 0,9", "1800/900")),
        *(("HORIZONTAL 4", line) for line in ("HORIZONTAL", "Horizontal: 4 points", "HORIZONTAL\t4.0")),
        ("NAME", "HORIZONTAL BEAMWIDTH 65\nNAME"),
        *(("90 10", row) for row in ("90,10", "90;10,0", "90.0\t10.00 ! side", "COMMENT east\n90, 10")),
        ("270 14", "270 14\n360 0"),
        ("90 10\n180 26\n270 14", "90 -10\n180 -26\n270 -14"),
    ],
)  # fmt: skip
def test_msi_as_vendors_write_it(load, old, new):
    antenna = load(MSI.replace(old, new))
    assert antenna.warnings == ()
    assert antenna.gain_dbi([0, 90, -90], -10) == pytest.approx([14.15, 4.15, 0.15])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (MSI.replace("900", "UHF"), "line 2: 'FREQUENCY UHF' is not understood"),
        (MSI.replace("900", "700/1800"), "is for 700 and 1800 MHz"),
        (MSI.replace("900", "2.4-2.5 GHz"), "is for 2400 to 2500 MHz"),
        ("0,0\n2,-10\n10,-35\n180,-40", "relative to the peak"),
        ("0,0\n2,10\n10,35\n180,40", "attenuations"),
        ("0,1\n2,0.1\n10,0.001\n180,0.0001", "power ratios"),
        ("0,-20\n180,-20", "is -20.0 dBi"),
        ("".join(f"{az},{el},{-40 * (el != 0)}\n" for az in (0, 180) for el in (-90, -1, 0, 1, 90)), "relative"),
    ],
)
def test_what_a_table_looks_like(load, text, warning):
    (found,) = load(text).warnings
    assert warning in found


def test_the_mean_gain_equals_a_plain_sum():
    data = OffAxis(angle_deg=[0, 0.3, 0.6, 1, 3, 10, 34, 80, 180], gain_dbi=[51, 48, 39, 29, 17, 4, -12, -12, -12])
    angles = (np.arange(180_000) + 0.5) / 1000
    mean = np.average(10 ** (np.interp(angles, data.angle_deg, data.gain_dbi) / 10), weights=np.sin(np.radians(angles)))
    assert mean_dbi(data, np.array(data.gain_dbi)) == pytest.approx(10 * np.log10(mean), abs=1e-4)


@pytest.mark.parametrize("text", [ONE_ANGLE, TWO_ANGLES, MSI, MSI.replace("GAIN 12 dBd", "")])
def test_gmax_moves_every_gain(tmp_path, load, text):
    plain = load(MSI if "HORIZONTAL" in text else text)
    (tmp_path / "a.txt").write_text(text)
    moved = pattern("table", 900, file=tmp_path / "a.txt", gmax_dbi=plain.gmax_dbi - 2)
    assert gain_toward_dbi(moved, [0, 3, 170], 5) == pytest.approx(gain_toward_dbi(plain, [0, 3, 170], 5) - 2)


def test_units_and_steps_in_a_table(load):
    antenna = load("# theta (rad)  gain (dBd)\n0 10\n0.5 10\n0.5 -10\n3.1416 -10\n")
    assert antenna.gain_dbi([28.6, 28.7, 180]) == pytest.approx([12.15, -7.85, -7.85])


def test_a_manufacturers_msi_file():
    path = Path(__file__).parents[3] / "shared" / "data" / "antenna_sinclair_sv460_920mhz.msi"
    if not path.exists():
        pytest.skip("the file is not distributed")
    horizontal, vertical = np.loadtxt(path, skiprows=10, max_rows=360), np.loadtxt(path, skiprows=371)
    antenna = pattern("table", 920, file=str(path))
    assert antenna.gain_dbi(horizontal[:, 0], 0) == pytest.approx(17.15 - horizontal[:, 1])
    down = np.arange(-90, 91)
    assert antenna.gain_dbi(0, -down) == pytest.approx(17.15 - vertical[down, 1])


@pytest.mark.parametrize("text", [ONE_ANGLE, TWO_ANGLES, MSI])
def test_a_dump_needs_no_file(tmp_path, text):
    (tmp_path / "a.txt").write_text(text)
    adapter = TypeAdapter(Antenna)
    antenna = adapter.validate_python({"model": "table", "file": "a.txt"}, context={"folder": tmp_path})
    (tmp_path / "a.txt").unlink()
    assert adapter.validate_json(antenna.model_dump_json()) == antenna
    assert adapter.validate_python(antenna.model_dump()) == antenna


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: the file is empty"),
        ("x,y\n0,1\n180,2", "line 1: expected a header that names angle_deg"),
        (ONE_ANGLE.replace("180,", "90,"), "line 6: angle_deg runs from 0 to 90; it must run from 0 to 180"),
        (ONE_ANGLE.replace("0,30", "1,30"), "line 2: angle_deg runs from 1 to 180"),
        (ONE_ANGLE.replace("10,-5.5", "2,10"), "line 5: angle_deg 2 already has 20"),
        (ONE_ANGLE.replace("2,20", "2,high"), "line 3: gain_dbi is 'high'"),
        (ONE_ANGLE.replace("2,20", "2,nan"), "line 3: gain_dbi is 'nan'"),
        (ONE_ANGLE.replace("0,30", "0,1000"), "line 2: gain_dbi must be from -400 to 150"),
        (TWO_ANGLES + "90,0,1\n", "line 14: azimuth 90 at elevation 0 is given twice"),
        (TWO_ANGLES.replace("90,0,0\n", ""), "line 5: no row has azimuth 90 at elevation 0"),
        (TWO_ANGLES.replace(",90,", ",80,"), "line 4: elevation_deg runs from -90 to 80"),
        (TWO_ANGLES.replace("270,", "200,"), "line 11: azimuth_deg runs from 0 to 200; it must go once round"),
        (MSI.replace("GAIN 12 dBd\n", ""), "has no GAIN line"),
        (MSI.replace("12 dBd", "12 dB"), "line 3: expected a gain"),
        (MSI.split("VERTICAL")[0], "has no VERTICAL line"),
        (MSI.replace("350 16\n", ""), "line 9: 'VERTICAL 7' is followed by 6 rows"),
        (MSI.replace("90 10", "90 -10"), "line 6: the attenuation must be from -0.5"),
        (MSI.replace("90 10", "90"), "line 6: expected an angle and an attenuation"),
        (MSI.replace("270 14", "190 14"), "line 8: the angle runs from 0 to 190"),
        (MSI.replace("12 dBd", "12 dBd 12 dBi"), "line 3: expected a gain"),
        ("0,30\n3.1416,-10", "look like radians"),
        ("angle,relative gain (dB)\n0,0\n180,-1", "give the peak gain as gmax_dbi"),
        ("theta,phi,gain\n0,0,9\n0,90,8\n180,0,-9\n180,90,-8", "several curves"),
        (MSI + MSI, "line 19: a second GAIN line"),
    ],
)
def test_bad_tables(load, text, message):
    with pytest.raises(InputError, match=r"antenna\.txt.*" + re.escape(message)):
        load(text)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({}, "file is missing"),
        ({"file": "nowhere.csv"}, "nowhere.csv"),
        ({"file": 3}, "the name of a file"),
        ({"file": "a.csv", "data": {}}, "not both"),
        ({"data": {"angle_deg": [0, 90], "gain_dbi": [1, 2]}}, "must run from 0 to 180"),
        ({"data": {"angle_deg": [0, 180], "gain_dbi": [1]}}, "1 values for 2 angles"),
    ],
)
def test_bad_keys(parameters, message):
    with pytest.raises(InputError, match=message):
        pattern("table", 900, **parameters)


@settings(derandomize=True, deadline=None, max_examples=200, database=None)
@given(
    st.sampled_from([ONE_ANGLE, TWO_ANGLES, MSI]),
    st.floats(0, 1),
    st.integers(0, 12),
    st.text("09-.,e \nA", max_size=4),
)
def test_a_damaged_file_gives_a_pattern_or_a_message(tmp_path_factory, text, place, length, insert):
    start, path = int(place * len(text)), tmp_path_factory.getbasetemp() / "damaged.txt"
    path.write_text(text[:start] + insert + text[start + length :])
    with contextlib.suppress(InputError):
        antenna = pattern("table", 900, file=path)
        assert np.isfinite([antenna.gmax_dbi, antenna.beamwidth_deg]).all()
