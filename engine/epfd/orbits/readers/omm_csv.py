"""OMM as a table with one set a row, under a header of keywords."""

import re

from epfd.inputs.tables import Table, parse_table
from epfd.orbits.elements import Elements
from epfd.orbits.readers import omm
from epfd.orbits.readers.checks import check_count

SIGNATURE = re.compile(r"^(?=.*epoch)(?=.*(mean.?anomaly|mean.?motion|norad.?cat.?id))", re.I | re.M)

_COLUMNS = {keyword: [f"{keyword} [{unit}]"] if (unit := omm.UNITS.get(keyword)) else [] for keyword in omm.KEYWORDS}
# Sets of other theories lack MEAN_MOTION or BSTAR, and are better refused for what they are.
_OPTIONAL = {"MEAN_MOTION", "BSTAR"} | (set(omm.KEYWORDS) - set(omm.REQUIRED))
_ROW = re.compile(r":\d\d:\d\d().*")
_FEW_DECIMALS = re.compile(r"\d+[.,](\d{1,4})")


def parse(text: str, source: str) -> Elements:
    """The sets of a CSV text."""
    check_count(len(_ROW.findall(text)), source)
    table = parse_table(text, source, _COLUMNS, optional=_OPTIONAL)
    elements = omm.from_table(table)
    if table.last_column and not text.endswith('"'):
        omm.check_last_value(table.last_column, text, source)
    _refuse_rounded(table)
    return elements


def _refuse_rounded(table: Table) -> None:
    """A sheet that shows a fixed few decimals saves no more. Designed orbits are round too, but share an epoch."""
    decimals = set()
    for text in (*table.texts("MEAN_MOTION"), *table.texts("ECCENTRICITY")):
        if not (match := _FEW_DECIMALS.fullmatch(text)):
            return
        decimals.add(len(match[1]))
    if len(decimals) == 1 and len(set(table.texts("EPOCH"))) > 1:
        problem = f"every MEAN_MOTION and ECCENTRICITY is rounded to {decimals.pop()} decimals, as by a spreadsheet"
        raise table.error(0, f"{problem}; use the file as downloaded or, if the values are exact, write 8 decimals")
