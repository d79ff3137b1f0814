"""Values that are allowed, but can hardly be what their key takes them for. Each warning says what they look like."""

from collections.abc import Iterator
from math import inf

from epfd.constants import EARTH_RADIUS_M, GEOSTATIONARY_RADIUS_M
from epfd.scenario.tables import ra769
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Problem
from epfd.scenario.tables.systems import System

_PER_HERTZ_DB = 40  # a threshold this far below RA.769's is likely in another unit
_WIDEST_LINE = 20  # in channels of RA.769
_USUAL_MHZ = (13.0, 1e6)  # from RA.769's lowest band to the end of P.676
_CRITERIA_AS_FRACTIONS = (0.02, 0.05)
_LOW_ORBIT_RADII_KM = (6650.0, 7800.0)  # as altitudes, these lie in the inner radiation belt, where nothing flies

_SIGN = "a minus sign may be missing"
_POWER = (-190.0, "it looks like a pfd, or like a power for each hertz", 60.0, _SIGN)
_PFD = (-inf, "", 0.0, _SIGN)
_EMISSIONS = {  # the least usual value and what a lower one looks like; the same for the greatest
    "eirp_dbw": _POWER,
    "power_dbw": _POWER,
    "carrier.power_dbw": _POWER,
    "eirp_density_dbw_hz": (-inf, "", 20.0, f"it looks like the EIRP in a whole band (eirp_dbw), or {_SIGN}"),
    "field_strength_dbuv_m": (-60.0, "it looks like dB(V/m), which is 120 less than dB(µV/m), or like dBW", inf, ""),
    "flux_density_jy": (1e-6, "it looks like W/(m² Hz), of which a jansky is 1e-26", inf, ""),
    "beams.ground_pfd_dbw_m2": _PFD,
    "carrier.ground_pfd_dbw_m2": _PFD,
}


def band_slips(band: Band) -> Iterator[Problem]:
    """A frequency or a threshold in another unit, and a line in the bandwidth that a continuum preset left."""
    if not _USUAL_MHZ[0] <= band.frequency_mhz <= _USUAL_MHZ[1]:
        unit = "GHz" if band.frequency_mhz < _USUAL_MHZ[0] else "kHz"
        yield "frequency_mhz", f"{band.frequency_mhz:g} MHz is outside the usual bands; it looks like a value in {unit}"
    if (given := band.threshold_dbw_m2) is not None:
        row = ra769.find_row("continuum", band.frequency_mhz)
        usual = ra769.tabulated_dbw_m2(row, band.bandwidth_mhz, ra769.INTEGRATION_S) if row else None
        if usual is not None and given < usual - _PER_HERTZ_DB:
            yield (
                "threshold_dbw_m2",
                f"{given:g} is far below RA.769's {usual:.0f} for this band; it must be for the whole bandwidth and "
                "at 0 dBi, not per hertz and not an epfd limit",
            )
    for key in ("threshold_dbw_m2", "epfd_limit_dbw_m2"):
        if (getattr(band, key) or 0) > 0:
            yield key, f"{getattr(band, key):g} dB(W/m²) is more than 1 W/m²; {_SIGN}"
    row = ra769.find_row("line", band.frequency_mhz) if band.observation == "line" else None
    if row and band.bandwidth_mhz > _WIDEST_LINE * row.bandwidth_mhz:
        yield (
            "bandwidth_mhz",
            f"{band.bandwidth_mhz:g} MHz is wide for a line, and the threshold is scaled to it; "
            f"RA.769 has {row.bandwidth_mhz:g} MHz here",
        )
    yield from _criterion_slips(band, "max_data_loss_percent")
    yield from _criterion_slips(band, "max_aggregate_data_loss_percent")


def system_slips(system: System) -> Iterator[Problem]:
    """An altitude that looks like a radius, and an emission in another unit."""
    shells_km, orbits_km = [s.altitude_km for s in system.shells], [o.altitude_km or 0.0 for o in system.orbits]
    for kind, altitudes_km in (("shells", shells_km), ("orbits", orbits_km)):
        if radii := [(index, km) for index, km in enumerate(altitudes_km) if _is_radius(km)]:
            index, km = radii[0]
            found = f"{km:g} km looks like a distance from the Earth's centre"
            yield f"{kind}.{index}.altitude_km", f"{found}; if so, write {km - EARTH_RADIUS_M / 1e3:.0f}"
    yield from _criterion_slips(system, "max_data_loss_percent")
    emission = system.emission
    if emission.key in _EMISSIONS:
        least, if_lower, greatest, if_higher = _EMISSIONS[emission.key]
        if emission.value < least:
            yield f"emission.{emission.key}", f"{emission.value:g} is very low for a satellite; {if_lower}"
        if emission.value > greatest:
            yield f"emission.{emission.key}", f"{emission.value:g} is more than any satellite sends; {if_higher}"
    if emission.carrier is not None and emission.carrier.frequency_mhz < 100:
        found = f"{emission.carrier.frequency_mhz:g} MHz is very low for a satellite's carrier"
        yield "emission.carrier.frequency_mhz", f"{found}; it looks like a value in GHz"


def _criterion_slips(table: Band | System, key: str) -> Iterator[Problem]:
    if (percent := getattr(table, key)) in _CRITERIA_AS_FRACTIONS:
        yield key, f"is read as {percent:g} %, but looks like a fraction; if it is one, write {100 * percent:g}"


def _is_radius(km: float) -> bool:
    return _LOW_ORBIT_RADII_KM[0] <= km <= _LOW_ORBIT_RADII_KM[1] or abs(km - GEOSTATIONARY_RADIUS_M / 1e3) < 50
