"""The figures of one point, under the names of the columns of ``sweep.csv``. None is a figure that does not exist."""

from collections.abc import Iterator, Mapping
from typing import Any

from epfd.scenario.emission_terms import headline_number

Row = dict[str, Any]
Figures = Mapping[str, Any]

_OWN_COLUMNS = ("max_eirp_dbw", "max_field_strength_dbuv_m", "silenced_percent")
_UNITS = ("_db", "_dbw", "_percent")


def leading_columns(summary: Figures | None) -> Row:
    """The columns before ``status``. Scripts rely on their order, so a new column goes into ``trailing_columns``."""
    if summary is None:
        return _outcome({})
    row = _outcome(summary) | {key: summary[key] for key in ("threshold_dbw_m2", "criterion_percent", "trials")}
    for prefix, system in _systems(summary):
        own = _outcome(system) if prefix else {}
        row |= _prefixed(prefix, own | {key: system[key] for key in _OWN_COLUMNS if key in system})
    return row


def trailing_columns(summary: Figures | None) -> Row:
    """The columns after ``error``."""
    if summary is None:
        return {}
    row = {key: summary.get(key) for key in ("frequency_mhz", "bandwidth_mhz")}
    for prefix, system in _systems(summary):
        row |= _prefixed(prefix, _of_emission(system) | dict(system.get("service") or {}))
    row["sky_over_criterion_percent"] = summary.get("sky_over_criterion_percent")
    for name, operator in summary.get("operators", {}).items():
        row |= _prefixed(f"operators.{name}.", _outcome(operator))
    if short_term := summary.get("short_term"):
        row |= _prefixed("short_term_", _margin(short_term) | {"verdict": short_term["verdict"]})
        row["peak_epfd_dbw_m2"] = short_term["peak_epfd_dbw_m2"]
    deciding = summary.get("deciding") or {}
    return row | _prefixed("deciding_", _margin(deciding) | {"subject": deciding.get("subject")})


def bounds_of(column: str) -> tuple[str, str]:
    """The names that the ends of a column's 95 % interval have, if it has one."""
    unit = next((unit for unit in _UNITS if column.endswith(unit)), "")
    stem = column.removesuffix(unit)
    return f"{stem}_low{unit}", f"{stem}_high{unit}"


def _systems(summary: Figures) -> Iterator[tuple[str, Figures]]:
    """With several systems, each system's columns begin with its name."""
    systems = summary["systems"]
    return ((f"{name}." if len(systems) > 1 else "", system) for name, system in systems.items())


def _prefixed(prefix: str, row: Row) -> Row:
    return {prefix + column: value for column, value in row.items()}


def _with_bounds(column: str, value: Any, interval: Any) -> Row:
    return dict(zip((column, *bounds_of(column)), (value, *(interval or (None, None))), strict=True))


def _margin(figures: Figures) -> Row:
    return _with_bounds("margin_db", figures.get("margin_db"), figures.get("margin_interval_db"))


def _outcome(figures: Figures) -> Row:
    loss = _with_bounds("data_loss_percent", *map(figures.get, ("data_loss_percent", "data_loss_interval_percent")))
    return _margin(figures) | loss | {key: figures.get(key) for key in ("level_dbw_m2", "verdict")}


def _of_emission(system: Figures) -> Row:
    """The largest allowed emission. A mask is given by its highest value."""
    row: Row = {}
    if "max_eirp_dbw" in system:
        row |= zip(bounds_of("max_eirp_dbw"), system.get("max_eirp_interval_dbw") or (None, None), strict=True)
        row["max_eirp_density_dbw_hz"] = system.get("max_eirp_density_dbw_hz")
    largest = system.get("max_emission") or {}
    values = largest.get("value"), *(largest.get("interval") or (None, None))
    value, *interval = (None if each is None else headline_number(each) for each in values)
    row |= {"max_emission_key": largest.get("key")} | _with_bounds("max_emission", value, interval)
    if "filter_db" in largest:
        row |= _with_bounds("required_filter_db", largest["filter_db"], largest["filter_interval_db"])
    return row
