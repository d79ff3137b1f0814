"""Whatever a file holds, reading it gives usable values or a message with the file and the line."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from element_files import WRITERS, fleet
from epfd.errors import InputError
from epfd.inputs.tables import read_table
from epfd.orbits.readers import read_elements

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=300)
PIECES = st.sampled_from(
    [*"\n\t ,;|\"'#=[]{}<>&-+._:/0129eE²٣", "nan", "1e999", "null", "\\ud800", "sep=", "9" * 5000, "az", "el"]
)
TEXTS = st.lists(PIECES | st.text(max_size=3), max_size=4).map("".join)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("any") / "input.txt"


@st.composite
def mutations(draw, text):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(TEXTS) + text[start + draw(st.sampled_from([0, 1, 1, 2, 8, 70])) :]
    return text.encode()


def elements_are_usable(path):
    elements = read_elements(path)
    numbers = [values for field, values in vars(elements).items() if field != "name"]
    return len(elements) > 0 and np.isfinite(numbers).all() and all(name.isprintable() for name in elements.name)


def table_is_usable(path):
    table = read_table(path, {"az": [], "el": []})
    return len(table) > 0 and np.isfinite([table.numbers("az"), table.numbers("el")]).all()


def usable_or_explained(is_usable, path, data):
    path.write_bytes(data)
    try:
        return is_usable(path)
    except InputError as error:
        return re.match(rf"{re.escape(str(path))}(, line [1-9]\d*: |: this file is |: the compressed file)", str(error))


@seeded
@given(st.binary() | st.text().map(str.encode) | st.lists(TEXTS).map("".join).map(str.encode))
def test_any_bytes(path, data):
    assert usable_or_explained(elements_are_usable, path, data)
    assert usable_or_explained(table_is_usable, path, data)


@pytest.mark.parametrize("write", WRITERS.values())
@seeded
@given(data=st.data())
def test_any_damage_to_an_element_file(path, write, data):
    assert usable_or_explained(elements_are_usable, path, data.draw(mutations(write(fleet(2)))))


@seeded
@given(st.sampled_from(["Title\naz;el\n0;5,5\n90;1\n", "0,5.5\n90,1\n", "# az el\n0 5\n"]).flatmap(mutations))
def test_any_damage_to_a_table(path, data):
    assert usable_or_explained(table_is_usable, path, data)
