import re

import pytest

from element_checks import assert_as_twoline2rv, columns, parse
from element_files import element_set, fleet, tle_lines, tle_text, with_checksum
from epfd.errors import InputError

SETS = fleet(3, first_number=7)
CLEAN = tle_text(SETS)
ONE, TWO = tle_lines(element_set())


def edited(line, column, text):
    return with_checksum(line[: column - 1] + text + line[column - 1 + len(text) :])


def test_agrees_with_python_sgp4():
    sets = [
        *fleet(200),
        element_set(NORAD_CAT_ID=339_999, EPOCH="1957-10-04T19:26:24", BSTAR=-1.2345),
        element_set(NORAD_CAT_ID=182_345, EPOCH="2056-12-31T23:59:59", BSTAR=0.0),
        element_set(NORAD_CAT_ID=100_000, EPOCH="2000-01-01T00:00:00", MEAN_MOTION=0.5, ECCENTRICITY=0.9),
    ]
    assert_as_twoline2rv(parse(tle_text(sets)), map(tle_lines, sets))


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        ("^DEMO", "0 DEMO"),
        (" +$", ""),
        (r"\n", "  \t\n\n"),
        ("^", "    "),
        (r"^([12]) 0000", r"\1     "),
        (r"^([12].{67})\d", r"\1"),
        (r"\A", "# downloaded today\n"),
        (r"\n\Z", ""),
    ],
)
def test_dialects_equal_the_clean_file(pattern, replacement):
    text = re.sub(pattern, replacement, CLEAN, flags=re.M)
    assert text != CLEAN
    assert columns(parse(text)) == columns(parse(CLEAN))


def test_sets_without_a_name_take_their_number():
    assert parse(CLEAN.replace("DEMO-2", "").replace("DEMO-3", "1 HOPE")).name.tolist() == ["DEMO-1", "8", "1 HOPE"]


@pytest.mark.parametrize(
    ("field", "bstar"),
    [("-11606-4", -0.11606e-4), ("+12345+1", 1.2345), (" 12345 0", 0.12345), ("87000-10", 0.87e-10), (" " * 8, 0)],
)
def test_forms_of_bstar(field, bstar):
    assert parse(f"{edited(ONE, 54, field)}\n{TWO}").bstar[0] == bstar


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([re.sub(" +", " ", ONE), TWO], "line 1: .*collapsed"),
        ([ONE, TWO.replace("  ", " ")], "line 2: .*collapsed"),
        ([ONE, TWO[:60]], "line 2: .*60 characters.*cut"),
        ([ONE, TWO[:58] + TWO[59:]], "line 2: a character is lost"),
        ([ONE, TWO + "NEXT-1"], "line 2: .*added"),
        ([ONE, TWO.replace("53.0541", "53.0542")], "line 2: wrong checksum"),
        ([ONE, edited(TWO, 9, " 53,0541")], "line 2: .*columns 9 to 16 should contain the inclination"),
        ([ONE, edited(TWO, 3, "70002")], "line 2: .*satellite 70002.*70001"),
        ([edited(ONE, 3, "I0001"), TWO], "line 1: .*catalogue number"),
        ([edited(ONE, 21, "400"), TWO], "line 1: .*day 400"),
        ([TWO, ONE], "line 1: .*no line 1"),
        ([ONE, ONE, TWO], "line 1: .*no line 2"),
        ([ONE, TWO, "NEXT-1", ONE], "line 4: .*no line 2"),
        ([ONE, TWO, "NEXT-1"], "line 3: 'NEXT-1'.*cut"),
        (["LOST-1", "NEXT-1", ONE, TWO], "line 1: 'LOST-1'"),
        ([ONE, TWO, "No GP data foundNEXT-1", ONE, TWO], "line 3: .*server's error text"),
        (["Too many requests"], "line 1: found no element sets.*Too many requests"),
        (["<!DOCTYPE html>", "<pre>", ONE, TWO], "line 1: .*web page"),
        ([" "], "line 1: the file is empty"),
    ],
)
def test_damage_is_refused_with_file_and_line(lines, message):
    with pytest.raises(InputError, match=f"sets.txt, {message}"):
        parse("\n".join(lines))
