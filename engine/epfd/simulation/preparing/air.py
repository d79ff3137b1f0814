"""From the ``station.atmosphere`` table to its model."""

from epfd.emission.atmosphere import Transmission
from epfd.errors import InputError
from epfd.scenario.schema import Scenario


def transmission_of(scenario: Scenario) -> Transmission | None:
    """The transmission against elevation, relative to the zenith. None if the air takes nothing."""
    if scenario.station.atmosphere is None:
        return None
    if scenario.attenuation is None:
        raise InputError(
            "station.atmosphere.water_vapour_g_m3: P.676 needs the itur library, which is not installed; run "
            'pip install "epfd-engine[atmosphere]", or write zenith_attenuation_db instead'
        )
    return Transmission(scenario.attenuation) if scenario.attenuation[-1][1] > 0 else None
