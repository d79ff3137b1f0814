"""A small scenario on disk, for the tests of the scenario layer."""

import pytest

from epfd import InputError, load_scenario

SCENARIO = """\
name = "Télescope à 50°"

[station]
latitude_deg = 50.5
longitude_deg = 6.9

[station.antenna]
model = "ra1631"
diameter_m = 100

[band]
frequency_mhz = 1413.5
bandwidth_mhz = 27
threshold_dbw_m2 = -180

[systems.a]
shells = [{ altitude_km = 550, inclination_deg = 53, planes = 3, satellites_per_plane = 4 }]

[systems.a.emission]
eirp_dbw = -90
"""


def load(folder, overrides=None, text=SCENARIO):
    path = folder / "study.toml"
    path.write_text(text, encoding="utf-8")
    return load_scenario(path, overrides)


def refusal(folder, overrides=None, text=SCENARIO):
    with pytest.raises(InputError) as caught:
        load(folder, overrides, text)
    return str(caught.value)


def write_omm(path, rows):
    """An OMM CSV file from (name, catalogue number, day of April 2026)."""
    header = (
        "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,"
        "MEAN_ANOMALY,BSTAR\n"
    )
    lines = [f"{name},{number},2026-04-{day:02}T00:00:00,15.05,0.001,53,10,20,30,0\n" for name, number, day in rows]
    path.write_text(header + "".join(lines))
    return path
