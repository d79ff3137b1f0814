"""The ``emission`` table of a system."""

from collections.abc import Iterator
from math import log10
from typing import Annotated

from pydantic import Field

from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Decibels, Number, Problem, Table, within
from epfd.scenario.tables.beams import Beams
from epfd.scenario.tables.carrier import Carrier
from epfd.scenario.tables.pairs import EirpMask, Levels, PfdMask
from epfd.scenario.tables.station import AntennaTable, antenna_problems

_ISOTROPIC = ("eirp_dbw", "eirp_density_dbw_hz", "field_strength_dbuv_m")
_INTO_ANTENNA = ("power_dbw", "carrier")
_FORMS = (*_ISOTROPIC, *_INTO_ANTENNA, "pfd_mask", "eirp_mask")
_GROUND_PFD = "beams.ground_pfd_dbw_m2"


class Emission(Table):
    """What each satellite of a system sends in the victim's band."""

    alternatives = (_FORMS,)

    eirp_dbw: Decibels | None = None
    eirp_density_dbw_hz: Decibels | None = None
    field_strength_dbuv_m: Decibels | None = None
    field_distance_m: Annotated[Number, Field(ge=0.01, le=1e8)] = 10.0
    field_bandwidth_khz: Annotated[Number, Field(ge=1e-3, le=1e7)] = 120.0
    power_dbw: Decibels | None = None
    carrier: Carrier | None = None
    antenna: AntennaTable | None = None
    beams: Beams | None = None
    pfd_mask: PfdMask = None  # (elevation, dB(W/m²))
    eirp_mask: EirpMask = None  # (off-nadir angle, dBW)
    duty_cycle: Annotated[Number, Field(gt=0, le=1)] = 1.0
    spread_db: Annotated[Number, Field(ge=0, le=30)] = 0.0
    levels: Levels = ()  # (catalogue number or name pattern, offset in dB); the first match wins

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        if key in _INTO_ANTENNA:
            return {_GROUND_PFD}
        if key in _FORMS:
            return {"antenna", "beams"}
        return set(_FORMS) if key == "beams" and isinstance(value, dict) and "ground_pfd_dbw_m2" in value else set()

    def problems(self) -> Iterator[Problem]:
        given = [key for key in _FORMS if getattr(self, key) is not None]
        if self._ground_pfd_dbw_m2 is None:
            yield from self.exactly_one(_FORMS)
        elif given:
            yield _GROUND_PFD, f"sets each beam's power, and so does {given[0]}; keep only one of them"
        if direct := [key for key in given if key not in _INTO_ANTENNA]:
            for key in ("antenna", "beams"):
                if getattr(self, key) is not None and len(given) == 1:
                    yield key, f"has no effect on {direct[0]}; write power_dbw or carrier instead, or remove {key}"
        elif self.antenna is None and (given or self.beams):
            needs = "beams need" if self.beams else f"{given[0]} needs"
            yield "antenna", f'missing; {needs} a transmit antenna, such as {{ model = "isotropic" }}'

    def band_problems(self, band: Band) -> Iterator[Problem]:
        """What is wrong with this emission in that band."""
        if self.antenna is not None:
            yield from antenna_problems(self.antenna, band.frequency_mhz)
        if self.carrier is not None:
            yield from within("carrier", self.carrier.band_problems(band))

    @property
    def isotropic(self) -> bool:
        """Whether the level is an EIRP, an EIRP density or a field strength."""
        return any(getattr(self, key) is not None for key in _ISOTROPIC)

    def level_db(self, band: Band) -> float:
        """The one number that the system's epfd is proportional to, before ``duty_cycle``.

        It is the EIRP in the band for isotropic emission, the power in the band for ``power_dbw`` and ``carrier``,
        the pfd on the ground for beams that hold it, and a mask's highest value.
        """
        if self.eirp_density_dbw_hz is not None:
            return self.eirp_density_dbw_hz + 10 * log10(band.bandwidth_mhz * 1e6)
        if self.field_strength_dbuv_m is not None:
            return self.field_strength_dbuv_m - self.field_strength_of(0, band)
        if self.carrier is not None:
            return self.carrier.in_band_dbw(band)
        if mask := self.pfd_mask or self.eirp_mask:
            return max(level for _, level in mask)
        return next(level for level in (self.eirp_dbw, self.power_dbw, self._ground_pfd_dbw_m2) if level is not None)

    def field_strength_of(self, eirp_dbw: float, band: Band) -> float:
        """E = sqrt(30 EIRP)/d in dB(µV/m), at ``field_distance_m`` in ``field_bandwidth_khz`` of a flat spectrum."""
        share = self.field_bandwidth_khz / 1e3 / band.bandwidth_mhz
        return eirp_dbw + 10 * log10(30 * share / self.field_distance_m**2) + 120

    @property
    def _ground_pfd_dbw_m2(self) -> float | None:
        return self.beams.ground_pfd_dbw_m2 if self.beams else None
