"""What all tables of a scenario have: strict values, and problems that name their key."""

import re
from collections.abc import Iterable, Iterator
from numbers import Integral
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, Strict, model_validator

Problem = tuple[str, str]  # a dotted key within the table ("" for the table itself), and what to write instead


def _whole(value: Any) -> Any:
    """Let 1e3 and numpy's integers stand for whole numbers."""
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    return int(value) if whole and not isinstance(value, bool) else value


def _printable(text: str) -> str:
    if re.search(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]", text):
        raise ValueError("has a control character; write plain text")
    return text


Number = Annotated[float, Strict()]
Whole = Annotated[int, Strict(), BeforeValidator(_whole)]
Text = Annotated[str, Strict(), AfterValidator(_printable)]
Decibels = Annotated[Number, Field(ge=-350, le=350)]
Megahertz = Annotated[Number, Field(ge=1e-6, le=1e7)]


class ProblemsError(ValueError):
    """Keys that are each valid alone but do not fit together."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("; ".join(f"{key}: {message}" for key, message in self.problems))


class Table(BaseModel):
    """One table of a scenario."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()  # groups of keys of which only one may be given

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        """The dotted keys, beyond its ``alternatives``, that go when this key wins a merge."""
        return set()

    @classmethod
    def removed_with(cls, key: str) -> set[str]:
        """The keys that only qualify this one, and so go with it when it loses a merge."""
        return set()

    def problems(self) -> Iterator[Problem]:
        """What is wrong between the keys."""
        yield from ()

    def exactly_one(self, keys: Iterable[str]) -> Iterator[Problem]:
        """The problem, if none or several of these keys are given."""
        keys = tuple(keys)
        given = [key for key in keys if getattr(self, key) is not None]
        if not given:
            yield "", f"needs one of {', '.join(keys)}"
        elif len(given) > 1:
            yield "", f"has {' and '.join(given)}; keep only one of them"

    @model_validator(mode="after")
    def _refuse_problems(self) -> Self:
        if problems := list(self.problems()):
            raise ProblemsError(problems)
        return self


def within(prefix: str, problems: Iterable[Problem]) -> Iterator[Problem]:
    """The problems of an inner table, as the outer one names them."""
    return ((f"{prefix}.{key}".rstrip("."), message) for key, message in problems)
