"""The ``station.atmosphere`` table."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from epfd.emission.atmosphere_paths import Attenuation, from_p676, from_zenith
from epfd.scenario.tables.base import Number, Problem, Table


class Atmosphere(Table):
    """The air above the station. It attenuates each satellite's pfd by an amount that depends on the elevation."""

    alternatives = (("zenith_attenuation_db", "water_vapour_g_m3"),)

    zenith_attenuation_db: Annotated[Number, Field(ge=0, le=300)] | None = None
    water_vapour_g_m3: Annotated[Number, Field(ge=0, le=50)] | None = None  # at sea level

    def problems(self) -> Iterator[Problem]:
        return self.exactly_one(self.alternatives[0])

    def attenuation(self, frequency_mhz: float, height_m: float) -> Attenuation | None:
        """The attenuation against elevation. None if it needs the extra ``atmosphere``, and that is not installed."""
        if self.water_vapour_g_m3 is not None:
            return from_p676(frequency_mhz, height_m, self.water_vapour_g_m3)
        return from_zenith(self.zenith_attenuation_db or 0.0)
