"""The ``band`` table, and the threshold that follows from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf, log10
from typing import Annotated, Any

from pydantic import Field, Strict, model_validator

from epfd.scenario.tables import ra769
from epfd.scenario.tables.base import Decibels, Megahertz, Number, Problem, Table

_FORMS = ("threshold_dbw_m2", "epfd_limit_dbw_m2", "observation")
_TEMPERATURES = ("antenna_temperature_k", "receiver_temperature_k")
_BELONGS_TO = {"reference_gmax_dbi": "epfd_limit_dbw_m2"} | dict.fromkeys(
    (*_TEMPERATURES, "interpolate"), "observation"
)

Kelvin = Annotated[Number, Field(ge=0, le=1e9)]
Percent = Annotated[Number, Field(gt=0, lt=100)]


@dataclass(frozen=True)
class Threshold:
    """The epfd at 0 dBi above which data are lost."""

    dbw_m2: float  # at 0 dBi, in the band's bandwidth
    origin: str


class Band(Table):
    """The station's band and its protection criterion."""

    alternatives = (_FORMS,)

    frequency_mhz: Megahertz
    bandwidth_mhz: Megahertz
    threshold_dbw_m2: Decibels | None = None
    epfd_limit_dbw_m2: Decibels | None = None
    reference_gmax_dbi: Annotated[Number, Field(ge=-50, le=150)] | None = None
    observation: ra769.Observation | None = None
    interpolate: Annotated[bool, Strict()] | None = None
    antenna_temperature_k: Kelvin | None = None
    receiver_temperature_k: Kelvin | None = None
    max_data_loss_percent: Percent = 2.0
    max_aggregate_data_loss_percent: Percent = 5.0

    @classmethod
    def displaced_by(cls, key: str, value: object) -> set[str]:
        return {extra for extra, form in _BELONGS_TO.items() if key in _FORMS and form != key}

    @model_validator(mode="before")
    @classmethod
    def _tabulated_bandwidth(cls, table: Any) -> Any:
        """A continuum or line observation has its table's bandwidth unless it gives its own."""
        match table:
            case {"observation": "continuum" | "line" as observation, "frequency_mhz": int() | float() as frequency}:
                if row := ra769.find_row(observation, frequency):
                    return {"bandwidth_mhz": row.bandwidth_mhz, **table}
        return table

    @property
    def has_threshold(self) -> bool:
        """It may have none when the scenario asks for short-term statistics."""
        return any(getattr(self, key) is not None for key in _FORMS)

    @property
    def interpolated(self) -> bool:
        """Whether the threshold is interpolated. In a band that RA.769 lists, it never is."""
        if not self.interpolate or self.observation is None:
            return False
        return ra769.find_row(self.observation, self.frequency_mhz) is None

    def problems(self) -> Iterator[Problem]:
        if self.has_threshold:
            yield from self.exactly_one(_FORMS)
        if self.bandwidth_mhz > 2 * self.frequency_mhz:
            yield "bandwidth_mhz", f"reaches below 0 Hz; write at most {2 * self.frequency_mhz:g}, in MHz"
        for extra, form in _BELONGS_TO.items():
            if getattr(self, extra) is not None and getattr(self, extra) is not False and getattr(self, form) is None:
                yield extra, f"is used only with {form}; remove it, or give {form}"
        if self.observation is None:
            return
        if self.interpolated:
            yield from self._interpolation_problems(self.observation)
            return
        temperature_k = self._temperature_k(ra769.find_row(self.observation, self.frequency_mhz))
        if temperature_k is None:
            nearest = min(ra769.TABLES[self.observation], key=lambda row: abs(row.frequency_mhz - self.frequency_mhz))
            yield (
                "observation",
                f"RA.769 has no {self.observation} band at {self.frequency_mhz:g} MHz (the nearest is at "
                f"{nearest.frequency_mhz:g}); give {' and '.join(_TEMPERATURES)}, or add interpolate = true, or write "
                "threshold_dbw_m2 instead",
            )
        elif temperature_k < 1e-3:
            yield "receiver_temperature_k", "the two temperatures add up to 0 K; write the system's noise"

    def threshold(self, gmax_dbi: float, integration_s: float) -> Threshold:
        """The threshold at 0 dBi, for a station of this gain that integrates for this long."""
        if not self.has_threshold:
            return Threshold(inf, "The band has no threshold, so the data loss is not judged.")
        if self.threshold_dbw_m2 is not None:
            return Threshold(self.threshold_dbw_m2, "Given in the scenario.")
        if self.interpolated:
            return self._interpolated_threshold(integration_s)
        if self.epfd_limit_dbw_m2 is None:
            return self._ra769_threshold(integration_s)
        whose, gain_dbi = "antenna's", gmax_dbi
        if self.reference_gmax_dbi is not None:
            whose, gain_dbi = "reference", self.reference_gmax_dbi
        origin = f"The epfd limit of {self.epfd_limit_dbw_m2:g} dB(W/m²) plus the {whose} gain of {gain_dbi:.1f} dBi."
        return Threshold(self.epfd_limit_dbw_m2 + gain_dbi, origin)

    def _interpolation_problems(self, observation: ra769.Observation) -> Iterator[Problem]:
        for key in _TEMPERATURES:
            if getattr(self, key) is not None:
                yield key, "is not used with interpolate; remove one of the two keys"
        if ra769.neighbours(observation, self.frequency_mhz) is None:
            frequencies = [row.frequency_mhz for row in ra769.TABLES[observation]]
            reach = f"RA.769's {observation} rows run from {min(frequencies):g} to {max(frequencies):g} MHz"
            yield "interpolate", f"{reach}, and the band is at {self.frequency_mhz:g}; write threshold_dbw_m2 instead"

    def _interpolated_threshold(self, integration_s: float) -> Threshold:
        assert self.observation is not None
        density = ra769.interpolated_dbw_m2_hz(self.observation, self.frequency_mhz, integration_s)
        origin = f"Interpolated between RA.769-2's {self.observation} bands, as {density:.2f} dB(W/(m² Hz))."
        return Threshold(density + 10 * log10(self.bandwidth_mhz * 1e6), f"{origin} It is no ITU threshold.")

    def _temperature_k(self, row: ra769.Row | None) -> float | None:
        """T_A + T_rx, each the scenario's own or else the table's."""
        parts = [getattr(row if getattr(self, key) is None else self, key, None) for key in _TEMPERATURES]
        return None if None in parts else sum(part or 0.0 for part in parts)

    def _ra769_threshold(self, integration_s: float) -> Threshold:
        assert self.observation is not None
        row = ra769.find_row(self.observation, self.frequency_mhz)
        temperature_k = self._temperature_k(row)
        assert temperature_k is not None
        noise = f"a system temperature of {temperature_k:g} K"
        if self.observation == "vlbi":
            dbw_m2 = ra769.vlbi_dbw_m2(self.frequency_mhz, self.bandwidth_mhz, temperature_k)
            return Threshold(dbw_m2, f"RA.769-2 for VLBI, with {noise}, in {self.bandwidth_mhz:g} MHz.")
        extent = f"{self.bandwidth_mhz:g} MHz and {integration_s:g} s"
        if row is None or any(getattr(self, key) is not None for key in _TEMPERATURES):
            dbw_m2 = ra769.radiometer_dbw_m2(self.frequency_mhz, self.bandwidth_mhz, temperature_k, integration_s)
            return Threshold(dbw_m2, f"RA.769-2 formula, with {noise}, for {extent}.")
        dbw_m2 = ra769.tabulated_dbw_m2(row, self.bandwidth_mhz, integration_s)
        moved = "" if dbw_m2 == row.threshold_dbw_m2 else f", moved from {row.threshold_dbw_m2:g} to {extent}"
        return Threshold(dbw_m2, f"RA.769-2 {self.observation} table at {row.frequency_mhz:g} MHz{moved}.")
