"""A scenario's key or a sweep's column in words, with its unit, for an axis or a legend."""

from collections.abc import Sequence

from epfd.results.sweeps.units import unit_of, without_unit

_KEYS = {  # by the last parts of the key
    "band.preset": "band", "station.preset": "station", "short_term.preset": "short-term limit",
    "preset": "constellation", "station.name": "station", "elements": "element file",
    "band.bandwidth_mhz": "reference bandwidth", "band.frequency_mhz": "frequency",
    "carrier.frequency_mhz": "frequency of the carrier", "carrier.bandwidth_mhz": "bandwidth of the carrier",
    "carrier.power_dbw": "power of the carrier", "filter_db": "filtering", "power_dbw": "power into the antenna",
    "eirp_dbw": "EIRP of each satellite", "eirp_density_dbw_hz": "EIRP density of each satellite",
    "ground_pfd_dbw_m2": "pfd on the ground", "pfd_mask": "peak of the pfd mask", "eirp_mask": "peak of the EIRP mask",
    "inner_deg": "radius of the silent cone", "outer_deg": "radius of the outer cone",
    "exclusion_radius_km": "radius of the exclusion zone", "beams.count": "beams of each satellite",
    "station.min_elevation_deg": "lowest pointing elevation", "station.max_elevation_deg": "highest pointing elevation",
    "beams.min_elevation_deg": "lowest elevation of service", "dwell_s": "dwell time",
    "gso_avoidance_deg": "angle kept from the geostationary arc", "cell_spacing_km": "spacing of the Earth cells",
    "satellites_per_cell": "satellites for each Earth cell", "gmax_dbi": "peak gain", "model": "pattern",
    "integration_s": "integration time", "seed": "random seed", "rings": "rings of sky cells",
    "planes": "orbital planes", "max_data_loss_percent": "allowed data loss", "epfd_limit_dbw_m2": "epfd limit",
    "threshold_dbw_m2": "threshold at 0 dBi", "raan_deg": "right ascension of the node",
}  # fmt: skip
_COLUMNS = {  # by the name without its unit
    "level": "level at the criterion, at 0 dBi", "threshold": "threshold at 0 dBi", "criterion": "allowed data loss",
    "bandwidth": "reference bandwidth", "max_eirp": "largest allowed EIRP in the band",
    "max_eirp_density": "largest allowed EIRP density", "max_field_strength": "largest allowed field strength",
    "max_emission": "largest allowed emission", "required_filter": "filtering needed",
    "silenced": "satellite time that is silenced", "sky_over_criterion": "sky that is over the criterion",
    "deciding_margin": "least margin", "short_term_margin": "short-term margin", "peak_epfd": "peak epfd",
    "cells": "Earth cells", "mean_beams": "mean number of beams", "unserved": "Earth cells that are not served",
}  # fmt: skip
_ANTENNAS = {"station": "station antenna", "emission": "transmit antenna"}


def key_name(key: str, keys: Sequence[str], systems: Sequence[str]) -> str:
    """A varied key in words. Where that is ambiguous among ``keys`` or ``systems``, it says whose key it is."""
    parts = key.split(".")
    words = _key_words(parts)
    if "antenna" in parts[1:-1]:
        words += f" of the {_ANTENNAS.get(parts[parts.index('antenna', 1) - 1], 'antenna')}"
    twins = sum(_key_words(other.split(".")) == _key_words(parts) for other in keys) > 1
    if twins and len(parts) > 3 and parts[3].isdecimal():
        words += f", {parts[2].removesuffix('s')} {parts[3]}"
    if parts[0] == "systems" and len(parts) > 2 and (len(systems) > 1 or twins):
        words += f", system {parts[1]}"
    return _capital(words)


def column_name(column: str) -> str:
    """A column of figures in words. One that begins with a system's or an operator's name says whose it is."""
    whose, _, name = column.rpartition(".")
    stem, end = without_unit(name), ""
    for ending, words in ("_low", ", lower end of its interval"), ("_high", ", upper end of its interval"):
        if stem.endswith(ending):
            stem, end = stem.removesuffix(ending), words
    owner = f"operator {whose.partition('.')[2]}" if "." in whose else f"system {whose}"
    return _capital(_COLUMNS.get(stem, stem.replace("_", " ")) + (f" of {owner}" if whose else "") + end)


def with_unit(words: str, name: str, unit: str | None = None) -> str:
    """The words, followed by this unit or else by the one that ends ``name``."""
    unit = unit or unit_of(name)
    return words if unit is None else f"{words}, {unit}" if "(" in unit else f"{words} ({unit})"


def _key_words(parts: list[str]) -> str:
    return _KEYS.get(".".join(parts[-2:])) or _KEYS.get(parts[-1]) or without_unit(parts[-1]).replace("_", " ")


def _capital(words: str) -> str:
    return words if words.startswith(("pfd", "epfd")) else words[:1].upper() + words[1:]
