"""Where a table begins in a text, what separates its cells, and which cell is which column."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from epfd.errors import InputError
from epfd.inputs.cells import are_units, cells_of, count_numbers, is_comment, split_comment, without_mark
from epfd.inputs.headers import Columns, Names
from epfd.inputs.text import line_error, quote
from epfd.inputs.units import parse_unit

_DELIMITERS = "\t;|, "  # those least likely to be part of a cell come first
_MAX_TITLE_LINES = 200
_LONGEST_LOOSE_HEADER = 300
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\s]*', re.I)
_NUMBERED_COLUMN = re.compile(r"col(?:umn|\.)? *(\d)\W+(.*)", re.I)
_TITLE_WORDS = re.compile(r"\b(horizon|masks?|profile|table|data|file|pattern|values|limits?|list)\b", re.I)
_ONE_AGAINST_OTHER = re.compile(r"\b(against|vs|versus|function|for|at|by|over|with|of|each)\b", re.I)


@dataclass(frozen=True)
class Layout:
    """The shape of one table."""

    delimiter: str
    first_row: int  # the index of the first line after any title and header
    header: list[str]  # one entry a cell; empty texts if the table has no header
    positions: dict[str, int]  # of the wanted columns that are there
    header_line: int = 0  # counted from 1; 0 if the table has no header
    units: list[str] = field(default_factory=list)  # the cells of a row of units under the header


class LayoutFinder:
    """Finds the layouts of the table in one text."""

    def __init__(self, lines: Sequence[str], source: str, columns: Columns, optional: Collection[str] = ()) -> None:
        self.names = Names(columns)
        self._lines, self._source, self._columns = lines, source, columns
        self._required = [name for name in columns if name not in optional]
        self._top = dict(islice(((i, line) for i, line in enumerate(lines) if line.strip(",; \t\n")), _MAX_TITLE_LINES))
        self._delimiters = _DELIMITERS
        if self._top and (declared := _SEPARATOR_LINE.fullmatch(self._top[min(self._top)])) and declared[1] != '"':
            self._delimiters = declared[1]
            del self._top[min(self._top)]

    def first(self) -> Layout:
        """The layout by the table's header or, if it has none, by the order of the columns."""
        if not self._top:
            wanted = ", ".join(self._required)
            raise line_error(self._source, 1, f"the file is empty; write a table with the columns {wanted}")
        candidates = [self._as_header(index, delimiter) for index in self._top for delimiter in self._delimiters]
        best = max(candidates, key=self._merit)
        if self._merit(best)[:2] == (True, True):
            return self._checked(best)
        if layout := self._from_first_row():
            return layout
        if self._is_complete(best) and not is_comment(self._lines[best.header_line - 1]):
            return self._checked(best)  # the fault is in the rows, and their reader names it
        raise self._header_error(best)

    def later(self, index: int, before: Layout) -> Layout | None:
        """The new layout, if a line among the rows is a header, as it is where two files were joined."""
        layout = self._as_header(index, before.delimiter)
        if not self._is_complete(layout) or (is_comment(self._lines[index]) and not self._fits_rows(layout)):
            return self._loose_header(index, before)
        return self._without_repeats(layout)

    def _as_header(self, index: int, delimiter: str) -> Layout:
        cells = cells_of(without_mark(self._lines[index]), delimiter)
        return Layout(delimiter, index + 1, cells, self.names.positions(cells), index + 1)

    def _is_complete(self, layout: Layout) -> bool:
        return bool(layout.positions) and set(self._required) <= set(layout.positions)

    def _merit(self, layout: Layout) -> tuple[int, ...]:
        """The first complete header that fits its rows wins. A title or a comment can name the columns too."""
        if not self._is_complete(layout):
            return False, len(layout.positions)
        is_note = is_comment(self._lines[layout.header_line - 1])
        return True, self._fits_rows(layout), not is_note, -layout.first_row, len(layout.positions)

    def _rows_below(self, layout: Layout) -> Iterator[tuple[int, list[str]]]:
        for index in range(layout.first_row, min(layout.first_row + _MAX_TITLE_LINES, len(self._lines))):
            if self._lines[index].strip(",; \t") and not is_comment(self._lines[index]):
                yield index, cells_of(split_comment(self._lines[index], layout.delimiter)[0], layout.delimiter)

    def _fits_rows(self, layout: Layout) -> bool:
        """Words in a sentence are also separated by spaces and commas, so such a header must be as wide as its rows."""
        row = next((cells for _, cells in self._rows_below(layout) if not are_units(cells)), [])
        line = self._lines[layout.header_line - 1]
        may_be_prose = layout.delimiter == " " or (is_comment(line) and " " in without_mark(line).strip())
        return count_numbers(row) > 0 and (not may_be_prose or len(row) == len(layout.header))

    def _checked(self, layout: Layout) -> Layout:
        for index, line in self._top.items():
            if index < layout.header_line - 1 and not is_comment(line):
                cells = cells_of(line, layout.delimiter)
                if len(cells) == len(layout.header) and count_numbers(cells) > len(cells) / 2:
                    problem = f"this row is above the header on line {layout.header_line}; move it"
                    raise line_error(self._source, index + 1, problem)
        index, below = next(self._rows_below(layout), (0, []))
        if len(below) <= len(layout.header) and are_units(below):
            layout = replace(layout, first_row=index + 1, units=below)
        return self._without_repeats(layout)

    def _without_repeats(self, layout: Layout) -> Layout:
        for position, cell in enumerate(layout.header):
            if (heading := self.names.heading(cell)) and (used := layout.positions[heading.name]) != position:
                other = self.names.heading(layout.header[used])
                if other and other.rank == heading.rank:
                    problem = f"the columns {quote(cell)} and {quote(layout.header[used])} both give {heading.name}"
                    raise line_error(self._source, layout.header_line, f"{problem}; keep one")
        return layout

    def _from_first_row(self) -> Layout | None:
        """The layout where the rows show the delimiter, and the header is absent or is separated in another way."""
        for index, line in self._top.items():
            rows = ((mark, split_comment(line, mark)[0].strip()) for mark in self._delimiters)
            delimiter, row = next(((mark, row) for mark, row in rows if self._separates(mark, row)), (" ", ""))
            cells = cells_of(row, delimiter)
            if is_comment(line) or not count_numbers(cells):
                continue
            order = list(self._columns) if len(cells) == len(self._columns) else self._required
            bare = Layout(delimiter, index, [""] * len(cells), {name: place for place, name in enumerate(order)})
            above = [earlier for earlier in self._top if earlier < index]
            for earlier in reversed(above):
                if layout := self._loose_header(earlier, bare):
                    return self._checked(layout)
            # An unknown header could mean another order, or other units.
            if len(cells) == len(order) and all(self._is_title(earlier, delimiter) for earlier in above):
                for earlier in above:
                    self._refuse_unknown_header(earlier, bare)
                return bare
        return None

    @staticmethod
    def _separates(mark: str, row: str) -> bool:
        """Whether a row contains a delimiter, outside any comment at its end."""
        return mark in split_comment(row, " ")[0] and mark in row.partition(" #")[0]

    def _splits(self, index: int) -> Iterator[list[str]]:
        line = re.sub(r"^(columns?|format|fields)\s*[:=]\s*", "", without_mark(self._lines[index]).strip(), flags=re.I)
        line = line.partition(" #")[0]
        if len(line) <= _LONGEST_LOOSE_HEADER:
            yield from (cells_of(line, delimiter) for delimiter in _DELIMITERS)
            yield re.split(r"\s{2,}|\t", line)
            yield re.split(r"\s+(?![(\[])(?![^(\[]*[)\]])", line)  # at the spaces outside brackets and not before them
            if not _ONE_AGAINST_OTHER.search(line):  # "elevation against azimuth" does not give an order
                yield self.names.split_at_names(line)

    def _loose_header(self, index: int, rows: Layout) -> Layout | None:
        for cells in self._splits(index):
            layout = Layout(rows.delimiter, index + 1, cells, self.names.positions(cells), index + 1)
            if len(cells) == len(rows.header) and self._is_complete(layout):
                return layout
        return None

    def _is_title(self, index: int, delimiter: str) -> bool:
        cells = cells_of(self._lines[index], delimiter)
        return is_comment(self._lines[index]) or (len(cells) == 1 and cells[0][0].isalpha())

    def _refuse_unknown_header(self, index: int, rows: Layout) -> None:
        """A comment that looks like a header counts as one, even if its names are not the wanted ones."""
        if numbered := _NUMBERED_COLUMN.match(without_mark(self._lines[index])):
            heading = self.names.heading(numbered[2].strip())
            if heading and rows.positions.get(heading.name) != int(numbered[1]) - 1:
                raise self._header_error(replace(rows, positions={}, header_line=index + 1))
        for cells in self._splits(index):
            if len(cells) != len(rows.header) or count_numbers(cells) or all(map(parse_unit, cells)):
                continue
            known = self.names.positions(cells)
            others = [cell for place, cell in enumerate(cells) if place not in known.values()]
            moved = any(rows.positions.get(name) != place for name, place in known.items())
            ends = [re.split(r"_|\s*(?=[(\[])", cell, maxsplit=1) for cell in others]
            has_unit = any(len(end) == 2 and (parse_unit(end[1]) or end[1].endswith("deg")) for end in ends)
            is_list = rows.delimiter != " " and rows.delimiter.join(cells) == without_mark(self._lines[index]).strip()
            is_title = _TITLE_WORDS.search(self._lines[index]) or _ONE_AGAINST_OTHER.search(self._lines[index])
            if is_list or ((moved or has_unit) and not is_title):
                raise self._header_error(Layout(rows.delimiter, index + 1, cells, known, index + 1))

    def _header_error(self, best: Layout) -> InputError:
        missing = [name for name in self._required if name not in best.positions] or self._required
        wanted = [f"{n} (or {', '.join(self._columns[n][:3])})" if self._columns[n] else n for n in missing]
        found = quote(self._lines[best.header_line - 1].strip())
        problem = f"expected a header that names {', '.join(wanted)}, but found {found}"
        if not is_comment(self._lines[best.header_line - 1]) and not best.positions:
            problem += ". If that line is a comment, begin it with #"
        return line_error(self._source, best.header_line, problem)
