import json
import re
from datetime import UTC, datetime

import pytest

from element_checks import columns, parse
from element_files import csv_text, element_set, fleet, json_text, kvn_text, xml_text
from epfd.errors import InputError
from epfd.orbits.elements import from_epoch_us

SETS = fleet(3)
CSV, JSON, KVN, XML = (write(SETS) for write in (csv_text, json_text, kvn_text, xml_text))
every_syntax = pytest.mark.parametrize("write", [csv_text, json_text, kvn_text, xml_text])


@pytest.mark.parametrize(
    ("epoch", "microsecond"),
    [
        ("2026-04-27T06:30:15", 0),
        ("2026-04-27T06:30:15Z", 0),
        ("2026-04-27T06:30:15.5Z", 500_000),
        ("2026-04-27 06:30:15.123456789", 123_457),
        ("2026-117T06:30:15.25", 250_000),
        ("2026-04-27T01:00:15-05:30", 0),
    ],
)
def test_forms_of_the_epoch(epoch, microsecond):
    elements = parse(json_text([element_set(EPOCH=epoch)]))
    assert from_epoch_us(elements.epoch_us[0]) == datetime(2026, 4, 27, 6, 30, 15, microsecond, UTC)


@pytest.mark.parametrize(
    "epoch",
    [
        "4/5/2026 6:30:15",
        "2026-04-27 06:30",
        "2026-04-27",
        "30:15.5",
        "46139.27",
        "2026-02-30T00:00:00",
        "2026-366T00:00:00",
    ],
)
def test_reformatted_and_impossible_epochs_are_refused(epoch):
    with pytest.raises(InputError, match=r"line 3: .*EPOCH.*Spreadsheets"):
        parse(csv_text([SETS[0], element_set(EPOCH=epoch)]))


@every_syntax
def test_numbers_as_strings_and_long_catalogue_numbers(write):
    numbers = [340_000, "999999999", "E8493", "44714.0"]
    elements = parse(write([element_set(OBJECT_NAME="UNKNOWN", NORAD_CAT_ID=one, BSTAR=".97E-3") for one in numbers]))
    assert elements.number.tolist() == [340_000, 999_999_999, 148_493, 44_714]
    assert elements.bstar.tolist() == [0.00097] * 4


@every_syntax
@pytest.mark.parametrize(
    ("keyword", "value"),
    [
        ("MEAN_ELEMENT_THEORY", "SGP4-XP"),
        ("MEAN_ELEMENT_THEORY", "DSST"),
        ("REF_FRAME", "EME2000"),
        ("TIME_SYSTEM", "TAI"),
        ("CENTER_NAME", "MOON"),
        ("NORAD_CAT_ID", "1.23457E+08"),
        ("NORAD_CAT_ID", "1234567890"),
        ("MEAN_MOTION", "1.505.491.234"),
        ("BSTAR", "NaN"),
    ],
)
def test_values_that_sgp4_cannot_use_are_refused_by_name(write, keyword, value):
    with pytest.raises(
        InputError, match=rf"sets.txt, line \d+: in set 1 \('DEMO-1'\), {keyword} is '{re.escape(value)}'"
    ):
        parse(write([element_set(**{keyword: value})]))


@every_syntax
def test_no_drag_term_is_not_taken_as_no_drag(write):
    values = element_set()
    del values["BSTAR"]
    with pytest.raises(InputError, match="BSTAR is missing"):
        parse(write([values]))
    with pytest.raises(InputError, match="SGP4-XP"):
        parse(write([values | {"BTERM": 0.02, "EPHEMERIS_TYPE": 4}]))


@pytest.mark.parametrize(
    "text",
    [
        "Demo fleet;;\n\n" + CSV.replace(",", ";").replace(".", ",") + ";;;\n",
        "sep=\t\n" + CSV.replace(",", "\t").replace("MEAN_MOTION\t", "Mean motion (rev/day)\t"),
        csv_text([{key.lower(): value for key, value in reversed(values.items())} for values in SETS]),
        csv_text(SETS[:1]) + csv_text(SETS[1:]),
        json.dumps(SETS, indent=2),
        "\n".join(map(json.dumps, SETS)),
        json_text(SETS[:1]) + json_text(SETS[1:]),
        re.sub(r"(INCLINATION.*)", r"\1 [deg]\nCOMMENT a = b\n", KVN),
        re.sub(r"CCSDS_OMM_VERS.*\n", "", KVN),
        "\n\n" + XML.replace("<ndm>", '<ndm xmlns="urn:ccsds:schema:ndmxml"><!-- note -->'),
        XML.replace("<INCLINATION>", '<INCLINATION units="deg">\n  '),
    ],
    ids=range(11),
)
def test_dialects_equal_the_clean_file(text):
    assert columns(parse(text)) == columns(parse(CSV))


def test_brackets_in_a_kvn_name_are_not_a_unit():
    assert parse(kvn_text([element_set(OBJECT_NAME="DEMO-1 [DTC]")])).name[0] == "DEMO-1 [DTC]"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CSV[:-6], "line 4: .*cut short"),
        (CSV.replace("MEAN_ANOMALY", "TRUE_ANOMALY"), "line 1: .*MEAN_ANOMALY"),
        (JSON[:-3], "line 4: malformed JSON at column"),
        (JSON.replace('"BSTAR"', '"BSTAR": 1, "BSTAR"'), "line 2: .*BSTAR twice"),
        ("[]", "line 1: .*no element sets"),
        ('[{"error": "You must be logged in"}]', "line 1: .*server's error text.*logged in"),
        ("[" * 100_000, "line 1: .*nested too deeply"),
        (KVN[: KVN.rindex("\nMEAN_MOTION_DOT") - 2], r"line \d+: .*ends in the value of BSTAR"),
        (KVN + "CCSDS_OMM_VERS = 2.0\n", "line 73: in set 4, EPOCH is missing"),
        (KVN.replace("53.0541", "0.926 [rad]"), "line 16: INCLINATION is in 'rad'"),
        (XML.replace("<INCLINATION>", '<INCLINATION units="rad">'), "line 5: INCLINATION is in 'rad'"),
        ("\n" + XML.replace("</EPOCH>", "</EPOC>"), r"line 6: malformed XML at column \d+ \(mismatched tag"),
        (XML.removesuffix("</ndm>\n"), "line 15: malformed XML"),
        (XML.replace("<ndm>", "<ndm><segment/>"), "line 2: in set 1, EPOCH is missing"),
        (XML.replace("<ndm>", '<!DOCTYPE ndm [<!ENTITY a "b">]><ndm>'), "line 2: .*entity declarations"),
    ],
    ids=range(15),
)
def test_damage_is_refused_with_the_place(text, message):
    with pytest.raises(InputError, match=f"sets.txt, {message}"):
        parse(text)


def test_a_sheet_rounded_to_two_decimals_is_refused_but_a_designed_shell_is_not():
    with pytest.raises(InputError, match="rounded to 2 decimals"):
        parse(csv_text(fleet(3, MEAN_MOTION="15.05", ECCENTRICITY="0.00")))
    assert len(parse(csv_text(fleet(3, MEAN_MOTION="15.05", ECCENTRICITY="0.00", EPOCH="2026-01-01T00:00:00")))) == 3
