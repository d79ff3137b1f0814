"""The scenario as a whole, and the rules that join its tables."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from epfd.antennas.base import Pattern, ShapedPattern
from epfd.orbits.elements import Elements
from epfd.scenario.keys import leaves
from epfd.scenario.tables.band import Band, Threshold
from epfd.scenario.tables.base import Problem, Table, Text, within
from epfd.scenario.tables.settings import Simulation, Sky
from epfd.scenario.tables.station import Station, antenna_problems
from epfd.scenario.tables.systems import System
from epfd.scenario.warnings import band_warnings, station_warnings, system_warnings, too_low

COUNTS_KEY = "element_counts"  # in ``to_json``, beside the tables
_CIRCULAR = 0.005  # the largest eccentricity for which worst-case pointings are offered


class ElementCounts(NamedTuple):
    """What became of the sets in an element file."""

    read: int
    filtered: int  # left out by ``include`` and ``exclude``
    duplicates: int  # left out because their number came again


def _dotted(table: Any) -> Any:
    return {".".join(key): value for key, value in leaves(table)} if isinstance(table, dict) else table


class Scenario(Table):
    """Everything that a run depends on. ``load_scenario`` makes one."""

    name: Text = ""
    description: Text | None = None
    station: Station
    band: Band
    systems: dict[str, System]
    sky: Sky = Sky()
    simulation: Simulation = Simulation()
    sweep: Annotated[dict[str, Any], BeforeValidator(_dotted)] = Field(default_factory=dict, exclude=True)

    _element_sets: dict[str, Elements] = PrivateAttr(default_factory=dict)
    _element_counts: dict[str, ElementCounts] = PrivateAttr(default_factory=dict)
    _loading_warnings: tuple[str, ...] = PrivateAttr(default=())

    @property
    def element_sets(self) -> Mapping[str, Elements]:
        """For each system with ``elements``, the sets that are left after filters and duplicates."""
        return self._element_sets

    @property
    def element_counts(self) -> Mapping[str, ElementCounts]:
        """For each system with ``elements``, how many sets were read and left out."""
        return self._element_counts

    @property
    def threshold(self) -> Threshold:
        """The level at 0 dBi above which data are lost."""
        return self.band.threshold(self.station_pattern().gmax_dbi, self.simulation.integration_s)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is allowed but may not be meant."""
        found = [*self._loading_warnings, *station_warnings(self.station, self.band, self.sky)]
        found += band_warnings(self.band)
        for name, system in self.systems.items():
            duplicates = self._element_counts[name].duplicates if name in self._element_counts else 0
            found += system_warnings(name, system, self.band, self._element_sets.get(name), duplicates)
        return tuple(found)

    def station_pattern(self) -> Pattern:
        """The station's antenna at the band's frequency."""
        return self.station.antenna.build(self.band.frequency_mhz)

    def with_elements(
        self, sets: Mapping[str, Elements], counts: Mapping[str, ElementCounts], warnings: Iterable[str] = ()
    ) -> Self:
        """A copy that holds these element sets, and the warnings that only the loading of the files could give."""
        copy = self.model_copy()
        copy._element_sets, copy._element_counts = dict(sets), dict(counts)
        copy._loading_warnings = tuple(warnings)
        return copy

    def to_json(self) -> str:
        """The resolved scenario. With ``element_sets`` it is all that ``restore_scenario`` needs."""
        document = self.model_dump(mode="json", exclude_none=True)
        if self._element_counts:
            document[COUNTS_KEY] = {name: counts._asdict() for name, counts in self._element_counts.items()}
        return json.dumps(document, ensure_ascii=False)

    def problems(self) -> Iterator[Problem]:
        yield from self._station_problems()
        if not self.systems:
            yield "systems", "is empty; add a table such as [systems.starlink]"
        for name, system in self.systems.items():
            if not name or name != name.strip() or not name.isprintable() or set(name) & set("./\"'"):
                yield "systems", f"{name!r} cannot name a system; use no dot, slash or quote, and no space at the ends"
            problems = list(system.emission.band_problems(self.band))
            yield from within(f"systems.{name}.emission", problems)
            if self.sky.pointing == "worst-case" and not problems and (what := self._beyond_worst_case(system)):
                needs = '"worst-case" needs circular orbits whose pfd depends on elevation alone'
                yield "sky.pointing", f'{needs}, and systems.{name} has {what}; write "cells"'

    def _station_problems(self) -> Iterator[Problem]:
        if problems := list(antenna_problems(self.station.antenna, self.band.frequency_mhz)):
            yield from within("station", problems)
        elif self.sky.frame == "equatorial" and getattr(self.station_pattern(), "upright", False):
            found = f"an {self.station.antenna.model} antenna stands upright and cannot track a source"
            yield "sky.frame", f'{found}; write "horizontal"'
        if self.sky.directions and len(too_low(self.station, self.sky)) == len(self.sky.directions):
            found = f"all lie below station.min_elevation_deg ({self.station.min_elevation_deg:g})"
            yield "sky.directions", f"{found}; write [azimuth, elevation] pairs at or above it"

    def _beyond_worst_case(self, system: System) -> str | None:
        """What the system has that S.1586 Annex 3 section 3 does not cover."""
        antenna = system.emission.antenna
        if system.elements is not None:
            return "an element file"
        if any(orbit.eccentricity > _CIRCULAR for orbit in (*system.shells, *system.orbits)):
            return f"an eccentricity above {_CIRCULAR}"
        if system.emission.beams is not None:
            return "steered beams"
        if antenna is not None and isinstance(antenna.build(self.band.frequency_mhz), ShapedPattern):
            return "a transmit antenna that is not round"
        return None
