import pytest

from element_checks import parse
from element_files import csv_text, element_set
from epfd.errors import InputError
from epfd.orbits.readers.selection import drop_duplicates, filter_names, matching

NAMES = ["STARLINK-1008", "STARLINK-11072 [DTC]", "STARLINK-5001", "GPS BIIR-2 (PRN 13)"]
ELEMENTS = parse(csv_text([element_set(OBJECT_NAME=name, NORAD_CAT_ID=index) for index, name in enumerate(NAMES)]))


@pytest.mark.parametrize(
    ("pattern", "expected"),
    [
        ("starlink*", [0, 1, 2]),
        ("STARLINK", []),
        ("STARLINK-????", [0, 2]),
        ("*[DTC]*", [1]),
        ("STARLINK-[2-6]*", [2]),
        ("STARLINK-[!1]*", [2]),
        ("*(PRN 13)", [3]),
    ],
)
def test_patterns(pattern, expected):
    assert matching(ELEMENTS.name, pattern).nonzero()[0].tolist() == expected


def test_exclude_wins_over_include():
    assert filter_names(ELEMENTS, ["STARLINK*"], ["*[DTC]", "*DEB"]).number.tolist() == [0, 2]
    assert len(filter_names(ELEMENTS, [], [])) == 4


@pytest.mark.parametrize(("include", "exclude"), [(["STARLNK*"], []), (["GPS*", "STARLNK*"], []), ([], ["*"])])
def test_a_filter_that_matches_or_leaves_nothing_is_an_error(include, exclude):
    with pytest.raises(InputError, match=r"none of the 4 satellites.*STARLINK-1008"):
        filter_names(ELEMENTS, include, exclude)


@pytest.mark.parametrize(("start_row", "kept"), [(0, [0, 1]), (2, [1, 2]), (1, [1, 3])])
def test_the_set_nearest_the_start_is_kept(start_row, kept):
    number_and_day = [(9, 10), (5, 20), (9, 14), (9, 26), (9, 14)]
    sets = [
        element_set(OBJECT_NAME=str(row), NORAD_CAT_ID=number, EPOCH=f"2026-04-{day}T00:00:00")
        for row, (number, day) in enumerate(number_and_day)
    ]
    elements = parse(csv_text(sets))
    assert drop_duplicates(elements, elements.epoch_us[start_row]).name.tolist() == list(map(str, kept))


def test_an_accent_matches_whether_it_is_one_character_or_two():
    assert matching(["TU\u0308RKSAT", "T\u00dcRKSAT"], "t\u00fcrk*").tolist() == [True, True]
