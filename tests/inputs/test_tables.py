import csv

import numpy as np
import pytest

from epfd.errors import InputError
from epfd.inputs.tables import parse_table, read_table, write_csv

COLUMNS = {"azimuth_deg": ["az"], "elevation_deg": ["el"], "note": []}


def parse(text):
    return parse_table(text, "mask.csv", COLUMNS, optional=["note"])


@pytest.mark.parametrize(
    "text",
    [
        "azimuth_deg,elevation_deg\n0,5.5\n90.125,-1\n",
        "Azimuth (°), Elevation [deg]\n0 , 5.5 \n90.125, −1",
        "EL,other,AZ\n5.5,x,0\n-1,y,90.125\n",
        "Horizon, as az and el\nsurveyed in 2026,,\n\naz,el,\n,,\n0,5.5,\n\n90.125,-1,\n,,\n",
        "az;el\n0;5,5\n90,125;-1\n;\n",
        "az;el\n0;5.5\n90.125;-1\n",
        "sep=;\naz;el\n0;5,5\n90,125;-1\n",
        "sep=:\n0:5.5\n90.125:-1\n",
        "az\tel\n0\t5,5\n90,125\t-1\n",
        '"az","el"\n"0","5,5"\n"90,125","-1"\n',
        "# el az\n5.5   0\n# a comment\n -1\t9.0125e1\n",
        "az,el,note\n0,5.5\n#45,3\n90.125,-1,hill\n",
        'az,el,note\n0,5.5,"two\nlines"\n90.125,-1,\n',
        "az,el\n\n0,5.5\naz,el\n90.125,-1\n",
        "0,5.5\n90.125,-1\n",
        "```csv\naz,el\n0,\uff15\uff0e\uff15\n90.125,\uff0d\uff11\n```\n",
        "# azimuth in degrees from north, elevation in degrees above the horizon\n0,5.5\n90.125,-1\n",
        "# azimuth in the first column, elevation in the second\n0,5.5\n90.125,-1\n",
        "Azimuth (deg, true)\tel\n---\t---\n0\t5.5\n90.125\t-1\n",
        "# az,el\n0 5.5\n90.125 -1\n",
        "# el az\n5.5,0\n-1,90.125\n",
        "# elevation and azimuth in degrees\n5.5 0\n-1 90.125\n",
        "# elevation against azimuth\n0 5.5\n90.125 -1\n",
        "# azimuth, elevation, both measured in 2026\n0,5.5\n90.125,-1\n",
        "# Yebes, Spain\n% by theodolite\n// north first\n0,5.5\n90.125,-1\n",
        "El (deg) Az (deg)\n5.5 0\n-1 90.125\n",
        "az el\n(deg) (deg)\n0 5.5\n90.125 -1\n",
        "0 5.5 # a hill, far; high\n90.125 -1#\n",
        "az,el\n0,5.5, # a hill, far\n90.125,-1 ! sea\n",
        "az,el\n0,5.5\nel,x,az\n-1,7,90.125\n",
        "Horizon\n# surveyed\n0;5,5\n90,125;-1\n",
    ],
)
def test_every_form_gives_the_same_numbers(text):
    table = parse(text)
    assert table.numbers("azimuth_deg").tolist() == [0, 90.125]
    assert table.numbers("elevation_deg").tolist() == [5.5, -1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n\n", "line 1: the file is empty"),
        ("az,el\n", "line 1: .*no rows"),
        ("height,bearing\n1,2\n", r"line 1: .*azimuth_deg \(or az\)"),
        ("az,el_mils\n1,2\n", "line 1: .*names elevation_deg"),
        ("az,el,azimuth_deg\n1,2,3\n", "line 1: .*both give azimuth_deg"),
        ("az,el\n1,2\n1,5,2,5\n", "line 3: .*decimal points"),
        ("az,el\n1,2\n3", "line 3: .*cut short"),
        ("3\n1,2\n", "line 1"),
        ("0,5\naz,el\n1,2\n", "line 1: this row is above the header"),
        ("az\tel\n1,234\t2\n", "line 2: .*'1,234'.*ambiguous"),
        ("az;el\n1,5;2\n1.234;2\n", "line 3: .*'1.234'.*ambiguous"),
        ('az,el,note\n1,2,"a\n3,4,b\n', "line 2: .*quotation mark"),
        ("az,el\n\n,2\n", "line 3: azimuth_deg is empty"),
        *((f"az,el\n0,1\n{cell},2\n", "line 3: azimuth_deg is") for cell in ("nan", "inf", "1_0", "5 deg")),
        *((f"{cell},2\n0,1\n", "line 1: azimuth_deg is") for cell in ("#DIV/0!", "#N/A", "#WERT!", "####")),
    ],
)
def test_bad_and_ambiguous_tables_name_line_and_cause(text, message):
    with pytest.raises(InputError, match=f"mask.csv, {message}"):
        parse(text).numbers("azimuth_deg")


def test_rows_know_their_lines(tmp_path):
    path = tmp_path / "mask.txt"
    path.write_bytes("Title\r\naz\tel\tnote\r\n\r\n1\t2\t Süd \r\n3\t4\t\r\n".encode("utf-16"))
    table = read_table(path, COLUMNS, optional=["note"])
    assert table.texts("note") == ["Süd", ""]
    assert list(table.lines) == [4, 5]
    assert str(table.error(1, "too low")) == f"{path}, line 5: too low"
    assert "note" not in parse("1,2")


def test_written_text_stays_text_and_numbers_stay_numbers(tmp_path):
    path = tmp_path / "out.csv"
    write_csv(path, ["=name", "b"], [["=1+1", -180.5], ["+a", np.float32(-0.25)], ["-a", None], ["@a", "x, ü"]])
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.reader(file))
    assert rows == [["'=name", "b"], ["'=1+1", "-180.5"], ["'+a", "-0.25"], ["'-a", ""], ["'@a", "x, ü"]]


def test_an_unwritable_place_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="cannot be written"):
        write_csv(tmp_path / "absent" / "out.csv", ["a"], [])
