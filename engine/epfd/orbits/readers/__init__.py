"""Element files: TLE, and OMM as CSV, JSON, XML or KVN. The format is told from the content."""

import re
from pathlib import Path

from epfd.inputs.other_formats import refuse_other_formats
from epfd.inputs.text import line_at, line_error, quote, read_text
from epfd.orbits.elements import Elements
from epfd.orbits.readers import omm_csv, omm_json, omm_kvn, omm_xml, tle, tle_records

_HEAD_CHARACTERS = 100_000
# The first format whose signature is found at the head of the text reads it.
_FORMATS = (omm_xml, omm_json, omm_kvn, omm_csv, tle_records, tle)
_WEB_PAGE = re.compile(r"<(!doctype\s+html|html|head|title|h1)\b", re.I)
# Searched for in the whole text: downloads are often joined, and a failed one would pass for a satellite's name.
_SERVER_REPLIES = ("Invalid query", "No GP data found", "No SupGP data found", "GP data has not updated")


def read_elements(path: Path) -> Elements:
    """Every element set in a file, in its order, duplicates included. There is at least one."""
    return parse_elements(read_text(path), str(path))


def parse_elements(text: str, source: str) -> Elements:
    """The element sets in a text as ``read_text`` gives it. ``source`` names the text in messages."""
    first = re.search(r"\S.{0,100}", text)
    if not first:
        raise line_error(source, 1, "the file is empty; download the element sets again")
    head = text[first.start() : first.start() + _HEAD_CHARACTERS]
    if _WEB_PAGE.search(head):
        problem = "this is a web page, not element sets; download the data itself, as TLE or OMM"
        raise line_error(source, line_at(text, first.start()), problem)
    _refuse_server_reply(text, source)
    refuse_other_formats(head, source)
    for form in _FORMATS:
        if form.SIGNATURE.search(head):
            elements: Elements = form.parse(text, source)
            return elements
    problem = f"found no element sets; the file begins {quote(first[0])}. Give TLE, or OMM as CSV, JSON, XML or KVN"
    raise line_error(source, line_at(text, first.start()), problem)


def _refuse_server_reply(text: str, source: str) -> None:
    for reply in _SERVER_REPLIES:
        if (position := text.find(reply)) >= 0:
            found = quote(text[position : position + 100].partition("\n")[0])
            problem = f"this is a server's error text, not element sets: {found}; download the file again"
            raise line_error(source, line_at(text, position), problem)
