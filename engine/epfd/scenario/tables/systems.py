"""The ``systems`` tables: orbits, and what keeps their emission away from the telescope."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from epfd.orbits.elements import Elements
from epfd.orbits.shells import joined
from epfd.scenario.tables.band import Percent
from epfd.scenario.tables.base import Problem, Table, Text
from epfd.scenario.tables.beams import GroundDistance
from epfd.scenario.tables.emission import Emission
from epfd.scenario.tables.orbits import HalfTurn, Orbit, Shell

Patterns = Annotated[tuple[Text, ...], BeforeValidator(lambda value: [value] if isinstance(value, str) else value)]
FileName = Annotated[Text, BeforeValidator(lambda value: value.name if isinstance(value, Path) else value)]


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
        """How many satellites the shells and single orbits contain."""
        return sum(shell.planes * shell.satellites_per_plane for shell in self.shells) + len(self.orbits)

    @property
    def geostationary(self) -> tuple[int, ...]:
        """Which of ``designed_elements`` stay at a longitude."""
        orbits = enumerate(self.orbits, self.designed_satellites - len(self.orbits))
        return tuple(index for index, orbit in orbits if orbit.geostationary_longitude_deg is not None)

    def designed_elements(self, epoch_us: int, sidereal_deg: float = 0.0) -> Elements:
        """The satellites of the shells and then of the single orbits, numbered from 1.

        ``sidereal_deg``, the angle of Greenwich at the epoch, places the geostationary ones.
        """
        shells = [shell.elements(f"shell{index}", epoch_us) for index, shell in enumerate(self.shells)]
        orbits = [orbit.elements(f"orbit{index}", epoch_us, sidereal_deg) for index, orbit in enumerate(self.orbits)]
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
