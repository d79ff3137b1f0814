"""The rows of a table, sorted into the wanted columns, the other columns and the comments."""

import csv
from collections.abc import Collection, Iterator, Sequence

from epfd.inputs.cells import is_comment, split_cells, split_comment
from epfd.inputs.layout import Layout, LayoutFinder
from epfd.inputs.remarks import Remark
from epfd.inputs.text import line_error

_NUMBER_STARTS = frozenset("0123456789-+.−")
_UNCLOSED = 'a quotation mark (") opens here and is not closed, or a cell is far too long'


class Part:
    """The rows under one header. A text has several parts where files were joined."""

    def __init__(self, lines: Sequence[str], source: str, layout: Layout, optional: Collection[str]) -> None:
        self.layout = layout
        self.rows: list[list[str]] = []  # each as wide as the header
        self.row_lines: list[int] = []
        self.comments: list[Remark] = []
        self.last_width = 0  # of the last row, as it was written
        self._lines, self._source = lines, source
        self._may_be_left_off = {position for name, position in layout.positions.items() if name in optional}
        self._needed_width = max(set(layout.positions.values()) - self._may_be_left_off, default=0) + 1

    def read(self, finder: LayoutFinder) -> Layout | None:
        """Read up to the end of the text, or up to another header, whose layout is then returned."""
        layout, width = self.layout, len(self.layout.header)
        reader = split_cells(self._without_comments(), layout.delimiter)
        line, comments_seen = layout.first_row + 1, 0
        probe = None  # the position of a number in the first row: a later row with a word there may be a header
        try:
            for row in reader:
                next_line = layout.first_row + reader.line_num + 1
                if next_line > line + 1 and any(cell.count(layout.delimiter) >= width - 1 for cell in row):
                    raise line_error(self._source, line, _UNCLOSED)
                is_row = bool("".join(row).strip())
                is_usual = len(row) == width and probe is not None and row[probe][:1] in _NUMBER_STARTS
                may_be_header = not is_usual if is_row else len(self.comments) > comments_seen
                comments_seen = len(self.comments)
                if self.rows and may_be_header and (later := finder.later(line - 1, layout)):
                    self.comments = [comment for comment in self.comments if comment.line != line]
                    return later
                if is_row and row != layout.header:
                    self.last_width = len(row)
                    self.rows.append(row if len(row) == width else self._fit(row, line))
                    self.row_lines.append(line)
                    if probe is None:
                        places = layout.positions.values()
                        probe = next((at for at in places if self.rows[-1][at][:1] in _NUMBER_STARTS), None)
                line = next_line
        except csv.Error:
            raise line_error(self._source, line, _UNCLOSED) from None
        return None

    def column(self, position: int) -> list[str]:
        """The cells at one position, without the spaces around them."""
        return [row[position].strip() for row in self.rows]

    def _without_comments(self) -> Iterator[str]:
        for index in range(self.layout.first_row, len(self._lines)):
            row = self._lines[index]
            if "#" in row or "%" in row or "!" in row or "//" in row or "`" in row:
                whole = is_comment(row)
                row, comment = ("", row) if whole else split_comment(row, self.layout.delimiter, self._needed_width)
                if comment:
                    self.comments.append(Remark(index + 1, comment.strip()))
            yield row + "\n"

    def _fit(self, row: list[str], line: int) -> list[str]:
        """A row at the table's width: empty cells beyond it are dropped, and optional ones at its end are filled in."""
        width = len(self.layout.header)
        if "".join(row[width:]).strip():
            advice = "with commas between cells, write decimal points, and quote text that has a comma"
            hint = advice if self.layout.delimiter == "," else "give each column one name in the header"
        elif not self._may_be_left_off.issuperset(range(len(row), width)):
            hint = "the line is cut short or is not a row. Complete it, or begin it with # if it is a comment"
        else:
            return row[:width] + [""] * (width - len(row))
        raise line_error(self._source, line, f"the table has {width} columns but this line has {len(row)}; {hint}")
