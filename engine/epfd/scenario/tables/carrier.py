"""The ``emission.carrier`` table."""

from collections.abc import Iterator
from math import log10
from typing import Annotated

from pydantic import Field

from epfd.emission.carrier import Span, covers, mask_width_mhz, sm1541_share, split_span
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Decibels, Megahertz, Number, Problem, Table
from epfd.scenario.tables.pairs import SpectrumMask


class Carrier(Table):
    """A transmission whose unwanted emission reaches the victim's band. With no mask of its own it follows SM.1541."""

    alternatives = (("mask_dbsd", "mask_dbc"),)

    power_dbw: Decibels
    frequency_mhz: Megahertz
    bandwidth_mhz: Megahertz  # the necessary bandwidth
    assigned_bandwidth_mhz: Megahertz | None = None
    mask_dbsd: SpectrumMask = None
    mask_dbc: SpectrumMask = None
    mask_bandwidth_khz: Annotated[Number, Field(ge=1e-3, le=1e7)] = 4.0  # the reference bandwidth of ``mask_dbc``
    filter_db: Annotated[Number, Field(ge=0, le=300)] = 0.0

    def problems(self) -> Iterator[Problem]:
        if self.mask_dbsd and self.mask_dbc:
            yield from self.exactly_one(self.alternatives[0])
        if self._assigned_mhz < self.bandwidth_mhz:
            yield "assigned_bandwidth_mhz", f"is narrower than bandwidth_mhz; write at least {self.bandwidth_mhz:g}"

    def band_problems(self, band: Band) -> Iterator[Problem]:
        """A mask that does not reach over the victim's band."""
        low, high = span = self._span(band)
        for key in self.alternatives[0]:
            if (mask := getattr(self, key)) and not covers(mask, span):
                reach = f"runs from {mask[0][0]:g} to {mask[-1][0]:g} MHz"
                yield key, f"{reach}; extend it over the band, {low:g} to {high:g} MHz from the carrier's centre"

    def in_band_dbw(self, band: Band) -> float:
        """The power in the victim's band. The filter acts outside the assigned band."""
        inside, outside = split_span(self._span(band), self._assigned_mhz)
        if mask := self.mask_dbsd or self.mask_dbc:
            reference_mhz = self.bandwidth_mhz if self.mask_dbsd else self.mask_bandwidth_khz / 1e3
            wanted, *unwanted = (mask_width_mhz(mask, span) / reference_mhz for span in (inside, *outside))
        else:
            wanted = min((inside[1] - inside[0]) / self.bandwidth_mhz, 1)
            unwanted = [sm1541_share(span, self.power_dbw, self.bandwidth_mhz, self._assigned_mhz) for span in outside]
        return self.power_dbw + 10 * log10(wanted + sum(unwanted) * 10 ** (-self.filter_db / 10))

    @property
    def _assigned_mhz(self) -> float:
        return self.assigned_bandwidth_mhz or self.bandwidth_mhz

    def _span(self, band: Band) -> Span:
        centre = band.frequency_mhz - self.frequency_mhz
        return centre - band.bandwidth_mhz / 2, centre + band.bandwidth_mhz / 2
