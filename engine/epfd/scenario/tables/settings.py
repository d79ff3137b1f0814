"""The ``sky`` and ``simulation`` tables."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, time
from math import isclose
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, TypeAdapter, ValidationInfo, model_validator

from epfd.scenario.tables.angles import Latitude, Longitude, degrees
from epfd.scenario.tables.base import Number, Problem, Table, Whole
from epfd.sky.cells import Frame

MAX_RINGS = 360
MAX_STEPS = 10_000_000
_YEARS = range(1957, 2200)
_LISTS = ("directions", "geostationary_longitudes_deg")


def _azimuth_or_ra(value: Any, info: ValidationInfo) -> Any:
    return degrees(value, hours=info.data.get("frame") == "equatorial")


TrialCount = Annotated[Whole, Field(ge=1, le=10**12)]
Direction = tuple[Annotated[Number, Field(ge=-360, le=360), BeforeValidator(_azimuth_or_ra)], Latitude]
_TRIAL_COUNT = TypeAdapter(TrialCount)


def _trials(value: Any) -> Any:
    if not isinstance(value, str):
        return _TRIAL_COUNT.validate_python(value)
    if value != "auto":
        raise ValueError(f'is "{value[:40]}"; write a whole number without quotes, or "auto"')
    return value


def _time_step(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if value != "continuous":
        raise ValueError(f'is "{value[:40]}"; write a number of seconds without quotes, or "continuous"')
    return None


def _utc(value: Any) -> datetime:
    """A time with no zone is UTC, and a date alone is its midnight."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = datetime.fromisoformat(value)
    if not isinstance(value, date) or value.year not in _YEARS:
        raise ValueError(
            f"is {value!s:.40}; write a time from {_YEARS[0]} to {_YEARS[-1]}, such as 2026-01-01T00:00:00Z"
        )
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


class Sky(Table):
    """Where the station points."""

    alternatives = (_LISTS,)

    pointing: Literal["cells", "worst-case", "list"] = "cells"
    frame: Frame = "horizontal"
    rings: Annotated[Whole, Field(ge=1, le=MAX_RINGS)] = 30
    directions: tuple[Direction, ...] = ()  # azimuth and elevation, or right ascension and declination
    geostationary_longitudes_deg: tuple[Longitude, ...] | None = None

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        if key in _LISTS:
            return {"pointing"}
        return set(_LISTS) if key == "pointing" and value != "list" else set()

    @model_validator(mode="before")
    @classmethod
    def _directions_mean_a_list(cls, table: Any) -> Any:
        return {"pointing": "list", **table} if isinstance(table, dict) and table.keys() & _LISTS else table

    def problems(self) -> Iterator[Problem]:
        given = [key for key in _LISTS if getattr(self, key)]
        if len(given) > 1:
            yield "", f"has {' and '.join(given)}; keep only one of them"
        if self.geostationary_longitudes_deg and self.frame == "equatorial":
            yield "frame", 'the geostationary arc does not move with the stars; write "horizontal"'
        if self.pointing == "list" and not given:
            yield "directions", 'missing; pointing = "list" needs directions = [[azimuth, elevation], ...]'
        if self.pointing != "list" and given:
            yield given[0], f'is not used with pointing = "{self.pointing}"; write pointing = "list", or remove it'
        if self.pointing == "worst-case" and self.frame == "equatorial":
            yield "pointing", '"worst-case" directions are azimuths; write frame = "horizontal", or pointing = "cells"'


class Simulation(Table):
    """The trials. Loading fills in ``start``, ``window_days`` and ``dut1_s`` where the file leaves them out."""

    trials: Annotated[int | Literal["auto"], BeforeValidator(_trials)] = 100
    tolerance_db: Annotated[Number, Field(gt=0, le=100)] = 0.1
    max_trials: TrialCount = 10_000
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    start: Annotated[datetime, BeforeValidator(_utc)] = datetime(2026, 1, 1, tzinfo=UTC)
    window_days: Annotated[Number, Field(ge=0, le=3660)] = 30.0
    integration_s: Annotated[Number, Field(ge=1e-3, le=1e6)] = 2000.0
    time_step_s: Annotated[Annotated[Number, Field(ge=1e-6)] | None, BeforeValidator(_time_step)] = None
    method: Literal["fast", "direct"] = "fast"
    dut1_s: Annotated[Number, Field(ge=-1000, le=1000)] = 0.0

    def problems(self) -> Iterator[Problem]:
        if self.time_step_s is None:
            return
        steps = self.integration_s / self.time_step_s
        if steps > MAX_STEPS:
            yield "time_step_s", f'gives more than the limit of {MAX_STEPS} steps; write "continuous", or a longer step'
        elif not isclose(steps, round(steps), rel_tol=1e-9):
            fitting = self.integration_s / max(round(steps), 1)
            found = f"{self.time_step_s:g} does not divide integration_s ({self.integration_s:g})"
            yield "time_step_s", f'{found}; write a step that does, such as {fitting:.12g}, or "continuous"'
