"""The scenario as a whole."""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, NamedTuple, Self

from pydantic import BeforeValidator, Field, PrivateAttr

from epfd.antennas.base import Pattern
from epfd.emission.atmosphere_paths import Attenuation
from epfd.orbits.elements import Elements
from epfd.orbits.geostationary import toward_arc
from epfd.scenario.keys import leaves
from epfd.scenario.overview import as_html, as_text
from epfd.scenario.rules import joint_problems
from epfd.scenario.tables.band import Band, Threshold
from epfd.scenario.tables.base import Problem, Table, Text
from epfd.scenario.tables.settings import Simulation, Sky
from epfd.scenario.tables.short_term import ShortTerm
from epfd.scenario.tables.station import Station
from epfd.scenario.tables.systems import System
from epfd.scenario.warnings import scenario_warnings

COUNTS_KEY = "element_counts"  # in ``to_json``, beside the tables
ATTENUATION_KEY = "attenuation_db"  # in ``to_json``, in the table of the atmosphere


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
        """The epfd at 0 dBi above which data are lost."""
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

    @property
    def out_of_reach(self) -> list[int]:
        """Which of the ``directions`` are too low or too high for the station."""
        if self.sky.frame != "horizontal":
            return []
        lowest, highest = self.station.elevation_range_deg
        return [index for index, (_, elevation) in enumerate(self.directions) if not lowest <= elevation <= highest]

    def criterion_percent(self, system: str) -> float:
        """The data loss that is allowed to this system, together with the other systems of its operator."""
        together = self.operators[self.systems[system].operator or system]
        own = (self.systems[name].max_data_loss_percent for name in together)
        return next(filter(None, own), self.band.max_data_loss_percent)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is allowed but may not be meant."""
        return (*self._loading_warnings, *scenario_warnings(self))

    def station_pattern(self) -> Pattern:
        """The station's antenna at the band's frequency."""
        return self.station.antenna.build(self.band.frequency_mhz)

    def with_elements(
        self, sets: Mapping[str, Elements], counts: Mapping[str, ElementCounts], warnings: Iterable[str] = ()
    ) -> Self:
        """A copy with these element sets, and the warnings that only the loading of the files could give."""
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
        return joint_problems(self)

    def __repr__(self) -> str:
        return f"Scenario: {as_text(self)}"

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)
