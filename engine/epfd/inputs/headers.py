"""Which column a cell of a header names, and in which unit."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from epfd.inputs.units import Unit, for_quantity, parse_unit, split_name

Columns = Mapping[str, Sequence[str]]  # each column's name, and further spellings of its header

_LONGEST_HEADING = 120
_WORD_END = re.compile(r"(?<=[^\W_])(?![^\W_])|(?<=%)|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=dB)")
_WORD_START = re.compile(r"(?<![^\s,;:|])\S")
_OPENS_UNIT = re.compile(r"[\s_.]*[(\[{/]")
_EXACT, _SAME_UNIT, _CONVERTED, _UNUSABLE = 3, 2, 1, 0


class Heading(NamedTuple):
    """What one cell of a header says."""

    name: str
    unit_text: str  # as written; "" if the cell states no unit
    rank: int  # where several cells name one column, the highest rank is used


def plain(text: str) -> str:
    """A text without case and punctuation, so that "Azimuth (°)" is azimuth_deg."""
    text = text.casefold().replace("°", "deg").replace("%", "percent")
    return re.sub(r"[\W_]+", "", text).replace("degrees", "deg")


class Names:
    """The spellings of the columns that a reader wants."""

    def __init__(self, columns: Columns) -> None:
        self._exact = {plain(spelling): name for name, others in columns.items() for spelling in (*others, name)}
        stems = {plain(split_name(name)[0]): name for name in columns}
        self._before_unit = {key: name for key, name in (stems | self._exact).items() if split_name(name)[1]}

    def heading(self, cell: str) -> Heading | None:
        """The column that a cell names, if it names one."""
        if len(cell) > _LONGEST_HEADING or cell[:1] in "0123456789-+.":
            return None
        exact = self._exact.get(plain(cell))
        found = [heading for heading in self._with_unit(cell) if exact in (None, heading.name)]
        if exact:
            usable = [heading.unit_text for heading in found if heading.rank == _SAME_UNIT and heading.unit_text]
            is_unit = split_name(exact)[1] and parse_unit(cell)  # a spelling such as "dBi"
            return Heading(exact, usable[0] if usable else cell if is_unit else "", _EXACT)
        return max(found, key=lambda heading: (heading.rank > _UNUSABLE, len(heading.unit_text)), default=None)

    def positions(self, cells: Sequence[str]) -> dict[str, int]:
        """The position of each column that a header names."""
        found = [(heading, position) for position, cell in enumerate(cells) if (heading := self.heading(cell))]
        return {heading.name: position for heading, position in sorted(found, key=lambda item: item[0].rank)}

    def split_at_names(self, line: str) -> list[str]:
        """A line cut before each column that it names, for headers with spaces inside their cells."""
        starts: dict[str, int] = {}
        for word in _WORD_START.finditer(line):
            rest = line[word.start() :][:_LONGEST_HEADING]
            keys = [plain(rest[: end.start()]) for end in _WORD_END.finditer(rest)]
            names = [name for key in keys if (name := self._exact.get(key) or self._before_unit.get(key))]
            if names and rest[0] not in "([":
                starts.setdefault(names[-1], word.start())
        cuts = sorted(starts.values())
        cells = [line[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=False)]
        return [re.sub(r"(\s+(and|then|&))?[\s,;|.]*$", "", cell[:1000]) for cell in cells]

    def _with_unit(self, cell: str) -> Iterator[Heading]:
        """Each way to read a cell as a name that is followed by a unit."""
        for end in _WORD_END.finditer(cell) if self._before_unit else ():
            if name := self._before_unit.get(plain(cell[: end.start()])):
                rest = cell[end.start() :]
                if not plain(rest):
                    yield Heading(name, "", _SAME_UNIT)
                elif (unit := parse_unit(rest)) or _OPENS_UNIT.match(rest):
                    yield Heading(name, rest.strip(" _"), _rank(unit, split_name(name)[1]))


def _rank(stated: Unit | None, quantity: str) -> int:
    unit = stated and for_quantity(stated, quantity)
    if unit is None:
        return _UNUSABLE
    return _SAME_UNIT if unit == Unit(unit.quantity) and unit.bandwidth_khz is None else _CONVERTED
