"""The unit that ends the name of a key or a column."""

_UNITS = {
    "_dbw_m2": "dB(W/m²)", "_dbw_hz": "dB(W/Hz)", "_dbuv_m": "dB(µV/m)", "_g_m3": "g/m³", "_dbw": "dBW", "_dbi": "dBi",
    "_db": "dB", "_deg": "°", "_km": "km", "_m": "m", "_mhz": "MHz", "_khz": "kHz", "_s": "s", "_days": "days",
    "_k": "K", "_jy": "Jy", "_percent": "%",
}  # fmt: skip
_MASKS = {"pfd_mask": "dB(W/m²)", "eirp_mask": "dBW"}


def unit_of(name: str) -> str | None:
    """As it is printed, such as "dB(W/m²)". For a mask it is the unit of its values."""
    return _MASKS.get(name) or _UNITS.get(_ending(name))


def without_unit(name: str) -> str:
    """The rest of the name."""
    return name.removesuffix(_ending(name))


def _ending(name: str) -> str:
    return next((ending for ending in _UNITS if name.endswith(ending)), "")
