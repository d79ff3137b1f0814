"""Which scenarios have the same trials, but for a factor on each system's power.

The epfd is proportional to that power, and neither the threshold nor the number of trials enters a trial. Keys are
taken out of the comparison by name, so a key that is not known here always makes another family.
"""

import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import fields
from functools import lru_cache
from typing import Any

from epfd.orbits.elements import Elements
from epfd.scenario.schema import Scenario
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.emission import Emission

_NOT_IN_A_TRIAL: dict[str, Any] = {
    "name": True,
    "description": True,
    "band": {
        "bandwidth_mhz",  # it enters only the power in the band, and the threshold
        "threshold_dbw_m2",
        "epfd_limit_dbw_m2",
        "reference_gmax_dbi",
        "observation",
        "interpolate",
        "antenna_temperature_k",
        "receiver_temperature_k",
        "max_data_loss_percent",
        "max_aggregate_data_loss_percent",
    },
    "systems": {"__all__": {"operator", "max_data_loss_percent"}},
    "simulation": {"trials", "max_trials", "tolerance_db"},
}
_ONLY_A_FACTOR = (
    "eirp_dbw",
    "eirp_density_dbw_hz",
    "field_strength_dbuv_m",
    "field_distance_m",
    "field_bandwidth_khz",
    "flux_density_jy",
    "range_km",
    "line_width_khz",
    "reference_bandwidth_khz",
    "power_dbw",
    "carrier",
    "duty_cycle",
)


def family_key(scenario: Scenario) -> bytes:
    """Equal for scenarios whose trials differ only by ``levels_db``."""
    document = scenario.model_dump(mode="json", exclude_none=True, exclude=_NOT_IN_A_TRIAL)
    for name, system in scenario.systems.items():
        own = document["systems"][name]
        own["emission"] = _shape(own["emission"], system.emission, scenario.band)
    if scenario.short_term is not None:  # its limit enters no trial, but it sums the systems, so all must move together
        document["short_term"] = _relative(levels_db(scenario))
    document["attenuation"] = scenario.attenuation
    document["element_sets"] = {name: _digest(sets) for name, sets in scenario.element_sets.items()}
    return hashlib.sha256(json.dumps(document).encode()).digest()


def levels_db(scenario: Scenario) -> list[float]:
    """For each system, the number that its epfd is proportional to."""
    emissions = (system.emission for system in scenario.systems.values())
    return [emission.level_db(scenario.band) + 10 * math.log10(emission.duty_cycle) for emission in emissions]


def _shape(table: dict[str, Any], emission: Emission, band: Band) -> dict[str, Any]:
    """What is left of an emission table without its strength."""
    shape = {key: value for key, value in table.items() if key not in _ONLY_A_FACTOR}
    for key in shape.keys() & {"pfd_mask", "eirp_mask"}:
        angles, values_db = zip(*shape[key], strict=True)
        shape[key] = angles, _relative(values_db)
    if emission.beams:
        shape["beams"] = shape["beams"] | {"ground_pfd_dbw_m2": None}
        shape["constant_ground_pfd"] = emission.constant_ground_pfd
        if emission.carrier and emission.beams.reuse > 1:  # then Earth cells differ in what their channels leak
            shares = emission.carrier.channel_shares(band)
            shape["channels"] = [f"{share / sum(shares):.9g}" for share in shares]
    return shape


def _relative(values_db: Sequence[float]) -> list[int]:
    """Each less the highest, without the errors of rounding."""
    highest_db = max(values_db)
    return [round(1e9 * (each - highest_db)) for each in values_db]


@lru_cache(16)
def _digest(sets: Elements) -> str:
    return hashlib.sha256(b"".join(getattr(sets, column.name).tobytes() for column in fields(Elements))).hexdigest()
