"""The ``station`` table, and the antenna tables at both ends of the path."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, TypeAdapter

from epfd.antennas.measured.function import tabulated
from epfd.antennas.registry import MODELS, Antenna
from epfd.inputs.text import quote
from epfd.scenario.keys import suggestion
from epfd.scenario.tables.angles import Latitude, Longitude
from epfd.scenario.tables.atmosphere import Atmosphere
from epfd.scenario.tables.base import Number, Problem, ProblemsError, Table, Text
from epfd.scenario.tables.pairs import HorizonMask

_ANTENNA: TypeAdapter[Antenna] = TypeAdapter(Antenna)


def _antenna(table: Any, at_station: bool = False) -> Any:
    """Check the model's name, and read its file, whose bare name the scenario keeps. A function is tabulated."""
    if callable(table):
        return tabulated(table)
    if not isinstance(table, dict):
        return table
    model = table.get("model")
    if not isinstance(model, str) or model not in MODELS:
        found = "missing" if model is None else f"unknown model {quote(model)}"
        raise ProblemsError([("model", f"{found}; {suggestion(str(model), MODELS)}")])
    if isinstance(file := table.get("file"), Path):
        context = {"folder": file.parent, "at_station": at_station}
        return _ANTENNA.validate_python({**table, "file": file.name}, context=context)
    return table


AntennaTable = Annotated[Antenna, BeforeValidator(_antenna)]


def antenna_problems(antenna: Antenna, frequency_mhz: float) -> Iterator[Problem]:
    """Why the antenna has no pattern at this frequency, if so."""
    try:
        antenna.build(frequency_mhz)
    except ValueError as error:
        yield "antenna", str(error)


class Station(Table):
    """The receiving station: its place on WGS84, its antenna, and the sky that it can see."""

    name: Text | None = None
    latitude_deg: Latitude
    longitude_deg: Longitude
    height_m: Annotated[Number, Field(ge=-500, le=50_000)] = 0.0
    min_elevation_deg: Annotated[Number, Field(ge=0, lt=90)] = 0.0
    max_elevation_deg: Annotated[Number, Field(gt=0, le=90)] | None = None
    horizon_mask: HorizonMask = None  # (azimuth in [0, 360), elevation); wraps round
    antenna: Annotated[Antenna, BeforeValidator(lambda table: _antenna(table, at_station=True))]
    atmosphere: Atmosphere | None = None

    @property
    def elevation_range_deg(self) -> tuple[float, float]:
        """The lowest and the highest elevation at which the antenna can point."""
        return self.min_elevation_deg, self.max_elevation_deg or 90.0

    def problems(self) -> Iterator[Problem]:
        lowest, highest = self.elevation_range_deg
        if highest <= lowest:
            yield "max_elevation_deg", f"is {highest:g}; write a number above min_elevation_deg ({lowest:g}), up to 90"
