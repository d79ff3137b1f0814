"""One number for several satellites, two numbers for one, and TLE inside other files."""

import json

import pytest

from element_checks import columns, parse
from element_files import csv_text, element_set, fleet, tle_lines, tle_text
from epfd.errors import InputError
from epfd.inputs.warnings import collected_warnings


def warnings_of(text):
    with collected_warnings() as warnings:
        parse(text)
    return warnings


@pytest.mark.parametrize(
    "change",
    [
        {"MEAN_ANOMALY": 0},
        {"INCLINATION": 70},
        {"MEAN_MOTION": 14},
        {"EPOCH": "2026-04-27T06:00:01", "RA_OF_ASC_NODE": 0},
    ],
)
def test_one_number_for_two_orbits_is_refused_whatever_the_names(change):
    with pytest.raises(InputError, match="same catalogue number, 70001"):
        parse(csv_text([element_set(), element_set(**change)]))


def later(days, **changes):
    """The same satellite later on the same day, by its mean motion."""
    anomaly_deg = round((274.8634 + 360 * 15.05491234 * days) % 360, 4)
    minutes = round(360 + days * 1440)
    return element_set(EPOCH=f"2026-04-27T{minutes // 60:02}:{minutes % 60:02}:00", MEAN_ANOMALY=anomaly_deg, **changes)


def test_two_sets_of_one_satellite_a_few_minutes_apart_are_read():
    assert len(parse(csv_text([element_set(), later(10 / 1440)]))) == 2


def test_two_numbers_with_one_designator_and_place_get_a_warning():
    first, second = element_set(OBJECT_ID="2026-001A"), later(0.5, NORAD_CAT_ID=2, OBJECT_ID="2026-001A")
    assert "count twice" in warnings_of(csv_text([first, second]))[0]
    assert warnings_of(csv_text([first, second | {"OBJECT_ID": "2026-001B"}])) == []
    assert warnings_of(csv_text([first, second | {"RA_OF_ASC_NODE": 0}])) == []
    assert warnings_of(tle_text(fleet(200))) == []  # all have the same designator


SETS = fleet(2)
NAMED_LINES = [(values["OBJECT_NAME"], *tle_lines(values)) for values in SETS]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps([{"name": name, "line1": one, "line2": two} for name, one, two in NAMED_LINES]),
        json.dumps([{"tle0": f"0 {name}", "tle1": one, "tle2": two} for name, one, two in NAMED_LINES]),
        json.dumps([{"OBJECT_NAME": name, "tle": f"{one}\r\n{two}"} for name, one, two in NAMED_LINES]),
        "name,tle_line1,tle_line2\n" + "".join(",".join(row) + "\n" for row in NAMED_LINES),
        "2\n" + tle_text(SETS),
        "2 1\n" + tle_text(SETS),
    ],
)
def test_tle_in_other_forms(text):
    assert (columns(parse(text)), warnings_of(text)) == (columns(parse(tle_text(SETS))), [])


def test_a_count_that_does_not_agree_gets_a_warning():
    assert "'6 11', does not agree with the 2 sets" in warnings_of("6 11\n" + tle_text(SETS))[0]


def test_joined_tables_may_have_their_columns_in_another_order():
    text = csv_text(SETS[:1]) + csv_text([dict(reversed(SETS[1].items()))])
    assert columns(parse(text)) == columns(parse(csv_text(SETS)))


def test_a_list_inside_an_object_is_named():
    with pytest.raises(InputError, match="list under the key 'member'"):
        parse(json.dumps({"member": SETS}))
