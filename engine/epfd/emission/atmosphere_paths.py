"""The attenuation of a straight path from the station through a curved atmosphere, against its elevation."""

import warnings
from functools import lru_cache

import numpy as np

from epfd.arrays import Floats

Attenuation = tuple[tuple[float, float], ...]  # (elevation in degrees, dB), from the horizon to the zenith

P676_RANGE_MHZ = (1e3, 1e6)

_ELEVATIONS_DEG = np.concatenate([np.arange(0, 2, 0.25), np.arange(2, 5, 0.5), np.arange(5, 15), np.arange(15, 91, 5)])
_EARTH_RADIUS_KM = 6371.0
_TOP_KM = 100.0  # where P.835's standard atmosphere ends
_LAYERS = 300
_SCALE_HEIGHT_KM = 2.5  # between those of water vapour and of oxygen; it is fitted to P.676 at 5° of elevation
_VAPOUR_G_K_M3_HPA = 216.7  # density × temperature / pressure of water vapour


def from_zenith(zenith_db: float) -> Attenuation:
    """An attenuation at the zenith, times the air mass of an absorber that thins exponentially with height."""
    edges_km = _layer_edges_km(0.0)
    per_km = np.exp(-_middles(edges_km) / _SCALE_HEIGHT_KM)
    return _along_paths(edges_km, per_km * zenith_db / (per_km @ np.diff(edges_km)))


@lru_cache(256)
def from_p676(frequency_mhz: float, height_m: float, water_vapour_g_m3: float) -> Attenuation | None:
    """ITU-R P.676-12 Annex 1 through the standard atmosphere of P.835-6. None if itur is not installed.

    itur's own slant path always starts at sea level, so only its specific attenuation and its atmosphere are used.
    """
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate():  # importing itur changes numpy's error settings
            from itur.models import itu676, itu835
    except ImportError:
        return None
    edges_km = _layer_edges_km(height_m / 1e3)
    height_km = _middles(edges_km)
    temperature_k = itu835.standard_temperature(height_km).value
    vapour_g_m3 = itu835.standard_water_vapour_density(height_km, rho_0=water_vapour_g_m3).value
    dry_hpa = itu835.standard_pressure(height_km).value - vapour_g_m3 * temperature_k / _VAPOUR_G_K_M3_HPA
    return _along_paths(edges_km, itu676.gamma_exact(frequency_mhz / 1e3, dry_hpa, vapour_g_m3, temperature_k).value)


def _layer_edges_km(station_km: float) -> Floats:
    """Layers that are thinnest at the station, where a path toward the horizon stays longest."""
    return station_km + (_TOP_KM - station_km) * np.linspace(0, 1, _LAYERS + 1) ** 3


def _middles(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2


def _along_paths(edges_km: Floats, db_per_km: Floats) -> Attenuation:
    radius_km = _EARTH_RADIUS_KM + edges_km
    lowest_km = radius_km[0] * np.cos(np.radians(_ELEVATIONS_DEG))[:, None]  # of the whole line that the path is on
    path_db = np.diff(np.sqrt((radius_km - lowest_km) * (radius_km + lowest_km))) @ db_per_km
    return tuple((float(deg), float(f"{db:.7g}")) for deg, db in zip(_ELEVATIONS_DEG, path_db, strict=True))
