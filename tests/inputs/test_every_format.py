import bz2
import gzip
from contextlib import suppress

import pytest
from sgp4.api import Satrec

from element_checks import columns, distances_after_a_day_m, parse
from element_files import WRITERS, element_set, fleet, tle_lines, tle_text
from epfd.errors import InputError
from epfd.orbits.readers import checks, read_elements

pytestmark = pytest.mark.parametrize("write", WRITERS.values())

SETS = [*fleet(20), element_set(MEAN_MOTION=2.00563834), element_set(MEAN_MOTION=2.006, ECCENTRICITY=0.72)]


def test_twins_agree_within_10_m_after_a_day(write):
    satellites = [Satrec.twoline2rv(*tle_lines(values)) for values in SETS]
    assert distances_after_a_day_m(parse(write(SETS)), satellites).max() < 10


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", " \r\n\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(" ", "\u00a0").encode("cp1252"),
        lambda text: gzip.compress(text.replace(" ", "\u00a0").encode()),
        lambda text: bz2.compress(text.encode("utf-16-be")),
    ],
)
def test_saved_any_way_under_any_name_equals_the_clean_tle(tmp_path, write, save):
    sets = [*SETS, element_set(OBJECT_NAME="TÜRKSAT 5A", NORAD_CAT_ID=47_306)]
    path = tmp_path / "download.json"
    path.write_bytes(save(write(sets)))
    assert columns(read_elements(path)) == columns(parse(tle_text(sets)))


@pytest.mark.parametrize("last", ["MEAN_MOTION_DDOT", "BSTAR", "NORAD_CAT_ID", "EPOCH"])
def test_a_download_cut_anywhere_never_gives_a_wrong_value(write, last):
    sets = [dict(sorted(values.items(), key=lambda item: item[0] == last)) for values in fleet(2, first_number=44_001)]
    text = write(sets)
    whole = parse(text)
    for length in range(len(text)):
        with suppress(InputError):
            part = parse(text[:length])
            assert columns(part) == columns(whole.take(slice(len(part))))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"EPHEMERIS_TYPE": 4}, "SGP4-XP"),
        ({"EPHEMERIS_TYPE": 6}, "ephemeris type '6'"),
        ({"MEAN_MOTION": 0}, "mean motion"),
        ({"MEAN_MOTION": 95.6}, "mean motion.*from 0.01 to 18"),
        ({"ECCENTRICITY": -0.1}, "eccentricity"),
        ({"INCLINATION": 530.541}, "inclination"),
        ({"RA_OF_ASC_NODE": 361}, "node"),
        ({"ARG_OF_PERICENTER": 852.503}, "perigee"),
        ({"MEAN_ANOMALY": 999}, "anomaly"),
        ({"BSTAR": 12345}, "BSTAR"),
    ],
)
def test_unusable_sets_are_refused(write, changes, message):
    with pytest.raises(InputError, match=rf"sets.txt, line \d+: .*{message}"):
        parse(write([SETS[0], element_set(**changes)]))


def test_duplicates_are_read_but_a_placeholder_number_is_refused(write):
    assert parse(write(SETS[:2] * 2)).number.tolist() == [1, 2, 1, 2]
    with pytest.raises(InputError, match=r"DEMO-1 and DEMO-2 .* the same catalogue number, 99999"):
        parse(write(fleet(2, NORAD_CAT_ID=99_999, EPOCH="2026-01-01T00:00:00")))


def test_too_many_sets_are_refused_before_any_is_parsed(write, monkeypatch):
    monkeypatch.setattr(checks, "MAX_SETS", 3)
    assert len(parse(write(fleet(3)))) == 3
    with pytest.raises(InputError, match=r"4 element sets are over the limit of .* million"):
        parse(write(fleet(4, EPHEMERIS_TYPE=4)))
