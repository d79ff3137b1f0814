"""Where a table begins in a text, what separates its cells, and which cell is which column."""

import csv
import math
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING

from epfd.errors import InputError
from epfd.inputs.numbers import to_number
from epfd.inputs.text import line_error, quote

if TYPE_CHECKING:
    from _csv import Reader

Columns = Mapping[str, Sequence[str]]  # each column's name, and further spellings of its header

_DELIMITERS = "\t;|, "  # those least likely to be part of a cell come first
_MAX_TITLE_LINES = 200
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.I)

# A spreadsheet's errors begin with # too: #DIV/0!, #N/A, #NAME?, or ### in a narrow column. Such a line is a row.
_COMMENT = re.compile(r"\s*#(?!(?:[^\W\d]|[¡¿])[\w/]*[!?]|N/?[ADV]\b|#+[,;\t|]\s*[^,;\s])")


@dataclass(frozen=True)
class Layout:
    """The shape of one table."""

    delimiter: str
    first_row: int  # the index of the first line after any title and header
    header: list[str]  # one entry a cell; the column names if the text has no header
    positions: dict[str, int]  # of the wanted columns that are there


def is_comment(line: str) -> bool:
    """Whether a line of a table is to be skipped."""
    return "#" in line and _COMMENT.match(line) is not None


def split_cells(lines: Iterable[str], delimiter: str) -> "Reader":
    """The cells of each row. A space as the delimiter stands for any run of spaces and tabs."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def find_layout(lines: Sequence[str], source: str, columns: Columns, optional: Collection[str]) -> Layout:
    """The layout by the table's header or, if it has none, by the order of ``columns``."""
    top = dict(islice(((index, line) for index, line in enumerate(lines) if line.strip(",; \t\n")), _MAX_TITLE_LINES))
    delimiters = _DELIMITERS
    if top and (declared := _SEPARATOR_LINE.fullmatch(top[min(top)])) and declared[1] != '"':
        delimiters = declared[1]
        del top[min(top)]
    required = [name for name in columns if name not in optional]
    if not top:
        raise line_error(source, 1, f"the file is empty; write a table with the columns {', '.join(required)}")

    names = {_plain(spelling): name for name, others in columns.items() for spelling in (*others, name)}
    candidates = [_as_header(line, index, delimiter, names) for index, line in top.items() for delimiter in delimiters]
    best = max(candidates, key=lambda layout: _merit(layout, required, top))
    if best.positions and set(required) <= set(best.positions):
        _refuse_repeats(best, source, names)
        _refuse_rows_above(best, source, top)
        return best
    if layout := _without_header(top, delimiters, list(columns), required):
        return layout
    raise _header_error(best, lines, source, {name: columns[name] for name in required})


def _plain(header: str) -> str:
    """A header without case and punctuation, so that "Azimuth (°)" is azimuth_deg."""
    return re.sub(r"[\W_]+", "", header.casefold().replace("°", "deg").replace("%", "percent")).replace(
        "degrees", "deg"
    )


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        cells = [cell.strip() for cell in next(split_cells([line], delimiter), [])]
    except csv.Error:
        return []
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _as_header(line: str, index: int, delimiter: str, names: Mapping[str, str]) -> Layout:
    cells = _cells(line[:100_000].lstrip("#"), delimiter)
    positions = {names[key]: position for position, key in enumerate(map(_plain, cells)) if key in names}
    return Layout(delimiter, index + 1, cells, positions)


def _merit(layout: Layout, required: Sequence[str], top: Mapping[int, str]) -> tuple[int, ...]:
    """Ranks would-be headers: the first complete one with numbers below it wins. A title can name the columns too."""
    if not layout.positions or not set(required) <= set(layout.positions):
        return 0, len(layout.positions)
    below = next((line for index, line in top.items() if index >= layout.first_row and not is_comment(line)), "")
    return 1, _count_numbers(_cells(below, layout.delimiter)) > 0, -layout.first_row, len(layout.positions)


def _count_numbers(cells: Sequence[str]) -> int:
    return sum(math.isfinite(to_number(cell.replace(",", "."))) for cell in cells)


def _refuse_rows_above(layout: Layout, source: str, top: Mapping[int, str]) -> None:
    for index, line in top.items():
        if index < layout.first_row - 1 and not is_comment(line):
            cells = _cells(line, layout.delimiter)
            if len(cells) == len(layout.header) and _count_numbers(cells) > len(cells) / 2:
                raise line_error(source, index + 1, f"this row is above the header on line {layout.first_row}; move it")


def _refuse_repeats(layout: Layout, source: str, names: Mapping[str, str]) -> None:
    for position, cell in enumerate(layout.header):
        name = names.get(_plain(cell))
        if name and (last := layout.positions[name]) != position:
            problem = f"the columns {quote(cell)} and {quote(layout.header[last])} both give {name}; keep one"
            raise line_error(source, layout.first_row, problem)


def _without_header(top: Mapping[int, str], delimiters: str, names: list[str], required: list[str]) -> Layout | None:
    """Only comments and one-cell titles may come first: an unknown header could mean another order, or other units."""
    rows = [(index, line) for index, line in top.items() if not is_comment(line)]
    for count, (index, line) in enumerate(rows):
        delimiter = next((mark for mark in delimiters if mark in line.strip()), delimiters[-1])
        cells = _cells(line, delimiter)
        order = names if len(cells) == len(names) else required
        is_row = len(cells) == len(order) and _count_numbers(cells) > 0
        if is_row and all(_is_title(above, delimiter) for _, above in rows[:count]):
            return Layout(delimiter, index, order, {name: position for position, name in enumerate(order)})
    return None


def _is_title(line: str, delimiter: str) -> bool:
    cells = _cells(line, delimiter)
    return len(cells) == 1 and cells[0][0].isalpha()


def _header_error(best: Layout, lines: Sequence[str], source: str, required: Columns) -> InputError:
    missing = [
        f"{name} (or {', '.join(others)})" if others else name
        for name, others in required.items()
        if name not in best.positions
    ]
    found = quote(lines[best.first_row - 1].strip())
    return line_error(source, best.first_row, f"expected a header that names {', '.join(missing)}, but found {found}")
