"""Angles, written as a number of degrees or as text in degrees or hours, minutes and seconds."""

import re
from datetime import time
from functools import partial
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from epfd.scenario.tables.base import Number

_NUMBER = r"\d{1,3}(?:\.\d*)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[-+\u2212\u2013])?\s*(?P<whole>{_NUMBER})\s*(?P<unit>[°ºdh:])?"
    rf"(?:\s*(?<![\d.])(?P<minutes>{_NUMBER})\s*[:'\u2032\u2019m]?"
    rf"(?:\s*(?<![\d.])(?P<seconds>{_NUMBER})\s*(?:[\"\u2033\u201ds]|'')?)?)?\s*(?P<after>[NSEW])?"
)
_DEGREES_PER_HOUR = 15


def degrees(value: Any, *, sides: str = "", hours: bool = False) -> Any:
    """Read an angle that is written as text. Any other value is returned as it is.

    ``sides`` are the letters that may stand for plus and minus, such as "NS". With ``hours`` the angle is a right
    ascension, which is in hours unless it is marked as degrees.
    """
    if isinstance(value, time):
        raise ValueError(f'is {value}, which TOML reads as a time of day; write the angle in quotes, as "{value}"')
    if not isinstance(value, str):
        return value
    parts = _ANGLE.fullmatch(" ".join(value.split()))
    example = '"05:34:32"' if hours else f'"50:31:29{sides[:1]}"'
    advice = f"write a number of degrees, without quotes, or text such as {example}"
    if parts is None or not any(parts[name] for name in ("unit", "minutes", "before", "after")):
        raise ValueError(f'is "{value[:40]}"; {advice}')
    if fault := _fault(parts, sides, hours):
        raise ValueError(f'is "{value[:40]}", but {fault}; {advice}')
    size = float(parts["whole"]) + float(parts["minutes"] or 0) / 60 + float(parts["seconds"] or 0) / 3600
    negative = parts["sign"] not in (None, "+") or (parts["before"] or parts["after"]) in ("S", "W")
    return (-size if negative else size) * (_DEGREES_PER_HOUR if _in_hours(parts, hours) else 1)


def _in_hours(parts: re.Match[str], hours: bool) -> bool:
    return hours and parts["unit"] in (None, ":", "h")


def _fault(parts: re.Match[str], sides: str, hours: bool) -> str | None:
    marks = [parts[name] for name in ("before", "sign", "after") if parts[name]]
    numbers = [parts[name] for name in ("whole", "minutes", "seconds") if parts[name]]
    if len(marks) > 1:
        return "its side is given twice"
    if (letter := parts["before"] or parts["after"]) and letter not in sides:
        return f"this angle has no side {letter}"
    if any(float(number) >= 60 for number in numbers[1:]) or any("." in number for number in numbers[:-1]):
        return "minutes and seconds must be below 60, and only the last part may have decimals"
    if parts["unit"] == "h" and not hours:
        return "only a right ascension is written in hours"
    return "a right ascension must be below 24 hours" if _in_hours(parts, hours) and float(numbers[0]) >= 24 else None


Latitude = Annotated[Number, Field(ge=-90, le=90), BeforeValidator(partial(degrees, sides="NS"))]
Longitude = Annotated[Number, Field(ge=-180, le=360), BeforeValidator(partial(degrees, sides="EW"))]
