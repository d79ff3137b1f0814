"""Tables as people and spreadsheets save them, and CSV files that a spreadsheet opens safely."""

import csv
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from epfd.arrays import Floats
from epfd.errors import InputError, RunError
from epfd.inputs.headers import Columns, Names
from epfd.inputs.layout import Layout, LayoutFinder
from epfd.inputs.numbers import decimal_marks, to_numbers, with_decimal_points
from epfd.inputs.other_formats import refuse_if_no_table
from epfd.inputs.remarks import Remark, outside_cells
from epfd.inputs.rows import Part
from epfd.inputs.stated import Stated
from epfd.inputs.text import line_error, quote, read_text
from epfd.inputs.units import hertz_text, split_name

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    """Named columns of text, with the line of the file that each row came from."""

    source: str
    cells: Mapping[str, list[str]]
    lines: Sequence[int]
    delimiter: str = ","
    last_column: str | None = None  # the column of the text's very last cell, if it is one of these
    headings: Mapping[str, str] = field(default_factory=dict)
    stated: Stated = field(default_factory=lambda: Stated(""))

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def texts(self, name: str) -> list[str]:
        """A column's cells, without the spaces around them."""
        return self.cells[name]

    def numbers(self, name: str) -> Floats:
        """A column's values, all finite, in the unit that ends its name. Decimal commas are understood."""
        texts = self.cells[name]
        if self.delimiter != "," or "," in "".join(texts):
            commas_only = decimal_marks("\n".join(texts), ",") == {","}
            texts = with_decimal_points(texts, {","} if commas_only else self._decimal_marks, name, self.error)
        values = to_numbers(texts, name, self.error)
        return self.stated.units[name].convert(values) if name in self.stated.units else values

    def heading(self, name: str) -> str:
        """A column's cell in the header, as it is written; "" if there is no header."""
        return self.headings.get(name, "")

    @property
    def bandwidth_khz(self) -> float | None:
        """The reference bandwidth that the file states, if it states one. An unclear statement is refused."""
        if doubt := self.stated.doubt:
            problem = f"{quote(doubt.text)} may give the bandwidth of the values, but it is not clear"
            advice = 'State the bandwidth in the header, after the unit, in the form "per 40 kHz" or "per 1 MHz"'
            raise line_error(self.source, doubt.line, f"{problem}. {advice}")
        return self.stated.bandwidth_khz

    def error(self, row: int, message: str) -> InputError:
        """The error for a row, counted from 0, with its file and line."""
        return line_error(self.source, self.lines[row], message)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return decimal_marks("\n".join("\n".join(column) for column in self.cells.values()), self.delimiter)


def read_table(path: Path, columns: Columns, *, optional: Collection[str] = (), bandwidth: bool = False) -> Table:
    """The table in a file: see ``parse_table``."""
    return parse_table(read_text(path), str(path), columns, optional=optional, bandwidth=bandwidth)


def parse_table(
    text: str, source: str, columns: Columns, *, optional: Collection[str] = (), bandwidth: bool = False
) -> Table:
    """The table in a text, with at least one row. ``source`` names the text in messages.

    ``columns`` maps each column's name to further spellings of its header; case and punctuation do not count, and
    other columns are ignored. A table with no header has all of ``columns``, or all but the optional ones, in order.

    The end of a column's name gives its unit, and another unit in the file is converted or refused. A reference
    bandwidth in the file is refused, unless ``bandwidth`` says that the caller uses ``Table.bandwidth_khz``.
    """
    refuse_if_no_table(text, source, " and ".join(name for name in columns if name not in optional))
    lines = text.split("\n")
    finder = LayoutFinder(lines, source, columns, optional)
    parts: list[Part] = []
    layout: Layout | None = finder.first()
    while layout:
        parts.append(Part(lines, source, layout, optional))
        layout = parts[-1].read(finder)
    first, last = parts[0].layout, parts[-1]
    if not parts[0].rows:
        raise line_error(source, first.first_row, "the table has a header but no rows; add them below it")
    cells: dict[str, list[str]] = {name: [] for part in parts for name in part.layout.positions}
    for part in parts:
        for name, column in cells.items():
            position = part.layout.positions.get(name)
            column += [""] * len(part.rows) if position is None else part.column(position)
    return Table(
        source,
        cells,
        [line for part in parts for line in part.row_lines],
        first.delimiter,
        next((name for name, position in last.layout.positions.items() if position == last.last_width - 1), None),
        {name: first.header[position] for name, position in first.positions.items()},
        _stated(parts, lines, source, finder.names, bandwidth),
    )


def _stated(parts: Sequence[Part], lines: Sequence[str], source: str, names: Names, bandwidth: bool) -> Stated:
    """What the file states. Joined files must state the same, or the unit of one would be applied to the other."""
    first, *others = (_stated_in(part, part is parts[0], lines, source, names, bandwidth) for part in parts)
    for part, other in zip(parts[1:], others, strict=True):
        if not first.agrees_with(other):
            problem = "this header states another unit or bandwidth than the first; give all rows in the same one"
            raise line_error(source, part.layout.header_line, problem)
    if first.bandwidth_khz is not None and not bandwidth:
        problem = f"the file states a bandwidth of {hertz_text(first.bandwidth_khz)}, which cannot be applied here"
        raise line_error(source, first.bandwidth_line, f"{problem}; convert the values, and remove the bandwidth")
    return first


def _stated_in(part: Part, is_first: bool, lines: Sequence[str], source: str, names: Names, bandwidth: bool) -> Stated:
    layout, stated = part.layout, Stated(source, decimal_commas=part.layout.delimiter == ";")
    with_unit = [name for name in layout.positions if split_name(name)[1]]
    if not with_unit:
        return stated
    stated.read_header(layout, names)
    above = enumerate(lines[: layout.first_row - bool(layout.units)] if is_first else (), 1)
    remarks = [Remark(line, text.strip()) for line, text in above if line != layout.header_line and text.strip()]
    if layout.header_line:
        remarks += outside_cells(Remark(layout.header_line, lines[layout.header_line - 1]), layout.header)
    for position, heading in enumerate(layout.header):
        if position not in layout.positions.values():
            unit = layout.units[position] if position < len(layout.units) else ""
            cells = dict(zip(reversed(part.column(position)), reversed(part.row_lines), strict=True))
            cells = {text: line for text, line in reversed(cells.items()) if text}
            remarks += stated.read_column(
                Remark(layout.header_line, f"{heading} {unit}".strip(), True), cells, with_unit
            )
    per_bandwidth = bandwidth or any(split_name(name)[1] in ("pfd", "power") for name in with_unit)
    stated.read_remarks([*remarks, *part.comments], with_unit, bandwidth=per_bandwidth)
    return stated


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write UTF-8 CSV, replacing any file at ``path``. None is an empty cell.

    A string that a spreadsheet would take for a formula gets a leading apostrophe, so pass numbers as numbers.
    """
    try:
        file = path.open("w", encoding="utf-8", errors="replace", newline="")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}; choose another place") from None
    try:
        with file:
            writer = csv.writer(file)
            writer.writerow(map(_inert, header))
            writer.writerows(map(_inert, row) for row in rows)
    except OSError as error:
        raise RunError(f"{path}: writing failed: {error.strerror}") from None


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell
