"""Downloads from CelesTrak and Space-Track. They are not ours to ship, so these tests skip where they are absent."""

from pathlib import Path

import pytest

from element_checks import assert_as_twoline2rv, columns, distances_after_a_day_m, to_satrec
from epfd.errors import InputError
from epfd.orbits.readers import read_elements

DATA = Path(__file__).parents[4] / "shared" / "data"
pytestmark = pytest.mark.skipif(not DATA.is_dir(), reason="the downloaded element files are absent")


@pytest.mark.parametrize(
    ("name", "count"),
    [("starlink_2026-04-27", 10_238), ("oneweb", 651), ("iridium_next", 80), ("gnss", 174), ("decaying", 67)],
)
def test_tle_files_agree_with_python_sgp4(name, count):
    path = DATA / f"{name}.tle"
    lines = path.read_text().splitlines()
    elements = read_elements(path)
    assert len(elements) == count
    assert elements.name.tolist() == [line.strip() for line in lines[0::3]]
    assert_as_twoline2rv(elements, zip(lines[1::3], lines[2::3], strict=True))


@pytest.mark.parametrize(
    ("name", "count"), [("starlink_omm.csv", 10_634), ("analyst_6digit_omm.json", 589), ("celestrak_one_omm.kvn", 1)]
)
def test_omm_files_are_read_in_full(name, count):
    assert len(set(read_elements(DATA / name).number)) == count


@pytest.mark.parametrize("name", ["oneweb", "iridium_next", "gnss"])
def test_twins_agree_within_10_m_after_a_day(name):
    tle, omm = read_elements(DATA / f"{name}.tle"), read_elements(DATA / f"{name}_omm.json")
    assert tle.number.tolist() == omm.number.tolist()
    assert distances_after_a_day_m(tle, [to_satrec(omm, index) for index in range(len(omm))]).max() < 10


def test_space_track_says_the_same_in_every_syntax():
    json, kvn, xml = (columns(read_elements(DATA / f"spacetrack_one_omm.{kind}")) for kind in ("json", "kvn", "xml"))
    assert json == kvn == xml
    assert json["mean_motion_rev_day"] == [15.27989249]


@pytest.mark.parametrize(
    ("name", "message"),
    [("celestrak_error_reply.tle", "server's error text"), ("celestrak_multi_omm.xml", "malformed XML at column")],
)
def test_broken_downloads_are_refused(name, message):
    with pytest.raises(InputError, match=f"{name}, line 1: .*{message}"):
        read_elements(DATA / name)
