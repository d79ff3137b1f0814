"""What people write by habit or by mistake: angles with minutes, other names and other units."""

import pytest

from scenario_files import SCENARIO, load, refusal

E, SHELL = "systems.a.emission", "systems.a.shells.0"


@pytest.mark.parametrize(
    ("key", "text", "expected_deg"),
    [
        ("latitude_deg", "50°31'29\"N", 50.524722),
        ("latitude_deg", "S 30° 42\u2032 40\u2033", -30.711111),
        ("latitude_deg", "-00:30:00", -0.5),
        ("latitude_deg", "50 31.5", 50.525),
        ("longitude_deg", "67d45m17sW", -67.754722),
        ("longitude_deg", "06:53:01", 6.883611),
        ("longitude_deg", "19.2°E", 19.2),
    ],
)
def test_an_angle_with_minutes(tmp_path, key, text, expected_deg):
    assert getattr(load(tmp_path, {f"station.{key}": text}).station, key) == pytest.approx(expected_deg, abs=1e-6)


@pytest.mark.parametrize(
    ("frame", "text", "expected_deg"),
    [
        ("equatorial", "05:34:32", 83.633333),
        ("equatorial", "5h34m32s", 83.633333),
        ("equatorial", "83°38'", 83.633333),
        ("horizontal", "05:34:32", 5.575556),
    ],
)
def test_only_a_right_ascension_is_in_hours(tmp_path, frame, text, expected_deg):
    sky = load(tmp_path, {"sky": {"directions": [[text, "+22:00:52"]], "frame": frame}}).sky
    assert sky.directions == (pytest.approx((expected_deg, 22.014444), abs=1e-6),)


@pytest.mark.parametrize("text", ["50:61:00", "-50°31'S", "50°31'E", "50.5:30", "3h20m", "503129", "95:00:00", "north"])
def test_an_angle_with_no_clear_reading_is_refused(tmp_path, text):
    assert "station.latitude_deg" in refusal(tmp_path, {"station.latitude_deg": text})


@pytest.mark.parametrize("value", ["05:34:32", "50:31:29", "50°31'29\"N", '"50°31\'29"N"', "50 31 29", "50.5 S"])
def test_an_angle_without_quotes_is_told_to_have_them(tmp_path, value):
    assert "in quotes" in refusal(tmp_path, text=SCENARIO.replace("50.5", value))


@pytest.mark.parametrize(
    ("key", "advice"),
    [
        ("station.elevation_m", "write height_m"),
        ("station.altitude_km", "write height_m, in metres"),
        ("station.height_ft", "multiply by 0.3048"),
        ("station.latitude_dge", "did you mean latitude_deg?"),
        ("station.antenna.radius_m", "twice the radius"),
        ("station.atmosphere.opacity", "4.343 times"),
        ("band.frequency_ghz", "frequency_mhz? The value must be in MHz: from GHz, multiply by 1000"),
        ("band.threshold_dbw_m2_hz", "in the whole of bandwidth_mhz"),
        (f"{SHELL}.satellites", "divide the total by the planes"),
        (f"{SHELL}.sats_per_plane", "did you mean satellites_per_plane?"),
        (f"{SHELL}.semi_major_axis_km", "less 6378.137 km"),
        (f"{SHELL}.perigee_km", "altitude_km"),
        (f"{E}.eirp_dbm", "subtract 30"),
        (f"{E}.eirp_w", "convert the value to dBW"),
        (f"{E}.eirp_dbw_hz", "eirp_density_dbw_hz"),
        (f"{E}.eirp_dbw_4khz", "reference_bandwidth_khz"),
        ("simulation.integration_min", "multiply by 60"),
    ],
)
def test_a_hint_leads_to_the_right_number(tmp_path, key, advice):
    assert advice in refusal(tmp_path, {key: 1})


@pytest.mark.parametrize(
    ("key", "value", "looks_like"),
    [
        (f"{E}.eirp_dbw", 82, "minus sign"),
        (f"{E}.eirp_dbw", -210, "pfd"),
        (f"{E}.field_strength_dbuv_m", -90, "dB(V/m)"),
        (f"{SHELL}.altitude_km", 6928, "write 550"),
        (f"{SHELL}.altitude_km", 42_164, "write 35786"),
        ("band.max_data_loss_percent", 0.02, "write 2"),
        ("band.epfd_limit_dbw_m2", 240, "minus sign"),
        ("band.frequency_mhz", 1_413_500, "kHz"),
    ],
)
def test_a_value_in_another_unit_gets_a_warning(tmp_path, key, value, looks_like):
    (warning,) = (each for each in load(tmp_path, {key: value}).warnings if each.startswith(key))
    assert looks_like in warning


def test_free_space_above_20_ghz_gets_a_warning(tmp_path):
    high = {"band.preset": "22355-continuum"}
    assert any("free space overstates" in each for each in load(tmp_path, high).warnings)
    assert load(tmp_path, high | {"station.atmosphere.zenith_attenuation_db": 0}).warnings == ()


@pytest.mark.parametrize("key", ["station.preset", "station.latitude_deg", "simulation.start", "station.antenna.model"])
def test_no_message_repeats_a_long_value_whole(tmp_path, key):
    assert "x" * 200 not in refusal(tmp_path, {key: "x" * 5000})
