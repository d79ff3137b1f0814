"""Whatever is typed gives a scenario that works or an InputError, never a traceback."""

import math
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epfd import InputError, load_scenario
from epfd.antennas.registry import MODELS
from epfd.scenario import bundled
from epfd.scenario.load import restore_scenario
from epfd.scenario.reading.overrides import parse_assignments
from epfd.scenario.reading.table_classes import ANTENNAS, PRESETS, TABLES

SEEDED = settings(derandomize=True, deadline=None, max_examples=400, database=None)
TEXTS = [path.read_text(encoding="utf-8") for path in bundled.files("scenarios").values()]
KEYS = sorted(
    {f"{table}.{key}".lstrip(".") for table, schema in TABLES.items() for key in schema.model_fields}
    | {f"{table}.{key}" for table in ANTENNAS for model in MODELS.values() for key in model.model_fields}
    | {f"{table}.preset" for table in PRESETS}
)
WORDS = [*MODELS, "auto", "line", "vlbi", "list", "worst-case", "equatorial", "parkes", "oneweb", "", ".", "~x", "\0"]
WORDS += ["\udc80"]  # a byte on the command line that is not UTF-8
NUMBERS = st.sampled_from([0, 1, -1, 0.5, 90, 350, -350, 1e-6, 1e7, 1e308, 10**400, math.nan, math.inf]) | st.floats()
SINGLE = st.one_of(NUMBERS, st.sampled_from(WORDS), st.none(), st.booleans(), st.datetimes(), st.times())
NAMES = st.sampled_from(sorted({key.rpartition(".")[2] for key in KEYS} | {"0", "1"}))
VALUES = st.recursive(SINGLE, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=3))


def use(path, overrides=None):
    try:
        scenario = load_scenario(path, overrides)
    except InputError as error:
        assert str(error).startswith(str(path))  # noqa: PT017 (either outcome is right)
        return
    assert math.isfinite(scenario.threshold.dbw_m2) == scenario.band.has_threshold
    assert all(math.isfinite(system.emission.level_db(scenario.band)) for system in scenario.systems.values())
    restored = restore_scenario(scenario.to_json(), {})
    assert (restored.to_json(), restored.warnings) == (scenario.to_json(), scenario.warnings)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("typed") / "study.toml"


@SEEDED
@given(st.sampled_from(TEXTS), st.integers(0, 1000), st.integers(0, 20), st.text("=[]{}\"'.,\n\\#-0e9 ", max_size=4))
def test_edited_text(file, text, place, cut, typed):
    file.write_text(text[:place] + typed + text[place + cut :], encoding="utf-8")
    use(file)


@SEEDED
@given(st.binary() | st.text().map(str.encode))
def test_any_file(file, content):
    file.write_bytes(content)
    use(file)


@SEEDED
@given(st.dictionaries(st.sampled_from(KEYS), SINGLE | VALUES, min_size=1, max_size=2))
def test_any_value_for_any_key(overrides):
    use("ku-downlink", {key.replace("NAME", "oneweb").replace(".N.", ".0."): v for key, v in overrides.items()})


@SEEDED
@given(st.text() | st.text("ab.=\"' 0[]{}", max_size=12))
def test_any_assignment(text):
    with suppress(InputError):
        use("quickstart", parse_assignments([text]))


@pytest.mark.parametrize("text", ["a = " + "[" * 5000, "a" + ".a" * 2000 + " = 1", "name = " + "9" * 5000])
def test_absurd_text(file, text):
    file.write_text(text)
    with pytest.raises(InputError):
        load_scenario(file)
