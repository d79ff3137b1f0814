"""The tables in a system's lists of ``shells`` and ``orbits``."""

from collections.abc import Callable, Iterator
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, model_serializer, model_validator

from epfd.constants import EARTH_RADIUS_M, GEOSTATIONARY_RADIUS_M
from epfd.orbits.elements import Elements
from epfd.orbits.shells import single, sun_synchronous_deg, walker
from epfd.scenario.tables.angles import Longitude
from epfd.scenario.tables.base import Number, Problem, ProblemsError, Table, Text, Whole

MAX_SATELLITES = 2_000_000
MIN_PERIGEE_KM = 100.0
SUN_SYNCHRONOUS = "sun-synchronous"
_EARTH_RADIUS_KM = EARTH_RADIUS_M / 1e3
_SIZES = ("altitude_km", "semi_major_axis_km")
_ELEMENTS = (*_SIZES, "inclination_deg", "eccentricity", "raan_deg", "perigee_deg", "mean_anomaly_deg")
_LONGITUDE = "geostationary_longitude_deg"


def _not_text(value: Any) -> Any:
    if isinstance(value, str):
        raise ValueError(f'is "{value[:40]}"; write a number from 0 to 180, without quotes, or "{SUN_SYNCHRONOUS}"')
    return value


Altitude = Annotated[Number, Field(gt=MIN_PERIGEE_KM, le=400_000)]
Angle = Annotated[Number, Field(ge=-360, le=360)]
HalfTurn = Annotated[Number, Field(ge=0, le=180)]
Count = Annotated[Whole, Field(ge=1, le=MAX_SATELLITES)]


class _Ellipse(Table):
    """The keys that a shell and a single orbit both have.

    A table is stored as it was written, so that what follows from it is worked out again after an override.
    """

    inclination_deg: Annotated[HalfTurn, BeforeValidator(_not_text)]
    eccentricity: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    raan_deg: Angle = 0.0
    perigee_deg: Angle = 0.0

    _sun_synchronous: bool = PrivateAttr(default=False)

    @property
    def semi_major_axis_m(self) -> float:
        """As given, or the equatorial radius plus the altitude."""
        raise NotImplementedError

    def problems(self) -> Iterator[Problem]:
        perigee_km = self.semi_major_axis_m / 1e3 * (1 - self.eccentricity) - _EARTH_RADIUS_KM
        if perigee_km <= MIN_PERIGEE_KM:
            most = 1 - (_EARTH_RADIUS_KM + MIN_PERIGEE_KM) * 1e3 / self.semi_major_axis_m
            found = f"puts the perigee at {perigee_km:.0f} km, and it must be above {MIN_PERIGEE_KM:g} km"
            yield "eccentricity", f"{found}; write less than {most:.4g}, or raise the orbit"

    @model_validator(mode="wrap")
    @classmethod
    def _follow_the_sun(cls, table: Any, validate: Callable[[Any], Self]) -> Self:
        if not isinstance(table, dict) or table.get("inclination_deg") != SUN_SYNCHRONOUS:
            return validate(table)
        polar = validate(table | {"inclination_deg": 90.0})
        inclination_deg = sun_synchronous_deg(polar.semi_major_axis_m, polar.eccentricity)
        if inclination_deg is None:
            advice = "write an altitude from 100 to 5970 km for a circular orbit, or give the inclination as a number"
            raise ProblemsError([("inclination_deg", f"no orbit this high is {SUN_SYNCHRONOUS}; {advice}")])
        ellipse = polar.model_copy(update={"inclination_deg": inclination_deg})
        ellipse._sun_synchronous = True
        return ellipse

    @model_serializer(mode="wrap")
    def _as_written(self, dump: Callable[[Self], dict[str, Any]]) -> dict[str, Any]:
        table = dump(self)
        if table.get(_LONGITUDE) is not None:
            return {key: value for key, value in table.items() if key not in _ELEMENTS}
        return table | {"inclination_deg": SUN_SYNCHRONOUS} if self._sun_synchronous else table


class Shell(_Ellipse):
    """A Walker shell."""

    altitude_km: Altitude
    planes: Count
    satellites_per_plane: Count
    phasing: Annotated[Whole, Field(ge=0, le=MAX_SATELLITES)] = 0
    raan_spread_deg: Annotated[Number, Field(ge=0, le=360)] = 360.0

    @property
    def semi_major_axis_m(self) -> float:
        return EARTH_RADIUS_M + self.altitude_km * 1e3

    def elements(self, name: str, epoch_us: int) -> Elements:
        """Its satellites, named ``name-plane-slot``."""
        return walker(
            self,
            name,
            epoch_us,
            planes=self.planes,
            per_plane=self.satellites_per_plane,
            phasing=self.phasing,
            raan_spread_deg=self.raan_spread_deg,
        )


class Orbit(_Ellipse):
    """One satellite."""

    alternatives = (_SIZES,)

    name: Text | None = None
    altitude_km: Altitude | None = None
    semi_major_axis_km: Annotated[Number, Field(gt=_EARTH_RADIUS_KM + MIN_PERIGEE_KM, le=400_000)] | None = None
    mean_anomaly_deg: Angle = 0.0
    geostationary_longitude_deg: Longitude | None = None

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        if key == _LONGITUDE:
            return set(_ELEMENTS)
        return {_LONGITUDE} if key in _ELEMENTS else set()

    @model_validator(mode="before")
    @classmethod
    def _on_the_arc(cls, table: Any) -> Any:
        if not isinstance(table, dict) or table.get(_LONGITUDE) is None:
            return table
        if others := [key for key in _ELEMENTS if key in table]:
            raise ProblemsError([(_LONGITUDE, f"takes the place of all other elements; remove {', '.join(others)}")])
        return table | {"inclination_deg": 0.0, "semi_major_axis_km": GEOSTATIONARY_RADIUS_M / 1e3}

    @property
    def semi_major_axis_m(self) -> float:
        return EARTH_RADIUS_M + self.altitude_km * 1e3 if self.altitude_km else (self.semi_major_axis_km or 0) * 1e3

    def elements(self, name: str, epoch_us: int, sidereal_deg: float) -> Elements:
        """The satellite, at an epoch when Greenwich is at this sidereal angle. Its own name comes before ``name``."""
        longitude_deg = self.geostationary_longitude_deg
        anomaly_deg = self.mean_anomaly_deg if longitude_deg is None else sidereal_deg + longitude_deg
        return single(self, self.name or name, epoch_us, mean_anomaly_deg=anomaly_deg)

    def problems(self) -> Iterator[Problem]:
        yield from list(self.exactly_one(_SIZES)) or super().problems()
