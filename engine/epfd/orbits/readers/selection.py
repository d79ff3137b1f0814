"""Which of a file's element sets are used: name filters, and one set for each catalogue number."""

import fnmatch
import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray
from sgp4.alpha5 import from_alpha5

from epfd.arrays import Bools
from epfd.errors import InputError
from epfd.inputs.text import quote
from epfd.orbits.elements import Elements

# Names have brackets, as in "STARLINK-11072 [DTC]". Read as a set of letters, "*[DTC]*" would match every Starlink.
_LITERAL_BRACKET = re.compile(r"\[(?!!?(?:\w-\w|\d)+\])")
_NUMBER = re.compile(r"\+?0*(\d{1,9}|[A-HJ-NP-Z]\d{4})(?:[.,]00?|U)?", re.ASCII)


def catalogue_number(text: str) -> int | None:
    """A catalogue number in digits or in Alpha-5, as a TLE or a spreadsheet writes it; None for any other text."""
    return int(from_alpha5(match[1])) if (match := _NUMBER.fullmatch(text)) else None


def named_by(elements: Elements, who: int | str) -> Bools:
    """Which satellites have this catalogue number, or a name that matches this pattern."""
    if isinstance(who, int):
        return np.asarray(elements.number == who)
    by_name = matching(elements.name, who)
    return by_name if by_name.any() or (number := catalogue_number(who)) is None else named_by(elements, number)


def matching(names: NDArray[np.str_] | Sequence[str], pattern: str) -> Bools:
    """Which names the pattern matches in full, in any letter case.

    ``*`` is any text and ``?`` any character. Brackets of digits or ranges, like ``[0-4]``, are one of those
    characters; other brackets stand for themselves.
    """
    match = re.compile(fnmatch.translate(_LITERAL_BRACKET.sub("[[]", normalize("NFC", pattern.strip()))), re.I).match
    return np.array([match(normalize("NFC", name)) is not None for name in np.asarray(names).tolist()], dtype=bool)


def filter_names(elements: Elements, include: Sequence[str] | None, exclude: Sequence[str] | None) -> Elements:
    """The sets that match a pattern of ``include``, if it has any, and none of ``exclude``.

    An ``include`` pattern that matches nothing is an error even beside others: a slip there would lower the epfd.
    """
    keep = np.full(len(elements), not include)
    for pattern in include or ():
        found = matching(elements.name, pattern)
        if not found.any():
            raise InputError(
                f"the include pattern {quote(pattern)} matches none of the {len(elements)} satellites, which have "
                f"names like {_examples(elements)}; a pattern covers the whole name, with * for any text"
            )
        keep |= found
    for pattern in exclude or ():
        keep &= ~matching(elements.name, pattern)
    if not keep.any():
        raise InputError(
            f"exclude = {quote(list(exclude or ()))} leaves none of the {len(elements)} satellites, which have "
            f"names like {_examples(elements)}; narrow it"
        )
    return elements.take(keep)


def drop_duplicates(elements: Elements, start_us: int) -> Elements:
    """For each catalogue number the set whose epoch is nearest the start (the later of two), in the file's order."""
    order = np.lexsort((-elements.epoch_us, np.abs(elements.epoch_us - start_us), elements.number))
    _, first = np.unique(elements.number[order], return_index=True)
    return elements.take(np.sort(order[first]))


def _examples(elements: Elements) -> str:
    spread = elements.name[:: max(1, len(elements) // 3)][:3]
    return ", ".join(map(repr, dict.fromkeys(spread.tolist())))
