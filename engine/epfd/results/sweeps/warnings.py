"""The warnings of a sweep's points, with each warning given once."""

import re
from collections.abc import Iterator

from epfd.results.sweeps.folder import Point, Sweep, short_names, shown

_NUMBER = re.compile(r"(?<![\w.])[-+−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")  # but not one that is part of a name
_MOST_NAMED = 3


def merged_warnings(sweep: Sweep) -> Iterator[str]:
    """The sweep's own warnings, then those of its points. Warnings that differ only in their numbers count as one."""
    yield from sweep.warnings
    alike: dict[str, dict[int, list[str]]] = {}
    for index, point in enumerate(sweep.points):
        for text in point.summary["warnings"] if point.summary else ():
            alike.setdefault(_NUMBER.sub("#", text), {}).setdefault(index, []).append(text)
    for texts_at in alike.values():
        points, (first, *others) = [sweep.points[index] for index in texts_at], texts_at.values()
        where = _where(sweep, points)
        if any(texts != first for texts in others):
            where = f"{where or 'at every point'}; the numbers are for {_named(points[0])}"
        yield from (f"{text} ({where})" if where else text for text in first)


def _where(sweep: Sweep, points: list[Point]) -> str:
    if len(points) == len(sweep.points):
        return ""
    if len(points) <= _MOST_NAMED and len(sweep.keys) == 1:
        others = (shown(point.values[sweep.keys[0]]) for point in points[1:])
        return f"at {', '.join([_named(points[0]), *others])}"
    return f"at {_named(points[0])}" if len(points) == 1 else f"at {len(points)} of {len(sweep.points)} points"


def _named(point: Point) -> str:
    names = short_names(tuple(point.values))
    return ", ".join(f"{names[key]} = {shown(value)}" for key, value in point.values.items())
