"""A system's emission in the terms in which the scenario states it: in words, and moved by a margin."""

from collections.abc import Sequence
from typing import Any

from epfd.scenario.tables.band import Band
from epfd.scenario.tables.emission import Emission

_PFD = "dB(W/m²)"
_FILTER = "carrier.filter_db"
_QUANTITIES = {  # what each key is, and its unit
    "eirp_dbw": ("an isotropic EIRP", "dBW"),
    "eirp_density_dbw_hz": ("an isotropic EIRP", "dB(W/Hz)"),
    "field_strength_dbuv_m": ("an isotropic field", "dB(µV/m)"),
    "flux_density_jy": ("an isotropic flux density", "Jy"),
    "power_dbw": ("a power", "dBW"),
    "pfd_mask": ("a pfd mask with a peak", _PFD),
    "eirp_mask": ("an EIRP mask with a peak", "dBW"),
    "beams.ground_pfd_dbw_m2": ("a pfd on the ground", _PFD),
    "carrier.power_dbw": ("a carrier power", "dBW"),
    "carrier.ground_pfd_dbw_m2": ("a carrier pfd on the ground", _PFD),
    _FILTER: ("a filter", "dB"),
}


def max_emission(emission: Emission, band: Band, margin_db: float, interval_db: Sequence[float]) -> dict[str, Any]:
    """The ``key`` of the emission table, the ``value`` at which the margin is 0, and its ``interval``.

    A value that does not exist is None. A carrier also gets the ``filter_db`` that it needs at its present power.
    Where no power is low enough, because the spurious limit does not follow the power, the key is that filter.
    """
    margins_db = (margin_db, *interval_db)
    key, (value, *interval) = emission.key, [emission.moved(band, each) for each in margins_db]
    if emission.carrier is None:
        return {"key": key, "value": value, "interval": interval}
    filter_db, most_db, least_db = (emission.filter_needed_db(band, each) for each in margins_db)
    if value is None and filter_db:
        key, value, interval = _FILTER, filter_db, [least_db, most_db]
    filtering = {"filter_db": filter_db, "filter_interval_db": [least_db, most_db]}
    return {"key": key, "value": value, "interval": interval, **filtering}


def describe_emission(emission: Emission, band: Band) -> str:
    """What each satellite sends, with units and bandwidths, as a phrase that can follow "each satellite has"."""
    if not emission.stated:
        stated = f"no stated emission (a nominal isotropic EIRP of {_in_band(emission, band)} is simulated)"
    else:
        stated = describe_value(emission, band, emission.key, emission.value)
        if emission.carrier is not None:
            stated += f" {'at' if emission.carrier.channels == 1 else 'from'} {emission.carrier.frequency_mhz:.10g} MHz"
        if emission.flux_density_jy is not None:
            stated += f", which is an EIRP of {emission.density_dbw_hz:.2f} dB(W/Hz)"
        if _stated_in(emission, band) != f" in {bandwidth_text(band.bandwidth_mhz)}":
            stated += f" ({_in_band(emission, band)}, the station's band)"
    if emission.beams is not None:
        stated += f" for each of up to {emission.beams.count} beams" if emission.beams.count > 1 else " for one beam"
    elif emission.antenna is not None:
        stated += " into an antenna that points at nadir"
    extras = [f"a duty cycle of {100 * emission.duty_cycle:g} %"] * (emission.duty_cycle != 1)
    if emission.active_share is not None:
        extras.append(f"a chance of {100 * emission.active_share:g} % to be active in a trial")
    extras += [f"a spread of {emission.spread_db:g} dB"] * (emission.spread_db != 0)
    extras += [f"{len(emission.levels)} offset(s) for named satellites"] * bool(emission.levels)
    return stated + (f", with {' and '.join(extras)}" if extras else "")


def describe_value(emission: Emission, band: Band, key: str, value: Any) -> str:
    """A value of ``key`` in words, such as "an isotropic EIRP of -70 dBW in 27 MHz". A mask is known by its peak."""
    quantity, unit = _QUANTITIES[key]
    number = headline_number(value)
    shown = f"{number:.4g}" if unit == "Jy" else f"{round(number, 2):zg}"
    return f"{quantity} of {shown} {unit}{'' if key == _FILTER else _stated_in(emission, band)}"


def headline_number(value: Any) -> float:
    """The value itself, or the highest value of a mask."""
    return float(max(db for _, db in value) if isinstance(value, Sequence) else value)


def bandwidth_text(bandwidth_mhz: float) -> str:
    """In MHz, or in kHz below 1 MHz."""
    return f"{bandwidth_mhz:g} MHz" if bandwidth_mhz >= 1 else f"{bandwidth_mhz * 1e3:g} kHz"


def _stated_in(emission: Emission, band: Band) -> str:
    """The bandwidth and the distance for which the emission is stated."""
    if emission.carrier is not None:
        channels = "a channel" if emission.carrier.channels == 1 else f"each of {emission.carrier.channels} channels"
        return f" in {channels} of {bandwidth_text(emission.carrier.bandwidth_mhz)}"
    if emission.key == "eirp_density_dbw_hz":
        return ""
    if emission.key == "field_strength_dbuv_m":
        return f" at {emission.field_distance_m:g} m in {bandwidth_text(emission.field_bandwidth_khz / 1e3)}"
    if emission.key == "flux_density_jy":
        line = f" over {bandwidth_text(emission.line_width_khz / 1e3)}" if emission.line_width_khz else ""
        return f" at {emission.range_km:g} km{line}"
    return f" in {bandwidth_text((emission.reference_bandwidth_khz or band.bandwidth_mhz * 1e3) / 1e3)}"


def _in_band(emission: Emission, band: Band) -> str:
    unit = _PFD if emission.is_pfd else "dBW"
    return f"{round(emission.level_db(band), 2):zg} {unit} in {bandwidth_text(band.bandwidth_mhz)}"
