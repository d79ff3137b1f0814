"""What the reader of a result from version 0.1.0 must know, and that version did not say."""

from collections.abc import Iterator

from epfd.antennas.measured.table import Measured
from epfd.scenario.schema import Scenario
from epfd.scenario.warnings import scenario_warnings
from epfd.store.stored import Stored

_FIRST_RELEASE = "0.1.0"


def upgrade_warnings(stored: Stored) -> Iterator[str]:
    """The present warnings about its scenario, and one more if its values may be among those that were corrected."""
    if stored.versions.get("epfd-engine") != _FIRST_RELEASE:
        return
    scenario = stored.header.scenario
    warned_keys = {warning.partition(": ")[0] for warning in stored.header.warnings}
    yield from (warning for warning in scenario_warnings(scenario) if warning.partition(": ")[0] not in warned_keys)
    if _has_detail(scenario):
        yield (
            f"epfd-engine {_FIRST_RELEASE} computed this result, and could be wrong for masks, tables, beams and "
            "carriers; run the scenario again before you rely on the verdict"
        )


def _has_detail(scenario: Scenario) -> bool:
    station = scenario.station
    directional = any(not system.emission.isotropic for system in scenario.systems.values())
    return directional or bool(station.horizon_mask) or isinstance(station.antenna, Measured)
