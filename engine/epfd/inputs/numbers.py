"""Columns of numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from epfd.arrays import Floats
from epfd.errors import InputError
from epfd.inputs.text import quote

RowError = Callable[[int, str], InputError]  # from a row, counted from 0, and a message

_OTHER_SIGNS = str.maketrans("−–\uff0d\uff0b\uff0e", "---+.")  # the last three are full-width forms


def to_number(text: str) -> float:
    """The value of a text with a decimal point; NaN if it is not a number."""
    try:
        return math.nan if "_" in text else float(text.translate(_OTHER_SIGNS))
    except ValueError:
        return math.nan


def to_numbers(texts: Sequence[str], name: str, error: RowError) -> Floats:
    """The values of the column ``name``, all finite."""
    with suppress(ValueError):
        values = np.fromiter(map(float, texts), np.float64, len(texts))
        if np.isfinite(values).all() and "_" not in "".join(texts):
            return values
    values = np.fromiter(map(to_number, texts), np.float64, len(texts))
    if not np.isfinite(values).all():
        row = int(np.argmin(np.isfinite(values)))
        found = quote(texts[row]) if texts[row] else "empty"
        raise error(row, f"{name} is {found}; write a finite number such as 12.5, with no unit or thousands separator")
    return values


def decimal_marks(cells: str, delimiter: str) -> set[str]:
    """The decimal marks that the cells, one a line, prove to be in use; failing proof, the delimiter's usual one."""
    proven = {
        mark
        for mark in ".,"
        if mark in cells and re.search(rf"^(?!{_grouped(mark)}$)[-+−–]?\d*[{mark}]\d+([eE][-+]?\d+)?$", cells, re.M)
    }
    return proven or {"," if delimiter == ";" else "."}


def with_decimal_points(texts: Sequence[str], marks: set[str], name: str, error: RowError) -> list[str]:
    """Decimal commas as points. 1,234 and 1.234 pass only where theirs is the table's one decimal mark."""
    column = "\n".join(texts)
    for mark in ".,":
        if marks != {mark} and (match := re.search(rf"^{_grouped(mark)}$", column, re.M)):
            problem = (
                f"{name} is {quote(match[0])}, which is ambiguous here: {mark!r} could mark decimals or thousands. "
                "Use one decimal mark throughout and no thousands separator"
            )
            raise error(column.count("\n", 0, match.start()), problem)
    return [text if "." in text else text.replace(",", ".", 1) for text in texts]


def _grouped(mark: str) -> str:
    """The pattern of a number in which the mark could separate thousands."""
    return rf"[-+−–]?[1-9]\d{{0,2}}[{mark}]\d{{3}}"
