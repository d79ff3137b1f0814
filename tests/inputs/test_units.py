"""A unit or a bandwidth that a table states is converted, or refused by name, wherever it stands."""

import pytest

from epfd.errors import InputError
from epfd.inputs.tables import parse_table
from epfd.inputs.warnings import collected_warnings
from epfd.scenario.tables.pair_columns import EIRP, ELEVATION, OFF_NADIR, OFFSET, PFD

ROWS = "0,-150\n90,-140\n"


def parse(text, columns=(ELEVATION, PFD), bandwidth=True):
    return parse_table(text, "mask.csv", {column.name: column.spellings for column in columns}, bandwidth=bandwidth)


def read(text):
    """The change of the values in dB, and the bandwidth."""
    table = parse(text)
    assert table.numbers("elevation_deg").tolist() == [0, 90]
    low, high = table.numbers("pfd_dbw_m2")
    assert high - low == 10
    return low + 150, table.bandwidth_khz


UNITS = [
    ("dB(W/m²)", 0, None),
    ("dBW/m^2", 0, None),
    ("dB W m-2", 0, None),
    ("dB(W/(m² · 4 kHz))", 0, 4),
    ("dB(W/(m2.4kHz))", 0, 4),
    ("dBW/m2/40kHz", 0, 40),
    ("dBW/m2/MHz", 0, 1000),
    ("dB(W/m²) in 1 MHz", 0, 1000),
    ("dBW/m2 in 27 MHz", 0, 27_000),
    ("dBW/m2 per 0.5 MHz", 0, 500),
    ("dBW m⁻² Hz⁻¹", 0, 0.001),
    ("dBm/m2", -30, None),
    ("dB(mW/m²) per 100 kHz", -30, 100),
    ("dBm/cm2", 10, None),
]
PLACES = [
    "Elevation (deg),pfd ({0})\n0,-150\n90,-140\n",
    "# el,PFD [{0}]\n0,-150\n90,-140\n",
    "# el,pfd {0}\n0 -150\n90 -140\n",
    "# pfd ({0})  el (deg)\n-150,0\n-140,90\n",
    "Elevation angle (°) pfd in {0}\n0 -150\n90 -140\n",
    "el,pfd\ndeg,{0}\n0,-150\n90,-140\n",
    "el,pfd\n# deg,{0}\n0,-150\n90,-140\n",
    "el,pfd,unit\n0,-150,{0}\n90,-140,{0}\n",
    "The mask is in {0}\nel,pfd\n0,-150\n90,-140\n",
    "% pfd in {0} against elevation\n0,-150\n90,-140\n",
    "el,pfd # {0}\n0,-150\n90,-140\n",
    "0,-150 # {0}\n90,-140\n",
    "el,pfd\n0,-150\n90,-140\n# Units: {0}\n",
]


@pytest.mark.parametrize("place", PLACES)
def test_every_unit_in_every_place(place):
    assert [read(place.format(unit)) for unit, _, _ in UNITS] == [(db, khz) for _, db, khz in UNITS]


@pytest.mark.parametrize(
    ("top", "bandwidth_khz"),
    [
        ("el,pfd_dbw_m2_4khz", 4),
        ("el,pfd_dbw_m2_hz", 0.001),
        ("el,pfd_per_mhz", 1000),
        ("el,pfd/40kHz", 40),
        ("# Reference bandwidth: 40 kHz", 40),
        ("# bandwidth_khz = 4", 4),
        ("Reference bandwidth (MHz),1\nel,pfd", 1000),
        ("# RBW 100 kHz\nel,pfd_dbw_m2", 100),
        ("# a 4 kHz reference bandwidth", 4),
        ("# in any 4 kHz band", 4),
        ("# measured at 1413 MHz, in the 1400-1427 MHz band", None),
        ("# from an EIRP of -30 dBW", None),
        ("# converted from 4 kHz\nel,pfd per MHz", 1000),
        ("# elevation mask", None),
        ("# linear interpolation between the points", None),
        ('# refbw_khz="40"', 40),
        ("# dBW per square metre per 4 kilohertz", 4),
        ("el,spfd_dbw_m2_hz", 0.001),
    ],
)
def test_bandwidths(top, bandwidth_khz):
    assert read(f"{top}\n{ROWS}") == (0, bandwidth_khz)


@pytest.mark.parametrize(
    ("heading", "cell", "bandwidth_khz"),
    [("Ref. BW (MHz)", "1", 1000), ("rbw_hz", "4000", 4), ("bandwidth", "40 kHz", 40), ("refbw_khz", "4.000e+01", 40)],
)
def test_a_column_of_bandwidths(heading, cell, bandwidth_khz):
    assert read(f"el,pfd,{heading}\n0,-150,{cell}\n90,-140,{cell}\n") == (0, bandwidth_khz)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"el,pfd (Jy)\n{ROWS}", r"line 1: pfd_dbw_m2 is given as '\(Jy\)'"),
        (f"# el,pfd (W/m2)\n{ROWS}", "line 1: .*W/m2"),
        (f"el,pfd_dbw\n{ROWS}", "line 1: .*'dbw'"),
        (f"el,pfd (1413 MHz)\n{ROWS}", "line 1: .*1413 MHz"),
        (f"el,pfd\ndeg,dBµV/m\n{ROWS}", "line 2: .*dBµV/m"),
        (f"# off_nadir_deg,eirp_dbw\n{ROWS}", "line 1: expected a header"),
        (f"# Column 1: pfd\n# Column 2: elevation\n{ROWS}", "line 1: expected a header"),
        (f"el (deg from the zenith),pfd\n{ROWS}", "line 1: .*zenith"),
        (f"# x,y\n{ROWS}", "line 1: expected a header"),
        ("# flux el\n-150 0\n-140 90\n", "line 1: expected a header"),
        (f"# field strength in dBuV/m\n{ROWS}", "line 1: .*dBuV/m"),
        (f"# converted from dBm/m2\n{ROWS}", "line 1: .*no header states the unit"),
        (f"# in dBm/m2\nel,pfd_dbw_m2\n{ROWS}", "line 1: .*another unit than line 2"),
        (f"# per 4 kHz\nel,pfd per MHz\n{ROWS}", "line 1: the bandwidth here is 4 kHz, but line 2 states 1 MHz"),
        (f"# scaled from 4 kHz to 40 kHz\n{ROWS}", "line 1: .*may give the bandwidth"),
        (f"# per 4 000 Hz\n{ROWS}", "line 1: .*may give the bandwidth"),
        (f"# bandwidth: 40\n{ROWS}", "line 1: .*may give the bandwidth"),
        (f"# 4 kHz mask\n{ROWS}", "line 1: .*may give the bandwidth"),
        ("el,pfd,note\n0,-150,per 4 kHz\n90,-140,\n", "line 2: .*may give the bandwidth"),
        ("el,pfd,bandwidth\n0,-150,4\n90,-140,4\n", "line 2: .*not a clear bandwidth"),
        ("el,pfd,bw_hz\n0,-150,4.000\n90,-140,4.000\n", "line 2: .*not a clear bandwidth"),
        ("el;pfd;bw_khz\n0;-150;1.000\n90;-140;1.000\n", "line 2: .*not a clear bandwidth"),
        ("el,pfd,Bandbreite (kHz)\n0,-150,4\n90,-140,4\n", "line 2: .*may give the bandwidth"),
        ("el,pfd,bw_khz\n0,-150,4\n90,-140,40\n", "line 3: the bandwidth here is 40 kHz"),
        ("el,pfd,unit\n0,-150,dBW/m2\n90,-140,dBm/m2\n", "line 3: .*another unit"),
        ("el,pfd\n0,-150\n# el,pfd_per_4khz\n90,-140\n", "line 3: this header states another unit or bandwidth"),
    ],
)
def test_what_cannot_be_converted_is_refused_by_name(text, message):
    with pytest.raises(InputError, match=f"mask.csv, {message}"):
        read(text)


def test_a_reader_that_cannot_use_a_bandwidth_refuses_it():
    with pytest.raises(InputError, match="line 1: the file states a bandwidth of 4 kHz"):
        parse(f"el,pfd per 4 kHz\n{ROWS}", bandwidth=False)


def test_a_unit_from_a_comment_gets_a_warning_and_one_from_the_header_does_not():
    with collected_warnings() as warnings:
        read(f"el,pfd (dBm/m2/4kHz)\n{ROWS}")
        assert warnings == []
        read(f"# in dBm/m2 per 4 kHz\n{ROWS}")
    assert ["converted" in warnings[0], "4 kHz" in warnings[1]] == [True, True]


def test_angles_powers_and_frequencies():
    table = parse("off_nadir_rad,E.I.R.P. (dBm)\n0.5,10\n3.1416,0\n", (OFF_NADIR, EIRP))
    assert table.numbers("off_nadir_deg").tolist() == [pytest.approx(28.64789), 180]
    assert table.numbers("eirp_dbw").tolist() == [-20, -30]
    for top in ("offset_khz", "Offset (kHz)", "# offsets in kHz\noffset"):
        assert parse(f"{top}\n2500\n", (OFFSET,)).numbers("offset_mhz").tolist() == [2.5]


def test_a_message_does_not_echo_a_long_line_whole():
    for text in (
        "x" * 10**5,
        f"el,pfd ({'x' * 10**5})\n{ROWS}",
        f"# 4 kHz {'x ' * 10**5}\n{ROWS}",
        f"0,{'1' * 999}x\n",
    ):
        with pytest.raises(InputError) as refusal:
            read(text) if "x\n" not in text else parse(text).numbers("pfd_dbw_m2")
        assert len(str(refusal.value)) < 400
