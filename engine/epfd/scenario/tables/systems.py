"""The ``systems`` tables: orbits, and what keeps their emission away from the telescope."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from epfd.constants import EARTH_RADIUS_M
from epfd.orbits.elements import Elements
from epfd.orbits.shells import joined, single, walker
from epfd.scenario.tables.band import Percent
from epfd.scenario.tables.base import Number, Problem, Table, Text, Whole
from epfd.scenario.tables.beams import GroundDistance
from epfd.scenario.tables.emission import Emission

MAX_SATELLITES = 2_000_000
MIN_PERIGEE_KM = 100.0
_EARTH_RADIUS_KM = EARTH_RADIUS_M / 1e3

Altitude = Annotated[Number, Field(gt=MIN_PERIGEE_KM, le=400_000)]
Angle = Annotated[Number, Field(ge=-360, le=360)]
HalfTurn = Annotated[Number, Field(ge=0, le=180)]
Count = Annotated[Whole, Field(ge=1, le=MAX_SATELLITES)]
Patterns = Annotated[tuple[Text, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]
FileName = Annotated[Text, BeforeValidator(lambda value: value.name if isinstance(value, Path) else value)]


class _Ellipse(Table):
    """What a shell and a single orbit share."""

    inclination_deg: HalfTurn
    eccentricity: Annotated[Number, Field(ge=0, lt=1)] = 0.0
    raan_deg: Angle = 0.0
    perigee_deg: Angle = 0.0

    def perigee_problems(self, semi_major_axis_m: float) -> Iterator[Problem]:
        """An orbit that dips into the atmosphere."""
        perigee_km = semi_major_axis_m / 1e3 * (1 - self.eccentricity) - _EARTH_RADIUS_KM
        if perigee_km <= MIN_PERIGEE_KM:
            most = 1 - (_EARTH_RADIUS_KM + MIN_PERIGEE_KM) * 1e3 / semi_major_axis_m
            found = f"puts the perigee at {perigee_km:.0f} km, and it must be above {MIN_PERIGEE_KM:g} km"
            yield "eccentricity", f"{found}; write less than {most:.4g}, or raise the orbit"


class Shell(_Ellipse):
    """A Walker shell."""

    altitude_km: Altitude
    planes: Count
    satellites_per_plane: Count
    phasing: Annotated[Whole, Field(ge=0, le=MAX_SATELLITES)] = 0
    raan_spread_deg: Annotated[Number, Field(ge=0, le=360)] = 360.0

    @property
    def semi_major_axis_m(self) -> float:
        """The equatorial radius plus the altitude."""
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

    def problems(self) -> Iterator[Problem]:
        return self.perigee_problems(self.semi_major_axis_m)


class Orbit(_Ellipse):
    """One satellite."""

    alternatives = (("altitude_km", "semi_major_axis_km"),)

    name: Text | None = None
    altitude_km: Altitude | None = None
    semi_major_axis_km: Annotated[Number, Field(gt=_EARTH_RADIUS_KM + MIN_PERIGEE_KM, le=400_000)] | None = None
    mean_anomaly_deg: Angle = 0.0

    @property
    def semi_major_axis_m(self) -> float:
        """As given, or the equatorial radius plus the altitude."""
        return EARTH_RADIUS_M + self.altitude_km * 1e3 if self.altitude_km else (self.semi_major_axis_km or 0) * 1e3

    def problems(self) -> Iterator[Problem]:
        yield from list(self.exactly_one(self.alternatives[0])) or self.perigee_problems(self.semi_major_axis_m)


class Avoidance(Table):
    """Cones round the telescope's pointing: silence in the inner one, beams moved away in the outer."""

    inner_deg: HalfTurn | None = None
    outer_deg: HalfTurn | None = None
    outer_exclusion_radius_km: GroundDistance | None = None

    def problems(self) -> Iterator[Problem]:
        if self.outer_deg is None:
            if self.outer_exclusion_radius_km is not None:
                yield "outer_deg", "missing; outer_exclusion_radius_km applies within this cone"
            return
        if self.outer_exclusion_radius_km is None:
            yield "outer_exclusion_radius_km", "missing; outer_deg needs the distance that beams keep within the cone"
        if self.inner_deg is not None and self.inner_deg > self.outer_deg:
            yield "inner_deg", f"{self.inner_deg:g} is wider than outer_deg; write at most {self.outer_deg:g}"


class System(Table):
    """One constellation."""

    alternatives = (("elements", "shells"), ("elements", "orbits"))

    propagator: Literal["keplerian", "sgp4"] = "keplerian"
    shells: tuple[Shell, ...] = ()
    orbits: tuple[Orbit, ...] = ()
    elements: FileName | None = None  # the file's bare name; its content is in ``Scenario.element_sets``
    include: Patterns = ()
    exclude: Patterns = ()
    operator: Text | None = None
    max_data_loss_percent: Percent | None = None
    emission: Emission = Emission()
    avoidance: Avoidance | None = None

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        if key == "elements":
            return {"propagator"}
        return {"include", "exclude"} if key in ("shells", "orbits") else set()

    @model_validator(mode="before")
    @classmethod
    def _default_propagator(cls, table: Any) -> Any:
        return {"propagator": "sgp4", **table} if isinstance(table, dict) and "elements" in table else table

    @property
    def designed_satellites(self) -> int:
        """How many satellites the shells and single orbits hold."""
        return sum(shell.planes * shell.satellites_per_plane for shell in self.shells) + len(self.orbits)

    def designed_elements(self, epoch_us: int) -> Elements:
        """The satellites of the shells and single orbits, numbered from 1."""
        shells = [shell.elements(f"shell{index}", epoch_us) for index, shell in enumerate(self.shells)]
        orbits = [
            single(orbit, orbit.name or f"orbit{index}", epoch_us, mean_anomaly_deg=orbit.mean_anomaly_deg)
            for index, orbit in enumerate(self.orbits)
        ]
        return joined(shells + orbits)

    def problems(self) -> Iterator[Problem]:
        yield from self._orbit_problems()
        if self.avoidance is None or (radius_km := self.avoidance.outer_exclusion_radius_km) is None:
            return
        if self.emission.beams is None:
            yield "avoidance.outer_deg", "moves beams, and there are none; add emission.beams, or use inner_deg alone"
        elif radius_km < (ordinary_km := self.emission.beams.exclusion_radius_km):
            found = f"{radius_km:g} is less than emission.beams.exclusion_radius_km"
            yield "avoidance.outer_exclusion_radius_km", f"{found}; write at least {ordinary_km:g}"

    def _orbit_problems(self) -> Iterator[Problem]:
        if self.elements is None:
            if not self.designed_satellites:
                yield "", "has no satellites; give shells, orbits, elements or a preset"
            for key in ("include", "exclude"):
                if getattr(self, key):
                    yield key, "filters the names in an element file; give elements, or remove it"
            return
        if self.designed_satellites:
            yield "elements", "cannot be combined with shells or orbits; make those a system of their own"
        if self.propagator != "sgp4":
            yield "propagator", 'element sets are fitted to SGP4; write "sgp4", or leave it out'
