"""The ``emission`` table of a system."""

from collections.abc import Iterator
from math import isfinite, isnan, log10, pi
from typing import Annotated, Any

from pydantic import Field, model_validator

from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Decibels, Number, Problem, Table, within
from epfd.scenario.tables.beams import Beams
from epfd.scenario.tables.carrier import Carrier
from epfd.scenario.tables.pairs import EirpMask, Levels, PfdMask, with_masks_read
from epfd.scenario.tables.station import AntennaTable, antenna_problems

NOMINAL_EIRP_DBW = 0.0  # what is simulated when the scenario states no emission
_JANSKY_W_M2_HZ = 1e-26

_ISOTROPIC = ("eirp_dbw", "eirp_density_dbw_hz", "field_strength_dbuv_m", "flux_density_jy")
_INTO_ANTENNA = ("power_dbw", "carrier")
_MASKS = ("pfd_mask", "eirp_mask")
_FORMS = (*_ISOTROPIC, *_INTO_ANTENNA, *_MASKS)
_BEAM_PFD, _CARRIER_PFD = "beams.ground_pfd_dbw_m2", "carrier.ground_pfd_dbw_m2"
_KEYS = (*_ISOTROPIC, "power_dbw", *_MASKS, _BEAM_PFD, _CARRIER_PFD, "carrier.power_dbw")
_IN_REFERENCE_BANDWIDTH = ("eirp_dbw", "power_dbw", *_MASKS, _BEAM_PFD)
_WITH_FLUX_DENSITY = ("range_km", "line_width_khz")

Kilohertz = Annotated[Number, Field(ge=1e-3, le=1e7)]
Fraction = Annotated[Number, Field(gt=0, le=1)]


class Emission(Table):
    """What each satellite of a system sends in the station's band."""

    alternatives = (_FORMS,)

    eirp_dbw: Decibels | None = None
    eirp_density_dbw_hz: Decibels | None = None
    field_strength_dbuv_m: Decibels | None = None
    field_distance_m: Annotated[Number, Field(ge=0.01, le=1e8)] = 10.0
    field_bandwidth_khz: Kilohertz = 120.0
    flux_density_jy: Annotated[Number, Field(ge=1e-12, le=1e24)] | None = None
    range_km: Annotated[Number, Field(ge=100, le=500_000)] | None = None
    line_width_khz: Kilohertz | None = None
    power_dbw: Decibels | None = None
    carrier: Carrier | None = None
    antenna: AntennaTable | None = None
    beams: Beams | None = None
    pfd_mask: PfdMask = None  # (elevation, dB(W/m²))
    eirp_mask: EirpMask = None  # (off-nadir angle, dBW)
    reference_bandwidth_khz: Kilohertz | None = None
    duty_cycle: Fraction = 1.0
    active_share: Fraction | None = None
    spread_db: Annotated[Number, Field(ge=0, le=30)] = 0.0
    levels: Levels = ()  # (catalogue number or name pattern, offset in dB); the first match applies

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        if key in _INTO_ANTENNA:
            return {_BEAM_PFD}
        if key in _FORMS:
            return {"antenna", "beams"}
        return set(_FORMS) if key == "beams" and isinstance(value, dict) and "ground_pfd_dbw_m2" in value else set()

    @classmethod
    def removed_with(cls, key: str) -> set[str]:
        if key == "flux_density_jy":
            return set(_WITH_FLUX_DENSITY)
        return {"reference_bandwidth_khz"} if key in (*_IN_REFERENCE_BANDWIDTH, "beams") else set()

    @model_validator(mode="before")
    @classmethod
    def _read_masks(cls, table: Any) -> Any:
        return with_masks_read(table)

    def problems(self) -> Iterator[Problem]:
        yield from list(self._form_problems()) or self._qualifier_problems()
        if self.beams is not None:
            yield from within("beams", self.beams.carrier_problems(self.carrier))

    def band_problems(self, band: Band) -> Iterator[Problem]:
        """What is wrong with this emission in that band."""
        if self.antenna is not None:
            yield from antenna_problems(self.antenna, band.frequency_mhz)
        if self.carrier is not None:
            yield from within("carrier", self.carrier.band_problems(band))

    @property
    def stated(self) -> bool:
        """Whether the scenario gives an emission. If not, an isotropic ``NOMINAL_EIRP_DBW`` is simulated."""
        return self._at(self.key) is not None

    @property
    def key(self) -> str:
        """The dotted key, within this table, that says how strong the emission is."""
        return next((key for key in _KEYS if self._at(key) is not None), "eirp_dbw")

    @property
    def value(self) -> Any:
        """The number or the mask at ``key``."""
        return self._at(self.key) if self.stated else NOMINAL_EIRP_DBW

    @property
    def isotropic(self) -> bool:
        """Whether the emission is the same in every direction, with no antenna and no mask."""
        return self.key in _ISOTROPIC

    @property
    def constant_ground_pfd(self) -> bool:
        """Whether each beam's power is set to give a stated pfd on the ground."""
        return self.key in (_BEAM_PFD, _CARRIER_PFD)

    @property
    def is_pfd(self) -> bool:
        """Whether ``level_db`` is a pfd on the ground, and not a power."""
        return self.constant_ground_pfd or self.key == "pfd_mask"

    def level_db(self, band: Band) -> float:
        """The one number that the system's epfd is proportional to, before ``duty_cycle``. It is for the whole band.

        It is the EIRP of an isotropic emission, the power into an antenna, the pfd on the ground of beams that keep
        it constant, or the highest value of a mask.
        """
        band_khz = band.bandwidth_mhz * 1e3
        if self.carrier is not None:
            return self.carrier.in_band_dbw(band)
        if self.field_strength_dbuv_m is not None:
            return self.field_strength_dbuv_m - self.field_strength_of(0, band)
        if (density_dbw_hz := self.density_dbw_hz) is not None:
            return density_dbw_hz + 10 * log10(1e3 * min(self.line_width_khz or band_khz, band_khz))
        highest_db: float = max(db for _, db in self.value) if self.key in _MASKS else self.value
        return highest_db + 10 * log10(band_khz / (self.reference_bandwidth_khz or band_khz))

    @property
    def density_dbw_hz(self) -> float | None:
        """The EIRP in each hertz, where it is given or follows from a measured flux density."""
        if self.flux_density_jy is None or self.range_km is None:
            return self.eirp_density_dbw_hz
        return 10 * log10(self.flux_density_jy * _JANSKY_W_M2_HZ * 4 * pi * (self.range_km * 1e3) ** 2)

    def field_strength_of(self, eirp_dbw: float, band: Band) -> float:
        """E = sqrt(30 EIRP)/d in dB(µV/m), at ``field_distance_m`` in ``field_bandwidth_khz`` of a flat spectrum."""
        share = self.field_bandwidth_khz / 1e3 / band.bandwidth_mhz
        return eirp_dbw + 10 * log10(30 * share / self.field_distance_m**2) + 120

    def moved(self, band: Band, change_db: float) -> Any:
        """The value of ``key`` that changes the epfd by so many dB, or None if there is no such value."""
        if not isfinite(change_db):
            return None
        if self.carrier is not None:
            return self.carrier.stated_for(band, change_db)
        if self.key in _MASKS:
            return [[angle, db + change_db] for angle, db in self.value]
        return self.value * 10 ** (change_db / 10) if self.key == "flux_density_jy" else self.value + change_db

    def filter_needed_db(self, band: Band, change_db: float) -> float | None:
        """The least ``carrier.filter_db`` with which the epfd changes by at most so many dB, if there is one."""
        return self.carrier.filter_for(band, change_db) if self.carrier and not isnan(change_db) else None

    def _at(self, dotted: str) -> Any:
        outer, _, inner = dotted.partition(".")
        value = getattr(self, outer)
        return getattr(value, inner) if inner and value is not None else value

    def _form_problems(self) -> Iterator[Problem]:
        given = [key for key in _FORMS if getattr(self, key) is not None]
        if self._at(_BEAM_PFD) is not None:
            if given:
                yield _BEAM_PFD, f"sets each beam's power, and so does {given[0]}; keep only one of them"
        elif given:
            yield from self.exactly_one(_FORMS)
        elif self.antenna or self.beams:
            yield "", f"needs one of {', '.join(_INTO_ANTENNA)} and {_BEAM_PFD}, to say what the antenna sends"
        if direct := [key for key in given if key not in _INTO_ANTENNA]:
            for key in ("antenna", "beams"):
                if getattr(self, key) is not None and len(given) == 1:
                    yield key, f"has no effect on {direct[0]}; write power_dbw or carrier instead, or remove {key}"
        elif self.antenna is None and (given or self.beams):
            needs = "beams need" if self.beams else f"{given[0]} needs"
            yield "antenna", f'missing; {needs} a transmit antenna, such as {{ model = "isotropic" }}'
        if self._at(_CARRIER_PFD) is not None and self.beams is None:
            yield _CARRIER_PFD, "is the pfd at the centre of a beam; add emission.beams, or write carrier.power_dbw"

    def _qualifier_problems(self) -> Iterator[Problem]:
        """Keys that say how the emission was stated, and so fit only some ways of stating it."""
        if self.flux_density_jy is not None and self.range_km is None:
            yield "range_km", "missing; add the distance to the satellite when flux_density_jy was measured"
        for key in _WITH_FLUX_DENSITY:
            if self.flux_density_jy is None and getattr(self, key) is not None:
                yield key, "is used only with flux_density_jy; remove it, or give flux_density_jy"
        if self.reference_bandwidth_khz is not None and self.key not in _IN_REFERENCE_BANDWIDTH:
            reason = "is for the whole carrier" if self.carrier else "has its own bandwidth"
            yield "reference_bandwidth_khz", f"does not apply to {self.key}, which {reason}; remove it"
