"""Made-up element sets, and their text in every format.

A set is a dict by OMM keyword. Its values have no more digits than a TLE holds, so all formats state the same orbit.
"""

import csv
import io
import json
import random
from datetime import datetime, timedelta

from sgp4.alpha5 import to_alpha5

EPOCH = datetime(2026, 4, 27)


def element_set(**changes):
    """One satellite at about 550 km; keywords replace its values."""
    return {
        "OBJECT_NAME": "DEMO-1",
        "EPOCH": "2026-04-27T06:00:00.000864",
        "MEAN_MOTION": 15.05491234,
        "ECCENTRICITY": 0.0001234,
        "INCLINATION": 53.0541,
        "RA_OF_ASC_NODE": 120.5012,
        "ARG_OF_PERICENTER": 85.2503,
        "MEAN_ANOMALY": 274.8634,
        "EPHEMERIS_TYPE": 0,
        "NORAD_CAT_ID": 70001,
        "BSTAR": 0.00012345,
        "MEAN_MOTION_DOT": 0,
        "MEAN_MOTION_DDOT": 0,
    } | changes


def fleet(count, *, seed=0, name="DEMO", first_number=1, **changes):
    """Satellites scattered over one shell, with epochs in the day after EPOCH."""
    rng = random.Random(seed)
    return [
        element_set(
            OBJECT_NAME=f"{name}-{index + 1}",
            NORAD_CAT_ID=first_number + index,
            EPOCH=(EPOCH + timedelta(microseconds=864 * rng.randrange(10**8))).isoformat(timespec="microseconds"),
            MEAN_MOTION=round(rng.uniform(15.0, 15.1), 8),
            ECCENTRICITY=round(rng.uniform(0.0001, 0.002), 7),
            RA_OF_ASC_NODE=round(rng.uniform(0, 359), 4),
            ARG_OF_PERICENTER=round(rng.uniform(0, 359), 4),
            MEAN_ANOMALY=round(rng.uniform(0, 359), 4),
            BSTAR=float(f"{rng.uniform(-1e-4, 3e-4):.4e}"),
        )
        | changes
        for index in range(count)
    ]


def with_checksum(line):
    """A TLE line with its last digit made right."""
    return line[:68] + str(sum(int(mark) if mark.isdigit() else mark == "-" for mark in line[:68]) % 10)


def tle_lines(values):
    """Lines 1 and 2 of a set."""
    number = to_alpha5(values["NORAD_CAT_ID"])
    epoch = datetime.fromisoformat(values["EPOCH"])
    day = 1 + (epoch - datetime(epoch.year, 1, 1)) / timedelta(days=1)
    mantissa, exponent = f"{values['BSTAR']: .4e}".replace(".", "").split("e")
    first = (
        f"1 {number}U 26001A   {epoch:%y}{day:012.8f}  .00000000  00000+0 {mantissa}{int(exponent) + 1:+d} "
        f"{values['EPHEMERIS_TYPE']}  999"
    )
    second = (
        f"2 {number} {values['INCLINATION']:8.4f} {values['RA_OF_ASC_NODE']:8.4f} "
        f"{round(values['ECCENTRICITY'] * 1e7):07d} {values['ARG_OF_PERICENTER']:8.4f} {values['MEAN_ANOMALY']:8.4f} "
        f"{values['MEAN_MOTION']:11.8f}12345"
    )
    return with_checksum(first), with_checksum(second)


def tle_text(sets):
    return "".join("{:24}\n{}\n{}\n".format(values["OBJECT_NAME"], *tle_lines(values)) for values in sets)


def csv_text(sets):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(sets[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(sets)
    return text.getvalue()


def json_text(sets):
    return "[\n" + ",\n".join(map(json.dumps, sets)) + "\n]\n"


_METADATA = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC", "MEAN_ELEMENT_THEORY": "SGP4"}
_UNUSED = {"OBJECT_ID": "2026-001A", "CLASSIFICATION_TYPE": "U", "ELEMENT_SET_NO": 999, "REV_AT_EPOCH": 12345}
_XML_GROUPS = (
    ("OBJECT_NAME", "OBJECT_ID", *_METADATA),
    ("EPOCH", "MEAN_MOTION", "ECCENTRICITY", "INCLINATION", "RA_OF_ASC_NODE", "ARG_OF_PERICENTER", "MEAN_ANOMALY"),
)


def kvn_text(sets):
    header = {"CCSDS_OMM_VERS": "2.0", "CREATION_DATE": "", "ORIGINATOR": ""} | _METADATA | _UNUSED
    return "".join(f"{key:19} = {value}\n" for values in sets for key, value in (header | values).items())


def xml_text(sets):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>\n{"".join(map(_xml_message, sets))}</ndm>\n'


def _xml_message(values):
    tags = {key: f"<{key}>{value}</{key}>" for key, value in (_METADATA | _UNUSED | values).items()}
    metadata, mean = ("".join(tags.pop(key, "") for key in group) for group in _XML_GROUPS)
    return (
        '<omm id="CCSDS_OMM_VERS" version="2.0"><header><CREATION_DATE/><ORIGINATOR/></header><body><segment>\n'
        f"<metadata>{metadata}</metadata>\n<data><meanElements>{mean}</meanElements>\n"
        f"<tleParameters>{''.join(tags.values())}</tleParameters></data></segment></body></omm>\n"
    )


WRITERS = {"tle": tle_text, "csv": csv_text, "json": json_text, "xml": xml_text, "kvn": kvn_text}
