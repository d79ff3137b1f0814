"""Which scenarios have the same trials, but for a factor on each system's power.

S.1586 equation (2) is linear in that power, and neither the threshold nor the number of trials enters a trial. Keys are
taken out of the comparison by name, so a key that is not known here always makes another family.
"""

import hashlib
import json
import math
from dataclasses import fields
from functools import lru_cache
from typing import Any

from epfd.orbits.elements import Elements
from epfd.scenario.schema import Scenario

_NOT_IN_A_TRIAL: dict[str, Any] = {
    "name": True,
    "description": True,
    "band": {
        "bandwidth_mhz",  # it enters the levels and the threshold alone
        "threshold_dbw_m2",
        "epfd_limit_dbw_m2",
        "reference_gmax_dbi",
        "observation",
        "antenna_temperature_k",
        "receiver_temperature_k",
        "max_data_loss_percent",
        "max_aggregate_data_loss_percent",
    },
    "simulation": {"trials", "max_trials", "tolerance_db"},
}
_IN_THE_LEVEL = (
    "eirp_dbw",
    "eirp_density_dbw_hz",
    "field_strength_dbuv_m",
    "field_distance_m",
    "field_bandwidth_khz",
    "power_dbw",
    "carrier",
    "duty_cycle",
)


def family_key(scenario: Scenario) -> bytes:
    """Equal for scenarios whose trials differ only by ``levels_db``."""
    document = scenario.model_dump(mode="json", exclude_none=True, exclude=_NOT_IN_A_TRIAL)
    for name, system in scenario.systems.items():
        _remove_level(document["systems"][name]["emission"], system.emission.level_db(scenario.band))
    document["element_sets"] = {name: _digest(sets) for name, sets in scenario.element_sets.items()}
    return hashlib.sha256(json.dumps(document).encode()).digest()


def levels_db(scenario: Scenario) -> list[float]:
    """For each system, the number that its epfd is proportional to."""
    emissions = (system.emission for system in scenario.systems.values())
    return [emission.level_db(scenario.band) + 10 * math.log10(emission.duty_cycle) for emission in emissions]


def _remove_level(emission: dict[str, Any], level_db: float) -> None:
    """What is left is the shape: of a mask, of the antenna, and whether beams hold their power or their pfd."""
    for key in _IN_THE_LEVEL:
        emission.pop(key, None)
    for key in emission.keys() & {"pfd_mask", "eirp_mask"}:
        emission[key] = [(angle, round(1e9 * (level - level_db))) for angle, level in emission[key]]
    if "ground_pfd_dbw_m2" in emission.get("beams", {}):
        emission["beams"]["ground_pfd_dbw_m2"] = 0


@lru_cache(16)
def _digest(sets: Elements) -> str:
    return hashlib.sha256(b"".join(getattr(sets, column.name).tobytes() for column in fields(Elements))).hexdigest()
