"""The workloads that are timed, as changes to the quickstart."""

import epfd

SYSTEM = "systems.starlink"

# Starlink Gen1 by SGP4, a 100 m dish at 1413.5 MHz, all 2334 cells, 2000 s at 1 s. The peer takes UTC for UT1.
REFERENCE = {"station.min_elevation_deg": 0, "simulation.time_step_s": 1, "simulation.dut1_s": 0}
CONTINUOUS = {"simulation.time_step_s": "continuous"}
SPARSE = {"Iridium": {f"{SYSTEM}.preset": "iridium"}, "Galileo": {f"{SYSTEM}.preset": "galileo"}}

_S1528 = {"model": "s1528", "gmax_dbi": 35}
_DISH_TABLE = {"angle_deg": [0, 0.06, 0.15, 0.2, 1, 10, 60, 180], "gain_dbi": [63, 60, 35, 44, 29, 4, -12, -12]}
ROUND = {
    "isotropic": {"model": "isotropic"},
    "RA.1631 Bessel": {"model": "ra1631", "diameter_m": 100, "inner": "bessel"},
    "S.1428": {"model": "s1428", "diameter_m": 100},
    "SA.1811 Jp": {"model": "sa1811", "diameter_m": 70, "variant": "jp"},
    "SA.1811 Ja with tolerance": {"model": "sa1811", "diameter_m": 70, "tolerance": True},
    "S.1844": {"model": "s1844", "diameter_m": 10, "efficiency": 0.65},
    "F.1336 low gain": {"model": "f1336-low-gain", "gmax_dbi": 15},
    "S.1528 1.2": _S1528 | {"section": "1.2", "beamwidth_deg": 3.2, "sidelobe_db": -20},
    "S.1528 1.3": _S1528 | {"section": "1.3", "beamwidth_deg": 3.2, "orbit": "leo"},
    "S.1528 1.4": _S1528 | {"section": "1.4", "sidelobe_db": 20, "radial_size_m": 2},
    "table": {"model": "table", "data": _DISH_TABLE},
}
_ELEMENT = {"element_gain_dbi": 5, "element_beamwidth_deg": 65, "front_to_back_db": 30}
_AZIMUTHS, _ELEVATIONS = range(-180, 181, 5), range(-90, 91, 5)
_GRID = [[20 - 3 * (azimuth**2 + 2 * elevation**2) ** 0.25 for elevation in _ELEVATIONS] for azimuth in _AZIMUTHS]
NOT_ROUND = {
    "F.1336 omni": {"model": "f1336-omni", "gmax_dbi": 10},
    "F.1336 sector": {"model": "f1336-sector", "gmax_dbi": 17, "azimuth_beamwidth_deg": 65, "mechanical_tilt_deg": 6},
    "S.1528 1.4 elliptical": ROUND["S.1528 1.4"] | {"transverse_size_m": 1},
    "M.2101 8 × 8": _ELEMENT
    | {"model": "m2101", "rows": 8, "columns": 8, "row_spacing_m": 0.1, "column_spacing_m": 0.1},
    "table of two angles": {
        "model": "table",
        "data": {"azimuth_deg": list(_AZIMUTHS), "elevation_deg": list(_ELEVATIONS), "gain_dbi": _GRID},
    },
}


def receiving(antenna: dict) -> dict:
    """This antenna at the station."""
    return {"station.antenna": antenna}


RIPPLED = {
    "Bessel, 100 m at 43 GHz": receiving(ROUND["RA.1631 Bessel"]) | {"band.preset": "43000-continuum"},
    "Bessel, 30 m at 224 GHz": receiving(ROUND["RA.1631 Bessel"] | {"diameter_m": 30})
    | {"band.preset": "224000-continuum"},
    "S.1528 section 1.4": receiving(ROUND["S.1528 1.4"]),
}


def transmitting(antenna: dict, **more: object) -> dict:
    """This antenna on every satellite."""
    return {f"{SYSTEM}.emission": {"power_dbw": -100, "antenna": antenna, **more}}


BEAMS_AND_CONES = transmitting(ROUND["S.1528 1.2"], beams={"count": 8}) | {
    f"{SYSTEM}.avoidance": {"inner_deg": 0.5, "outer_deg": 5, "outer_exclusion_radius_km": 180}
}


def scenario(*changes: dict) -> object:
    """The reference workload with these changes."""
    return epfd.load_scenario("quickstart", REFERENCE | {key: each[key] for each in changes for key in each})


def enlarged(factor: int) -> dict:
    """The same shells with ``factor`` times the satellites, in more planes and more densely in each."""
    along = max(divisor for divisor in range(1, int(factor**0.5) + 1) if factor % divisor == 0)
    shells = [shell.model_dump(exclude_none=True) for shell in scenario().systems["starlink"].shells]
    for shell in shells:
        shell["planes"] *= factor // along
        shell["satellites_per_plane"] *= along
    return {f"{SYSTEM}.shells": shells}
