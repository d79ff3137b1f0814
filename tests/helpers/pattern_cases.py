"""Antennas that between them reach every branch of every model, for tests that apply to all patterns."""

import numpy as np

from epfd import pattern

METRE_WAVE_MHZ = 299.792458  # a diameter in metres is then one in wavelengths

SECTOR = {"gmax_dbi": 18, "azimuth_beamwidth_deg": 65}
TILTS = {"electrical_tilt_deg": 4, "mechanical_tilt_deg": 7}
TAYLOR = {"section": "1.4", "gmax_dbi": 35, "sidelobe_db": 20, "lobes": 4, "floor_dbi": -5, "radial_size_m": 20}
ELLIPTICAL = {
    "section": "1.2",
    "gmax_dbi": 35,
    "beamwidth_deg": 3,
    "sidelobe_db": -20,
    "axis_ratio": 2,
    "major_axis": "azimuth",
}
ARRAY = {
    "rows": 8,
    "columns": 16,
    "row_spacing_m": 0.7,
    "column_spacing_m": 0.5,
    "element_gain_dbi": 5,
    "element_beamwidth_deg": 65,
    "front_to_back_db": 30,
}
_AZIMUTHS, _ELEVATIONS = [-180, -90, -20, -3, 0, 3, 20, 90, 180], [-90, -30, -2, 0, 2, 30, 90]
GRID = {
    "azimuth_deg": _AZIMUTHS,
    "elevation_deg": _ELEVATIONS,
    "gain_dbi": [[20 - 3 * (abs(az) ** 0.5 + abs(el) ** 0.5) for el in _ELEVATIONS] for az in _AZIMUTHS],
}
CUTS = {
    "gmax_dbi": 17,
    "horizontal": {"angle_deg": [0, 30, 90, 180, 270, 330], "attenuation_db": [0, 3, 20, 28, 22, 4]},
    "vertical": {"angle_deg": [0, 4, 10, 90, 180, 270, 350], "attenuation_db": [4, 0, 9, 30, 25, 35, 18]},
}

ROUND = {
    "isotropic": ("isotropic", {}),
    "ra1631": ("ra1631", {"diameter_m": 500}),
    "ra1631 small": ("ra1631", {"diameter_m": 12.6}),
    "ra1631 tiny": ("ra1631", {"diameter_m": 2}),
    "ra1631 side-lobe": ("ra1631", {"diameter_m": 12.6, "overlap": "side-lobe"}),
    "ra1631 bessel": ("ra1631", {"diameter_m": 500, "inner": "bessel"}),
    "ra1631 small bessel": ("ra1631", {"diameter_m": 30, "inner": "bessel"}),
    "s1428 22": ("s1428", {"diameter_m": 22}),
    "s1428 60": ("s1428", {"diameter_m": 60}),
    "s1428 bessel": ("s1428", {"diameter_m": 300, "inner": "bessel"}),
    "ja": ("sa1811", {"diameter_m": 3000}),
    "jp rough": ("sa1811", {"diameter_m": 3000, "variant": "jp", "surface_rms_mm": 100, "efficiency": 0.5}),
    "s1844": ("s1844", {"diameter_m": 50, "efficiency": 0.65}),
    "s1844 small": ("s1844", {"diameter_m": 8, "efficiency": 0.65}),
    "low-gain peak": ("f1336-low-gain", {"gmax_dbi": 15, "sidelobes": "peak"}),
    "low-gain 3 dBi": ("f1336-low-gain", {"gmax_dbi": 3, "sidelobes": "peak"}),
    "low-gain average": ("f1336-low-gain", {"gmax_dbi": 15}),
    "f1245 large": ("f1336-low-gain", {"gmax_dbi": 60}),
    "s1528 1.2": ("s1528", {"section": "1.2", "gmax_dbi": 35, "beamwidth_deg": 3, "sidelobe_db": -25}),
    "s1528 1.2 oval": (
        "s1528",
        {"section": "1.2", "gmax_dbi": 35, "beamwidth_deg": 3, "sidelobe_db": -15, "axis_ratio": 2},
    ),
    "s1528 1.3": ("s1528", {"section": "1.3", "gmax_dbi": 35, "beamwidth_deg": 3.2, "orbit": "leo"}),
    "s1528 1.4": ("s1528", TAYLOR),
    "table": ("table", {"data": {"angle_deg": [0, 1, 2, 10, 60, 180], "gain_dbi": [30, 25, 20, 0, -10, -10]}}),
}
SHAPED = {
    "omni": ("f1336-omni", {"gmax_dbi": 10}),
    "omni peak": ("f1336-omni", {"gmax_dbi": 2, "sidelobes": "peak", "electrical_tilt_deg": -10}),
    "omni statistical": ("f1336-omni", {"gmax_dbi": 13, "sidelobes": "statistical", "electrical_tilt_deg": 3}),
    "sector": ("f1336-sector", SECTOR | TILTS),
    "sector peak": ("f1336-sector", SECTOR | {"sidelobes": "peak", "improved": True}),
    "sector wide": ("f1336-sector", {"gmax_dbi": 6, "azimuth_beamwidth_deg": 200, "elevation_beamwidth_deg": 22.5}),
    "sector 26 GHz": ("f1336-sector", SECTOR | TILTS | {"frequency_mhz": 26_000}),
    "sector 26 GHz peak": (
        "f1336-sector",
        SECTOR | {"frequency_mhz": 26_000, "sidelobes": "peak", "elevation_beamwidth_deg": 1},
    ),
    "sector 26 GHz wide": ("f1336-sector", {"gmax_dbi": 12, "azimuth_beamwidth_deg": 180, "frequency_mhz": 26_000}),
    "sector 26 GHz back lobe": ("f1336-sector", SECTOR | {"frequency_mhz": 26_000, "front_to_back_db": 25}),
    "s1528 1.2 elliptical": ("s1528", ELLIPTICAL),
    "m2101 two planes": ("m2101", ARRAY | {"element_elevation_beamwidth_deg": 40, "elevation_front_to_back_db": 12}),
    "s1528 1.4 oval": ("s1528", TAYLOR | {"transverse_size_m": 35}),
    "s1528 1.4 huge": ("s1528", TAYLOR | {"transverse_size_m": 900}),
    "m2101": ("m2101", ARRAY),
    "m2101 sparse": ("m2101", ARRAY | {"column_spacing_m": 2.3, "correlation": 0.8, "front_to_back_db": 90}),
    "table grid": ("table", {"data": GRID}),
    "table msi": ("table", {"data": CUTS}),
}


def make(model, frequency_mhz=METRE_WAVE_MHZ, **parameters):
    return pattern(model, frequency_mhz, **parameters)


def build(name):
    model, parameters = (ROUND | SHAPED)[name]
    return make(model, **parameters)


def toward(azimuth_deg, elevation_deg):
    """Unit vectors in the antenna frame: x on the boresight, y to the left, z up."""
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    return np.column_stack(
        [np.cos(elevation) * np.cos(azimuth), -np.cos(elevation) * np.sin(azimuth), np.sin(elevation)]
    )


def check_boundaries(gain_dbi, rows):
    """Each row is an angle and the gains just below and above it, worked out to 0.001 dB from the formulas."""
    for angle, below, above in rows:
        gains = [float(gain_dbi(angle * factor)) for factor in (1 - 1e-5, 1 + 1e-5)]
        np.testing.assert_allclose(gains, [below, above], atol=0.003, err_msg=f"at {angle}°")


def check_round(antenna, axis_dbi, rows, back_dbi):
    """The gains at 0°, on both sides of each boundary and at 180°; and that these boundaries are the breaks."""
    np.testing.assert_allclose(antenna.gain_dbi([0, 180]), [axis_dbi, back_dbi], atol=0.001)
    check_boundaries(antenna.gain_dbi, rows)
    np.testing.assert_allclose(antenna.breaks_deg, [angle for angle, _, _ in rows], rtol=1e-5)
