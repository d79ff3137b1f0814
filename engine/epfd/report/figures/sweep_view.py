"""What the figure of a sweep shows: the column on each axis, and which points make each curve."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from epfd.errors import InputError, option
from epfd.report import labels
from epfd.report.subjects import TOGETHER
from epfd.results.sweeps.columns import Row
from epfd.results.sweeps.folder import Sweep, short_names, shown
from epfd.results.sweeps.table import emission_unit, has_several_margins, over_bands, system_names
from epfd.scenario.keys import suggestion

_STRENGTHS = (
    ".eirp_dbw", ".eirp_density_dbw_hz", ".field_strength_dbuv_m", ".flux_density_jy", ".power_dbw",
    ".ground_pfd_dbw_m2",
)  # fmt: skip


class Curve(NamedTuple):
    """The values of one column in some of the rows."""

    label: str
    column: str
    rows: list[Row]


class View:
    """``x`` and ``y`` are columns. Of the keys that x does not follow, one makes curves and the rest make panels."""

    def __init__(self, sweep: Sweep, system: str | None, key: str | None, x: str | None, y: str | None) -> None:
        self.sweep, self.rows, self._systems = sweep, sweep.rows(), system_names(sweep)
        if system is not None and system not in self._systems:
            raise InputError(f"{sweep.folder}: has no finished point with a system {system!r}; it has {self._systems}")
        if key is not None and x is not None:
            raise InputError(f"{option('key')} and {option('x')} both choose the x axis; give only one of them")
        self._prefix = f"{system}." if system is not None and len(self._systems) > 1 else ""
        self.x = self._key(key) if key is not None else self._default_x() if x is None else self._column(x, "x")
        along = self.x if self.x in sweep.keys else max(ranked_keys(sweep), key=self._spread_of_x)
        others = [each for each in ranked_keys(sweep) if each != along and len(values_of(self.rows, each)) > 1]
        others.sort(key=lambda each: -len(values_of(self.rows, each)))
        self.curve_key, self._panel_keys = next(iter(others), None), others[1:]
        self.y = self._default_y(along) if y is None else self._column(y, "y")

    def panels(self) -> Iterator[tuple[str, list[Curve]]]:
        """The title and the curves of each panel."""
        for values, rows in self._groups(self.rows, self._panel_keys):
            about = (f"{self.label(key)}: {value}" for key, value in zip(self._panel_keys, values, strict=True))
            yield ", ".join(about), self._curves(rows)

    def name(self, column: str) -> str:
        """A column in words."""
        if column in self.sweep.keys:
            return labels.key_name(column, self.sweep.keys, self._systems)
        prefix, keys = self._emission_keys(column)
        name = labels.column_name(column)
        if len(keys) == 1:
            name += f":\n{labels.key_name(keys.pop(), (), ())}"
        return name + (", all together" if not prefix and len(self._parties(column)) > 1 and self.curve_key else "")

    def label(self, column: str) -> str:
        """A column in words, with its unit."""
        prefix, keys = self._emission_keys(column)
        if column in self.sweep.keys and not is_numeric(row[column] for row in self.rows):
            return self.name(column)
        return labels.with_unit(self.name(column), column, emission_unit(self.rows, prefix) if keys else None)

    def _emission_keys(self, column: str) -> tuple[str, set[str]]:
        """Whose column it is, and for ``max_emission`` the keys in whose terms it is given."""
        prefix = column[: column.rfind(".") + 1]
        wanted = column.removeprefix(prefix).startswith("max_emission")
        return prefix, {key for row in self.rows if wanted and (key := row.get(f"{prefix}max_emission_key"))}

    def _has(self, column: str) -> bool:
        values = [row[column] for row in self.rows if row.get(column) is not None]
        return bool(values) and is_numeric(values)

    def _key(self, key: str) -> str:
        for full, short in short_names(self.sweep.keys).items():
            if key in (full, short):
                return full
        raise InputError(f"{self.sweep.folder}: does not vary {key!r}; give one of {', '.join(self.sweep.keys)}")

    def _column(self, name: str, axis: str) -> str:
        keys = [full for full, short in short_names(self.sweep.keys).items() if name in (full, short)]
        for column in (self._prefix + name, name, *keys):
            if self._has(column) or (axis == "x" and column in keys):
                return column
        numeric = [column for column in self.rows[0] if self._has(column)]
        advice = suggestion(str(name), numeric)
        raise InputError(f"{self.sweep.folder}: {option(axis)} is {name!r}, which is no column of numbers; {advice}")

    def _default_x(self) -> str:
        return "frequency_mhz" if over_bands(self.sweep) and not self.sweep.solved else ranked_keys(self.sweep)[0]

    def _default_y(self, along: str) -> str:
        """The first of the suitable columns that has values."""
        margins = ["margin_db", "deciding_margin_db"]
        if has_several_margins(self.sweep) and not self._prefix and (self.curve_key or self.sweep.solved):
            margins.reverse()
        emissions = ["max_eirp_dbw", *["max_emission"] * bool(emission_unit(self.rows, self._prefix))]
        wanted = [*margins, *emissions, "peak_epfd_dbw_m2"]
        if over_bands(self.sweep) and along.startswith("band.") and not self.sweep.solved:
            wanted[:0] = emissions
        elif along.endswith(_STRENGTHS) and not self.sweep.solved:
            wanted.insert(0, "data_loss_percent")
        for name in wanted:
            if self._has(self._prefix + name):
                return self._prefix + name
            if not self._prefix and not self.curve_key and len(self._parties(name)) == len(self._systems) > 1:
                return name
        return "margin_db"

    def _spread_of_x(self, key: str) -> int:
        """How many values x takes while only this key changes."""
        groups = self._groups(self.rows, [each for each in self.sweep.keys if each != key])
        return max(len({row[self.x] for row in rows} - {None}) for _, rows in groups)

    def _groups(self, rows: list[Row], keys: list[str]) -> Iterable[tuple[tuple[str, ...], list[Row]]]:
        groups: dict[tuple[str, ...], list[Row]] = {
            each: [] for each in product(*(values_of(self.rows, key) for key in keys))
        }
        for row in rows:
            groups[tuple(shown(row[key]) for key in keys)].append(row)
        return groups.items()

    def _curves(self, rows: list[Row]) -> list[Curve]:
        if self.curve_key:
            return [Curve(values[0], self.y, own) for values, own in self._groups(rows, [self.curve_key])]
        parties = self._parties(self.y)
        if len(parties) > 1:
            return [Curve(label, column, rows) for label, column in parties]
        return [Curve(self.name(self.y).partition(":\n")[0], self.y, rows)]

    def _parties(self, name: str) -> list[tuple[str, str]]:
        """Everything that has a figure of this name, with its column: systems, operators, and the whole."""
        operators = [column for column in self.rows[0] if column.startswith("operators.") and column.count(".") > 1]
        found = [(system, f"{system}.{name}") for system in self._systems]
        found += [(f"Operator {each[10 : -len(name) - 1]}", each) for each in operators if each.endswith(f".{name}")]
        found += [("Short-term limit", f"short_term_{name}"), (TOGETHER if self._systems[1:] else "Data loss", name)]
        return [(label, column) for label, column in found if column not in self.sweep.keys and self._has(column)]


def ranked_keys(sweep: Sweep) -> list[str]:
    """The keys that take several values, with the one that suits an axis best first; or else the first key."""
    values = {key: values_of([point.values for point in sweep.points], key) for key in sweep.keys}
    varied = [key for key in sweep.keys if len(values[key]) > 1]
    return sorted(varied, key=lambda key: (not is_numeric(values[key].values()), -len(values[key]))) or [sweep.keys[0]]


def values_of(rows: Sequence[Row], column: str) -> dict[str, Any]:
    """A column's values by their text, in the order of the rows."""
    return {shown(row[column]): row[column] for row in rows}


def is_numeric(values: Iterable[Any]) -> bool:
    """Whether all are numbers."""
    return all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)
