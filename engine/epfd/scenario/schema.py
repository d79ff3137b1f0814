"""The scenario as a whole, and the rules that join its tables."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from epfd.antennas.base import Pattern, ShapedPattern
from epfd.emission.atmosphere_paths import P676_RANGE_MHZ, Attenuation
from epfd.orbits.elements import Elements
from epfd.orbits.geostationary import toward_arc
from epfd.scenario.keys import leaves
from epfd.scenario.tables.band import Band, Threshold
from epfd.scenario.tables.base import Problem, Table, Text, within
from epfd.scenario.tables.settings import Simulation, Sky
from epfd.scenario.tables.short_term import ShortTerm
from epfd.scenario.tables.station import Station, antenna_problems
from epfd.scenario.tables.systems import System
from epfd.scenario.warnings import band_warnings, out_of_reach, station_warnings, system_warnings

COUNTS_KEY = "element_counts"  # in ``to_json``, beside the tables
ATTENUATION_KEY = "attenuation_db"  # in ``to_json``, in the table of the atmosphere
_CIRCULAR = 0.005  # the largest eccentricity for which worst-case pointings are offered


class ElementCounts(NamedTuple):
    """What became of the sets in an element file."""

    read: int
    filtered: int  # left out by ``include`` and ``exclude``
    duplicates: int  # left out because their number came again


def _dotted(table: Any) -> Any:
    return {".".join(key): value for key, value in leaves(table)} if isinstance(table, dict) else table


def _is_name(text: str) -> bool:
    return bool(text) and text == text.strip() and text.isprintable()


class Scenario(Table):
    """Everything that a run depends on. ``load_scenario`` makes one."""

    name: Text = ""
    description: Text | None = None
    station: Station
    band: Band
    systems: dict[str, System]
    sky: Sky = Sky()
    short_term: ShortTerm | None = None
    simulation: Simulation = Simulation()
    sweep: Annotated[dict[str, Any], BeforeValidator(_dotted)] = Field(default_factory=dict, exclude=True)

    _element_sets: dict[str, Elements] = PrivateAttr(default_factory=dict)
    _element_counts: dict[str, ElementCounts] = PrivateAttr(default_factory=dict)
    _loading_warnings: tuple[str, ...] = PrivateAttr(default=())
    _attenuation: Attenuation | None = PrivateAttr(default=None)

    @property
    def element_sets(self) -> Mapping[str, Elements]:
        """For each system with ``elements``, the sets that are left after filters and duplicates."""
        return self._element_sets

    @property
    def element_counts(self) -> Mapping[str, ElementCounts]:
        """For each system with ``elements``, how many sets were read and left out."""
        return self._element_counts

    @property
    def attenuation(self) -> Attenuation | None:
        """Pairs of elevation and dB. None in free space, and where P.676 is wanted but its extra is not installed."""
        return self._attenuation

    @property
    def threshold(self) -> Threshold:
        """The level at 0 dBi above which data are lost."""
        return self.band.threshold(self.station_pattern().gmax_dbi, self.simulation.integration_s)

    @property
    def operators(self) -> dict[str, tuple[str, ...]]:
        """The systems of each operator. A system that names no operator has its own name as its operator."""
        operators: dict[str, tuple[str, ...]] = {}
        for name, system in self.systems.items():
            operator = system.operator or name
            operators[operator] = (*operators.get(operator, ()), name)
        return operators

    @property
    def emission_stated(self) -> bool:
        """False if the one system gives no emission: a run then finds the largest allowed one, and has no verdict."""
        return all(system.emission.stated for system in self.systems.values())

    @property
    def directions(self) -> tuple[tuple[float, float], ...]:
        """The listed directions: ``sky.directions``, or those toward ``sky.geostationary_longitudes_deg``."""
        station = self.station
        return self.sky.directions or tuple(
            toward_arc(station.latitude_deg, longitude_deg - station.longitude_deg, station.height_m)
            for longitude_deg in self.sky.geostationary_longitudes_deg or ()
        )

    def criterion_percent(self, system: str) -> float:
        """The data loss that is allowed to this system, together with the other systems of its operator."""
        together = self.operators[self.systems[system].operator or system]
        own = (self.systems[name].max_data_loss_percent for name in together)
        return next(filter(None, own), self.band.max_data_loss_percent)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is allowed but may not be meant."""
        found = [*self._loading_warnings, *station_warnings(self.station, self.band, self.sky, self.directions)]
        found += band_warnings(self.band)
        if self.short_term is not None:
            found += self.short_term.warnings(self.station, self.band)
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

    def with_attenuation(self, attenuation: Attenuation | None) -> Self:
        """A copy with this attenuation. A resumed run takes that of its stored scenario, and so needs no extra."""
        copy = self.model_copy()
        copy._attenuation = attenuation
        return copy

    def to_json(self) -> str:
        """The resolved scenario. With ``element_sets`` it is all that ``restore_scenario`` needs."""
        document = self.model_dump(mode="json", exclude_none=True)
        if self._attenuation:
            document["station"]["atmosphere"][ATTENUATION_KEY] = self._attenuation
        if self._element_counts:
            document[COUNTS_KEY] = {name: counts._asdict() for name, counts in self._element_counts.items()}
        return json.dumps(document, ensure_ascii=False)

    def problems(self) -> Iterator[Problem]:
        yield from self._station_problems()
        yield from self._operator_problems()
        if self.short_term is not None:
            yield from self.short_term.sky_problems(len(self.directions))
        elif not self.band.has_threshold:
            yield from within("band", self.band.exactly_one(self.band.alternatives[0]))
        if not self.systems:
            yield "systems", "is empty; add a table such as [systems.starlink]"
        for name, system in self.systems.items():
            if not _is_name(name) or set(name) & set("./\"'"):
                yield "systems", f"{name!r} cannot name a system; use no dot, slash or quote, and no space at the ends"
            if len(self.systems) > 1 and not system.emission.stated:
                forms = ", ".join(system.emission.alternatives[0])
                yield f"systems.{name}.emission", f"missing; with several systems, each needs one of {forms}"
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
        air, highest_mhz = self.station.atmosphere, P676_RANGE_MHZ[1]
        if air and air.water_vapour_g_m3 is not None and self.band.frequency_mhz > highest_mhz:
            found = f"P.676 covers 1 to 1000 GHz, and the band is at {self.band.frequency_mhz / 1e3:g} GHz"
            yield "station.atmosphere.water_vapour_g_m3", f"{found}; write zenith_attenuation_db instead"
        if self.directions and len(out_of_reach(self.station, self.sky, self.directions)) == len(self.directions):
            lowest, highest = self.station.elevation_range_deg
            found = f"all lie below or above the elevations at which the station points, {lowest:g}° to {highest:g}°"
            if self.sky.directions:
                yield "sky.directions", f"{found}; write [azimuth, elevation] pairs in that range"
            else:
                yield "sky.geostationary_longitudes_deg", f"{found}; write longitudes that it can see, east positive"

    def _operator_problems(self) -> Iterator[Problem]:
        for operator, names in self.operators.items():
            for name in names:
                if (given := self.systems[name].operator) is not None and not _is_name(given):
                    yield f"systems.{name}.operator", f"is {given!r}; write a name, with no space at the ends"
                if (own := self.systems[name].max_data_loss_percent) not in (None, self.criterion_percent(name)):
                    found = f"is {own:g}, but another system of {operator} has {self.criterion_percent(name):g}"
                    yield f"systems.{name}.max_data_loss_percent", f"{found}; they are judged together, so give one"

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
