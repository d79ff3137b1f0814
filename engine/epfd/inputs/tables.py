"""Tables as people and spreadsheets save them, and CSV files that a spreadsheet opens safely."""

import csv
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from epfd.arrays import Floats
from epfd.errors import InputError, RunError
from epfd.inputs.layout import Columns, Layout, find_layout, is_comment, split_cells
from epfd.inputs.numbers import decimal_marks, to_numbers, with_decimal_points
from epfd.inputs.text import line_error, read_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(frozen=True)
class Table:
    """Named columns of text, with the line of the file that each row came from."""

    source: str
    cells: Mapping[str, list[str]]
    lines: Sequence[int]
    delimiter: str = ","
    last_column: str | None = None  # the column of the text's very last cell, if it is one of these

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def texts(self, name: str) -> list[str]:
        """A column's cells, without the spaces around them."""
        return self.cells[name]

    def numbers(self, name: str) -> Floats:
        """A column's values, all finite. Decimal commas are understood."""
        texts = self.cells[name]
        if self.delimiter != "," or "," in "".join(texts):
            commas_only = decimal_marks("\n".join(texts), ",") == {","}
            texts = with_decimal_points(texts, {","} if commas_only else self._decimal_marks, name, self.error)
        return to_numbers(texts, name, self.error)

    def error(self, row: int, message: str) -> InputError:
        """The error for a row, counted from 0, with its file and line."""
        return line_error(self.source, self.lines[row], message)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        return decimal_marks("\n".join("\n".join(column) for column in self.cells.values()), self.delimiter)


def read_table(path: Path, columns: Columns, *, optional: Collection[str] = ()) -> Table:
    """The table in a file: see ``parse_table``."""
    return parse_table(read_text(path), str(path), columns, optional=optional)


def parse_table(text: str, source: str, columns: Columns, *, optional: Collection[str] = ()) -> Table:
    """The table in a text, with at least one row. ``source`` names the text in messages.

    ``columns`` maps each column's name to further spellings of its header; case and punctuation do not count, and
    other columns are ignored. A table with no header has all of ``columns``, or all but the optional ones, in order.
    """
    lines = text.split("\n")
    layout = find_layout(lines, source, columns, optional)
    cells: dict[str, list[str]] = {name: [] for name in layout.positions}
    targets = [(cells[name], position) for name, position in layout.positions.items()]
    may_be_left_off = {position for name, position in layout.positions.items() if name in optional}
    row_lines = []
    for line, row in _rows(lines, layout, source):
        width = len(row)
        if width != len(layout.header):
            row = _fit(row, layout, may_be_left_off, source, line)
        for column, position in targets:
            column.append(row[position].strip())
        row_lines.append(line)
    if not row_lines:
        raise line_error(source, layout.first_row, "the table has a header but no rows; add them below it")
    last = next((name for name, position in layout.positions.items() if position == width - 1), None)
    return Table(source, cells, row_lines, layout.delimiter, last)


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


def _rows(lines: Sequence[str], layout: Layout, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each row and its line, without empty rows, comments, and the repeated headers of joined files."""
    body = ("" if is_comment(line) else line + "\n" for line in lines[layout.first_row :])
    reader = split_cells(body, layout.delimiter)
    line = layout.first_row + 1
    unclosed = 'a quotation mark (") opens here and is not closed, or a cell is far too long'
    try:
        for row in reader:
            next_line = layout.first_row + reader.line_num + 1
            if next_line > line + 1 and any(cell.count(layout.delimiter) >= len(layout.header) - 1 for cell in row):
                raise line_error(source, line, unclosed)
            if "".join(row).strip() and row != layout.header:
                yield line, row
            line = next_line
    except csv.Error:
        raise line_error(source, line, unclosed) from None


def _fit(row: list[str], layout: Layout, may_be_left_off: set[int], source: str, line: int) -> list[str]:
    """A row at the table's width: empty cells beyond it are dropped, and optional ones at its end filled in."""
    width = len(layout.header)
    if "".join(row[width:]).strip():
        advice = "with commas between cells, write decimal points, and quote text that has a comma"
        hint = advice if layout.delimiter == "," else "give each column one name in the header"
    elif not may_be_left_off.issuperset(range(len(row), width)):
        hint = "the line is cut short or is not a row. Complete it, or begin it with # if it is a comment"
    else:
        return row + [""] * (width - len(row))
    raise line_error(source, line, f"the table has {width} columns but this line has {len(row)}; {hint}")
