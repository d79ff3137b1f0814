"""The units and bandwidths that a table's titles and comments mention."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from epfd.inputs.units import BANDWIDTH, KHZ, Unit, normalised, parse_unit, to_khz

_LONGEST_REMARK = 2000
_LONGEST_UNIT = 24
_UNIT_START = re.compile(r"(?<![a-z])(db|rad|arc|deg|m?w(?= ?/)|watt|m?jy|jansky|[kmg]?hz)")
_WORD_END = re.compile(r"(?<=[a-z])(?![a-z])")
_AFTER_NUMBER = re.compile(r"(?<![a-z\d])[\d.,]*\d *$")  # "3 dBW" is a value, and not the unit of a column
_NAMES_A_UNIT = re.compile(r"(\bin |[(\[_]|[:=] ?)$")
_HISTORY = re.compile(r"\b(from|to|not|was|were|instead|convert\w*|scaled|original\w*|before|previous\w*)\b")
_BANDWIDTH = re.compile(rf"(?<![\d.,]){BANDWIDTH}(?![a-z])|(?<=\d)[kmg]?hz")
_BANDWIDTH_WORD = r"(?:band[ _]?width|(?<![a-z])r?bw|refbw)"
_CERTAIN_BEFORE = re.compile(
    rf"(?:(?<![a-z])per|(?<![\d ]) */|sqc?m +[/·*.]?|(?:ref[a-z.]*[ _]?|^\W*){_BANDWIDTH_WORD}(?: is| of)?[ :=,;\t]*"
    r"|(?<![a-z])in(?: any| an?| each)?(?=[ _]*$))[ _(]*$"
)
_CERTAIN_AFTER = re.compile(rf"[ _]*ref[a-z.]*[ _]?{_BANDWIDTH_WORD}")
_BANDWIDTH_AS_KEY = re.compile(rf"({_BANDWIDTH_WORD})[ _(\[]+(?:in )?([kmg]?hz)[)\]]?[ :=,;\t\"']+(\d[\d.,e]*\d|\d)")


class Remark(NamedTuple):
    """A text of a file that is neither its header nor a value."""

    line: int
    text: str
    in_cell: bool = False  # it stands in a column that is not read, so it may describe that column only


class Mention(NamedTuple):
    """A unit or a bandwidth in a remark. It is not certain if the remark could mean something else by it."""

    remark: Remark
    unit: Unit
    certain: bool


def outside_cells(header: Remark, cells: Sequence[str]) -> list[Remark]:
    """What a header's line says before and after its cells."""
    before, after = (
        header.text.partition(cells[0] or header.text)[0],
        header.text.rpartition(cells[-1] or header.text)[2],
    )
    return [Remark(header.line, text.strip()) for text in (before, after) if any(map(str.isalpha, text))]


def units_in(remark: Remark) -> Iterator[Mention]:
    """Each unit that could be that of a column."""
    text = normalised(remark.text[:_LONGEST_REMARK])
    position = 0
    while start := _UNIT_START.search(text, position):
        before, rest = text[: start.start()], text[start.start() :][:_LONGEST_UNIT]
        ends = [end.start() for end in _WORD_END.finditer(rest)]
        unit, length = next(((unit, end) for end in reversed(ends) if (unit := parse_unit(rest[:end]))), (None, 1))
        position = start.start() + length
        if unit and not _AFTER_NUMBER.search(before[-20:]) and (unit.symbol not in KHZ or _NAMES_A_UNIT.search(before)):
            yield Mention(remark, unit, not _HISTORY.search(text))


def bandwidths_in(remark: Remark) -> Iterator[Mention]:
    """Each bandwidth that could be that of the values. A frequency, such as "at 1413 MHz", is none."""
    text = _BANDWIDTH_AS_KEY.sub(r"\1 \3 \2", normalised(remark.text[:_LONGEST_REMARK]))
    about_bandwidth = re.search(_BANDWIDTH_WORD, text) is not None
    found = False
    for match in _BANDWIDTH.finditer(text):
        before, after = text[: match.start()].rstrip(" _")[-60:] + " ", text[match.end() :]
        bandwidth_khz = to_khz(match) if match["hertz"] else None
        linked = match[0].endswith("-1") or bool(_CERTAIN_BEFORE.search(before) or _CERTAIN_AFTER.match(after))
        if not match["number"] and match["hertz"]:
            if re.search(r"\d $", before):  # a number that cannot be read, as in "4 000 Hz"
                bandwidth_khz = None
            elif not re.search(r"(per|/|sqc?m)[ ·*(]*$", before) and not match[0].endswith("-1"):  # "offsets in MHz"
                continue
        elif bandwidth_khz and bandwidth_khz > 1e3 and (name := re.match(r" *(band\b|-|to\b)", after)):
            if name[1] != "band" or not linked:
                continue
            bandwidth_khz = bandwidth_khz if re.search(r"(per|/) $", before) else None  # "in 1400 MHz band" is unclear
        spanned = re.search(r"\b(over|across|within)( an?)? $", before) is not None
        if linked or spanned or about_bandwidth or (bandwidth_khz or KHZ[match["hertz"] or "hz"] / 2) <= 1e3:
            found = True
            certain = linked and bandwidth_khz is not None and not remark.in_cell and not _HISTORY.search(text)
            yield Mention(remark, Unit("", bandwidth_khz=bandwidth_khz), certain)
    if not found and re.search(rf"{_BANDWIDTH_WORD}.{{0,12}}\d|(sqc?m|dbw|dbm)[ )]*(/|per) ?\d", text):
        yield Mention(remark, Unit(""), False)
