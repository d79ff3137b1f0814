"""docs/reference/scenario.md lists the keys of the schema, all of them and no others, with their defaults."""

import re
from pathlib import Path

import pytest

from epfd.scenario.reading.overrides import parse_value
from epfd.scenario.reading.table_classes import PRESETS, TABLES

PAGE = (Path(__file__).parents[2] / "docs" / "reference" / "scenario.md").read_text(encoding="utf-8")
SECTIONS = dict(re.findall(r"^### (.*)\n((?:(?!^#{2,3} ).*\n)*)", PAGE, re.MULTILINE))


def heading(table):
    return f"`{table}`" if table else "Top level"


def test_the_page_has_a_section_for_each_table():
    assert set(SECTIONS) == set(map(heading, TABLES))


@pytest.mark.parametrize(("table", "schema"), TABLES.items())
def test_keys_and_defaults(table, schema):
    documented = dict(re.findall(r"^\| `(\w+)` \|([^|]*)\|", SECTIONS[heading(table)], re.MULTILINE))
    assert documented.keys() == schema.model_fields.keys() | ({"preset"} if table in PRESETS else set())
    for key, field in schema.model_fields.items():
        default = documented[key].strip()
        if default.startswith("`"):
            assert parse_value(default.strip("`")) == field.default, key
        elif field.is_required():
            assert default.startswith("required"), key
        else:
            assert default != "required", key
            assert default or not isinstance(field.default, int | float), key
