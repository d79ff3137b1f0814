"""Which class describes the table at each key."""

from typing import Any

from pydantic import BaseModel

from epfd.antennas.registry import MODELS
from epfd.scenario.keys import Key
from epfd.scenario.schema import Scenario
from epfd.scenario.tables.atmosphere import Atmosphere
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Table
from epfd.scenario.tables.beams import Beams
from epfd.scenario.tables.carrier import Carrier
from epfd.scenario.tables.emission import Emission
from epfd.scenario.tables.orbits import Orbit, Shell
from epfd.scenario.tables.settings import Simulation, Sky
from epfd.scenario.tables.short_term import ShortTerm
from epfd.scenario.tables.station import Station
from epfd.scenario.tables.systems import Avoidance, System

TABLES: dict[str, type[Table]] = {
    "": Scenario,
    "station": Station,
    "station.atmosphere": Atmosphere,
    "band": Band,
    "systems.NAME": System,
    "systems.NAME.shells.N": Shell,
    "systems.NAME.orbits.N": Orbit,
    "systems.NAME.emission": Emission,
    "systems.NAME.emission.carrier": Carrier,
    "systems.NAME.emission.beams": Beams,
    "systems.NAME.avoidance": Avoidance,
    "sky": Sky,
    "short_term": ShortTerm,
    "simulation": Simulation,
}
ANTENNAS = ("station.antenna", "systems.NAME.emission.antenna")
PRESETS = {"station": "stations", "band": "bands", "systems.NAME": "constellations"}  # and their bundled folders


def generic(key: Key) -> str:
    """A key as the manual writes it, with NAME for a system and N for a list item."""
    parts = ["N" if part.isdecimal() else part for part in key]
    if parts[:1] == ["systems"] and len(parts) > 1:
        parts[1] = "NAME"
    return ".".join(parts)


def table_class(key: Key, table: Any) -> type[BaseModel] | None:
    """The class for the table at a key. That of an antenna depends on the table's ``model``."""
    if generic(key) not in ANTENNAS:
        return TABLES.get(generic(key))
    model = table.get("model") if isinstance(table, dict) else None
    return MODELS.get(model) if isinstance(model, str) else None
