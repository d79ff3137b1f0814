"""OMM as XML: one message, or many inside an <ndm>."""

import re
from collections.abc import Iterator
from xml.parsers.expat import ErrorString, ExpatError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from epfd.inputs.text import line_at, line_error
from epfd.orbits.elements import Elements
from epfd.orbits.readers import omm
from epfd.orbits.readers.checks import check_count

SIGNATURE = re.compile(r"\A<")

_PIECE_CHARACTERS = 1 << 20
_WANTED = frozenset(omm.KEYWORDS)


def parse(text: str, source: str) -> Elements:
    """The sets of an XML text."""
    check_count(text.count("</MEAN_ANOMALY>"), source)
    return omm.from_records(_Reader(text, source).records(), source)


class _Reader:
    """Collects keywords from defusedxml's guarded expat parser. No tree is built: that is slow and has no lines."""

    def __init__(self, text: str, source: str) -> None:
        self.text = text
        self.source = source
        self.start = text.index("<")  # XML allows no blank line before its declaration
        self.lines_before = line_at(text, self.start) - 1
        self.finished: list[omm.Record] = []
        self.values: dict[str, str] = {}
        self.set_line = 0
        self.characters: list[str] = []
        self.keywords: dict[str, str] = {}  # by tag, which may have a namespace

        self.parser = DefusedXMLParser(forbid_dtd=True).parser
        self.parser.DefaultHandlerExpand = self.parser.CommentHandler = self.parser.ProcessingInstructionHandler = None
        self.parser.ordered_attributes = False
        self.parser.CharacterDataHandler = self.characters.append
        self.parser.StartElementHandler = self._open if "units" in text else None
        self.parser.EndElementHandler = self._close

    def records(self) -> Iterator[omm.Record]:
        """One record for each <segment>."""
        for position in range(self.start, len(self.text), _PIECE_CHARACTERS):
            end = position + _PIECE_CHARACTERS
            self._feed(self.text[position:end], final=end >= len(self.text))
            yield from self.finished
            self.finished.clear()
        if self.values:
            yield self.set_line, self.values

    def _feed(self, piece: str, *, final: bool) -> None:
        try:
            self.parser.Parse(piece, final)
        except ExpatError as error:
            place = f"malformed XML at column {error.offset + 1} ({ErrorString(error.code)})"
            problem = f"{place}; download the file again, or as CSV or JSON"
            raise line_error(self.source, self.lines_before + error.lineno, problem) from None
        except DefusedXmlException:
            problem = "XML with a DOCTYPE or entity declarations is refused; remove them, as an OMM needs none"
            raise line_error(self.source, self._line(), problem) from None

    def _line(self) -> int:
        return self.lines_before + int(self.parser.CurrentLineNumber)

    def _keyword(self, tag: str) -> str:
        return self.keywords.setdefault(tag, tag.rpartition("}")[2].upper())

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if "units" in attributes and (keyword := self._keyword(tag)) in omm.UNITS:
            omm.check_unit(keyword, attributes["units"], self.source, self._line())

    def _close(self, tag: str) -> None:
        keyword = self.keywords.get(tag) or self._keyword(tag)
        if keyword in _WANTED:
            if not self.values:
                self.set_line = self._line()
            elif keyword in self.values:
                raise omm.repeated_error(keyword, self.source, self._line())
            self.values[keyword] = "".join(self.characters).strip()
        elif keyword == "SEGMENT":
            self.finished.append((self.set_line if self.values else self._line(), self.values))
            self.values = {}
        self.characters.clear()
