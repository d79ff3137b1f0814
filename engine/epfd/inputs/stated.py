"""The unit of each column of a table, and its reference bandwidth, wherever the file states them."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from epfd.errors import InputError
from epfd.inputs.headers import Names, plain
from epfd.inputs.layout import Layout
from epfd.inputs.remarks import Mention, Remark, bandwidths_in, units_in
from epfd.inputs.text import line_error, quote
from epfd.inputs.units import DECIBEL_QUANTITIES, Unit, for_quantity, hertz_text, normalised, parse_unit, split_name
from epfd.inputs.warnings import warn

_HERTZ = re.compile(r"[kmg]?hz")
_BANDWIDTH_HEADING = re.compile(r"band[ _]?width|(?<![a-z])(r|ref)?bw|(?<![a-z])b[ _]?ref|^per(?![a-z])")


@dataclass
class Stated:
    """What one file states. Two statements that differ are refused."""

    source: str
    decimal_commas: bool = False  # whether the table is likely to have them
    units: dict[str, Unit] = field(default_factory=dict)
    bandwidth_khz: float | None = None
    bandwidth_line: int = 0
    doubt: Remark | None = None  # a remark that may state a bandwidth, where nothing else does
    _unit_lines: dict[str, int] = field(default_factory=dict)

    def read_header(self, layout: Layout, names: Names) -> None:
        """The units in a header, and in a row of units under it."""
        for name, position in layout.positions.items():
            if (heading := names.heading(layout.header[position])) and heading.unit_text:
                self._add(name, heading.unit_text, layout.header_line)
            if split_name(name)[1] and position < len(layout.units) and plain(layout.units[position]):
                self._add(name, layout.units[position], layout.first_row)

    def read_column(self, heading: Remark, cells: Mapping[str, int], names: Sequence[str]) -> list[Remark]:
        """Another column, from its different cells and their lines. Returns it as remarks, unless it states a unit."""
        decibels = [name for name in names if split_name(name)[1] in DECIBEL_QUANTITIES]
        if re.search(r"units?$", plain(heading.text)):
            for text, line in cells.items():
                unit = parse_unit(text)
                owners = [name for name in names if plain(heading.text).startswith(plain(split_name(name)[0]))]
                fitting = [name for name in names if unit and for_quantity(unit, split_name(name)[1] or "none")]
                for name in owners or fitting or decibels[:1]:
                    self._add(name, text, line)
            return []
        if decibels and _BANDWIDTH_HEADING.search(normalised(heading.text)) and "beam" not in plain(heading.text):
            self._read_bandwidth_column(heading, cells, decibels[0])
            return []
        if len(cells) == 1 and (hertz := _HERTZ.search(heading.text.lower())) and "freq" not in heading.text.lower():
            ((text, line),) = cells.items()  # a constant in hertz may be a bandwidth under a name that is not known
            return [Remark(line, f"{heading.text}: {text} {hertz[0]}", in_cell=True)]
        return [heading, *(Remark(line, text, in_cell=True) for text, line in cells.items())]

    def read_remarks(self, remarks: Sequence[Remark], names: Iterable[str], *, bandwidth: bool) -> None:
        """Titles and comments. A unit that is taken from one of them gets a warning, since a sentence can mislead."""
        mentions = [mention for remark in remarks if not remark.in_cell for mention in units_in(remark)]
        for name in names:
            self._unit_from_remarks(name, mentions)
        if bandwidth:
            self._bandwidth_from_remarks([mention for remark in remarks for mention in bandwidths_in(remark)])

    def agrees_with(self, other: "Stated") -> bool:
        """Whether the values of both are converted in the same way."""
        converted = [{n: u for n, u in one.units.items() if u != Unit(u.quantity)} for one in (self, other)]
        return converted[0] == converted[1] and self.bandwidth_khz == other.bandwidth_khz and not other.doubt

    def _add(self, name: str, text: str, line: int) -> None:
        _, quantity, wanted = split_name(name)
        stated = parse_unit(text[:200])
        unit = stated and for_quantity(stated, quantity)
        if unit is None:
            problem = f"{name} is given as {quote(text)}, which is not a unit that can be converted to {wanted}"
            raise line_error(self.source, line, f"{problem}. Give the values in {wanted}, under the header {name}")
        if unit.bandwidth_khz is not None:
            self._add_bandwidth(unit.bandwidth_khz, line)
        if unit.quantity:
            self._add_unit(name, unit, text, line)

    def _add_unit(self, name: str, unit: Unit, text: str, line: int) -> None:
        if self.units.setdefault(name, unit) != unit:
            problem = f"{quote(text)} gives {name} another unit than line {self._unit_lines[name]} does"
            raise line_error(self.source, line, f"{problem}; state one unit for the whole column")
        self._unit_lines.setdefault(name, line)
        if self.units[name].symbol == "db":  # "dBc" says more
            self.units[name] = unit

    def _add_bandwidth(self, bandwidth_khz: float, line: int) -> None:
        if self.bandwidth_khz is None:
            self.bandwidth_khz, self.bandwidth_line = bandwidth_khz, line
        elif not math.isclose(self.bandwidth_khz, bandwidth_khz):
            problem = (
                f"the bandwidth here is {hertz_text(bandwidth_khz)}, but line {self.bandwidth_line} states "
                f"{hertz_text(self.bandwidth_khz)}; give all values in one bandwidth"
            )
            raise line_error(self.source, line, problem)

    def _read_bandwidth_column(self, heading: Remark, cells: Mapping[str, int], name: str) -> None:
        if split_name(name)[1] == "gain":
            return
        hertz = _HERTZ.search(heading.text.lower())
        for text, line in cells.items():
            unit = parse_unit(f"per {text[:80]} {hertz[0] if hertz and 'hz' not in text.lower() else ''}")
            is_clear = text[0].isdigit() and not (self.decimal_commas and re.match(r"[1-9]\d*\.\d{3}\b", text))
            if unit is None or unit.quantity or unit.bandwidth_khz is None or not is_clear:
                problem = f"the column {quote(heading.text)} has {quote(text)}, which is not a clear bandwidth"
                advice = "write a number with no thousands separator, and name its unit, as in bandwidth_khz"
                raise line_error(self.source, line, f"{problem}; {advice}")
            self._add_bandwidth(unit.bandwidth_khz, line)

    def _unit_from_remarks(self, name: str, mentions: Sequence[Mention]) -> None:
        _, quantity, wanted = split_name(name)
        own = [mention for mention in mentions if mention.unit.quantity == quantity]
        if name in self.units:
            agrees = {mention.remark for mention in own if mention.unit == self.units[name]}
            for remark, unit, certain in own:
                if certain and remark not in agrees and (unit.symbol != "mhz" or quantity != "frequency"):
                    self._add_unit(name, unit, remark.text, remark.line)
        elif own and all(mention.unit == own[0].unit for mention in own):
            remark, unit, _ = own[0]
            if unit != Unit(quantity):
                if not all(mention.certain for mention in own):
                    raise self._unclear(name, remark)
                warn(f"{self.source}, line {remark.line}: {name} is converted to {wanted}, from the unit on this line")
            self.units[name] = unit
        elif own:
            raise self._unclear(name, own[-1].remark)
        elif quantity in DECIBEL_QUANTITIES:
            for remark, unit, _ in mentions:
                if unit.quantity in ("pfd", "power", "gain", "other"):
                    raise self._unclear(name, remark)

    def _unclear(self, name: str, remark: Remark) -> InputError:
        problem = (
            f"{quote(remark.text)} mentions a unit other than {split_name(name)[2]}, and no header states the unit"
        )
        advice = f"Add a header that does: write {name} if the values are in {split_name(name)[2]}"
        return line_error(self.source, remark.line, f"{problem} of {name}. {advice}")

    def _bandwidth_from_remarks(self, mentions: Sequence[Mention]) -> None:
        in_header = self.bandwidth_khz is not None
        if not in_header and len({mention.unit.bandwidth_khz for mention in mentions}) > 1:
            self.doubt = mentions[-1].remark
            return
        for remark, unit, certain in mentions:
            if certain and unit.bandwidth_khz is not None:
                self._add_bandwidth(unit.bandwidth_khz, remark.line)
        if self.bandwidth_khz is None:
            self.doubt = mentions[0].remark if mentions else None
        elif not in_header:
            taken = f"the values are taken to be in {hertz_text(self.bandwidth_khz)}, as this line says"
            warn(f"{self.source}, line {self.bandwidth_line}: {taken}")
