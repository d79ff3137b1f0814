"""Curves with vertical steps. Two points at one place are a step, and the order of the rows gives its direction."""

from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

Point = tuple[float, float]
Refusal = Callable[[int, str], ValueError]  # the error for a row, from its index and a message

STEP_WIDTH = 1e-6  # in degrees or in MHz


def along_line(points: Sequence[Point], name: str, refuse: Refusal) -> tuple[Point, ...]:
    """The points in ascending order, each place once. A step becomes two points that are ``STEP_WIDTH`` apart."""
    places = [place for place, _ in points]
    if (row := _first_step(points)) is None:
        return tuple(sorted(set(points)))
    if len(set(places)) == 1 or sorted(places) not in (places, places[::-1]):
        raise _unordered(points, row, name, refuse)
    runs = _runs(points if places[0] < places[-1] else points[::-1])
    if all(len(values) > 1 for _, values in runs) and any(a[-1] != b[0] for (_, a), (_, b) in pairwise(runs)):
        raise refuse(row, f"every {name} has several values, as if these were several curves; give only one curve")
    found: list[Point] = []
    for place, values in runs:
        if len(values) > 2:
            raise refuse(places.index(place), f"{name} {place:g} has {len(values)} values; a step has two")
        if len(values) == 1:
            found.append((place, values[0]))
        elif found:
            found += [(max(place - STEP_WIDTH, (found[-1][0] + place) / 2), values[0]), (place, values[1])]
        else:
            following = min(other for other in places if other > place)
            found += [(place, values[0]), (min(place + STEP_WIDTH, (place + following) / 2), values[1])]
    return tuple(found)


def round_circle(points: Sequence[Point], name: str, refuse: Refusal) -> tuple[Point, ...]:
    """The points from 0° to under 360°. A step is two points at one angle: the value before it, then the one after."""
    turned = [(angle % 360 % 360, value) for angle, value in points]  # a tiny negative angle first gives 360
    if (row := _first_step(turned)) is None:
        return tuple(sorted(set(turned)))
    given = [angle for angle, _ in points]
    turn = [sum((sign * (b - a)) % 360 for a, b in pairwise(given)) <= 360 + 1e-6 for sign in (1, -1)]
    if all(turn):  # fewer than three different angles
        turn = [given == sorted(given), given == sorted(given, reverse=True)]
    if not any(turn):
        raise _unordered(turned, row, name, refuse)
    runs = [(angle % 360 % 360, values) for angle, values in _runs(points if turn[0] else points[::-1])]
    if len(runs) > 1 and runs[0][0] == runs[-1][0]:
        runs.insert(0, runs.pop())  # the last row comes just before the first one
    by_angle: dict[float, list[float]] = {}
    for angle, values in runs:
        by_angle.setdefault(angle, []).extend(values)
    ends = {angle: dict.fromkeys((values[0], values[-1])) for angle, values in by_angle.items()}
    return tuple((angle, value) for angle in sorted(ends) for value in ends[angle])


def _first_step(points: Sequence[Point]) -> int | None:
    """The first row that gives another value to the place of an earlier row."""
    seen: dict[float, float] = {}
    return next((row for row, (place, value) in enumerate(points) if seen.setdefault(place, value) != value), None)


def _runs(points: Sequence[Point]) -> list[tuple[float, list[float]]]:
    """Each place with its values, for rows that follow each other. A repeated row counts once."""
    once = (point for point, _ in groupby(points))
    return [(place, [value for _, value in run]) for place, run in groupby(once, key=lambda point: point[0])]


def _unordered(points: Sequence[Point], row: int, name: str, refuse: Refusal) -> ValueError:
    place = points[row][0]
    earlier = next(value for other, value in points if other == place)
    advice = f"For a vertical step, put all rows in the order of {name}; otherwise remove one of the two"
    return refuse(row, f"{name} {place:g} already has {earlier:g}. {advice}")
