"""The cells and the comments of a table's lines."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from epfd.inputs.numbers import to_number
from epfd.inputs.units import parse_unit

if TYPE_CHECKING:
    from _csv import Reader

# A spreadsheet's errors begin with # too: #DIV/0!, #N/A, #NAME?, or ### in a narrow column. Such a line is a row.
_MARK = r"#(?!(?:[^\W\d]|[¡¿])[\w/]*[!?]|N/?[ADV]\b|#+[,;\t|]\s*[^,;\s])|(?:%+|!+)(?: |$)|//|```"
_COMMENT = re.compile(rf"\s*(?:{_MARK})")
_COMMENT_AFTER_CELLS = re.compile(rf"(?=#|(?<=\s)[%!/])(?:{_MARK})(?<![%!])")  # a last "%" is a unit


def is_comment(line: str) -> bool:
    """Whether a whole line is a comment."""
    return _COMMENT.match(line) is not None


def without_mark(line: str) -> str:
    """The text of a comment; any other line as it is."""
    return line.lstrip().lstrip("#%!/").lstrip(" ") if is_comment(line) else line


def split_comment(line: str, delimiter: str, width: int = 1) -> tuple[str, str]:
    """A row, and the comment after it. The row must have ``width`` cells and end in a number: a name may contain #."""
    if match := _COMMENT_AFTER_CELLS.search(line):
        row = line[: match.start()].rstrip()
        cells = cells_of(row, delimiter)
        if len(cells) >= width and count_numbers(cells[-1:]) and row.count('"') % 2 == 0:
            return row, line[match.start() :]
    return line, ""


def split_cells(lines: Iterable[str], delimiter: str) -> "Reader":
    """The cells of each row. A space as the delimiter stands for any run of spaces and tabs."""
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def cells_of(line: str, delimiter: str) -> list[str]:
    """The cells of one line, without the empty ones at its end."""
    try:
        cells = [cell.strip() for cell in next(split_cells([line[:100_000]], delimiter), [])]
    except csv.Error:
        return []
    while cells and not cells[-1]:
        cells.pop()
    return cells


def count_numbers(cells: Sequence[str]) -> int:
    """How many of the cells are numbers."""
    return sum(math.isfinite(to_number(cell.replace(",", "."))) for cell in cells)


def are_units(cells: Sequence[str]) -> bool:
    """Whether a row gives the units of the header above it, or only underlines it."""
    if cells and not "".join(cells).strip("-=:"):
        return True
    return not count_numbers(cells) and any(len(cell) < 80 and parse_unit(cell) for cell in cells)
