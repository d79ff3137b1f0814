"""The ``emission.carrier`` table."""

from collections.abc import Iterator
from math import log10, pi
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr, model_validator

from epfd.antennas.base import Pattern
from epfd.antennas.forms.shaped import gain_toward_dbi
from epfd.emission.carrier import Span, covers, mask_width_mhz, sm1541_share, split_span
from epfd.scenario.tables.band import Band
from epfd.scenario.tables.base import Decibels, Megahertz, Number, Problem, Table, Whole
from epfd.scenario.tables.pairs import SpectrumMask, with_masks_read

_MASKS = ("mask_dbsd", "mask_dbc")
_STRENGTHS = ("power_dbw", "ground_pfd_dbw_m2")
_SEARCH_DB = 400.0  # how far ``stated_for`` looks beyond the change that is asked for


class Carrier(Table):
    """A transmission whose unwanted emission reaches the station's band. With no mask of its own it follows SM.1541."""

    alternatives = (_MASKS, _STRENGTHS)

    power_dbw: Decibels | None = None
    ground_pfd_dbw_m2: Decibels | None = None  # of one whole carrier, where a beam points
    frequency_mhz: Megahertz  # the centre of the lowest channel
    bandwidth_mhz: Megahertz  # the necessary bandwidth of one channel
    channels: Annotated[Whole, Field(ge=1, le=1000)] = 1
    assigned_bandwidth_mhz: Megahertz | None = None
    mask_dbsd: SpectrumMask = None
    mask_dbc: SpectrumMask = None
    mask_bandwidth_khz: Annotated[Number, Field(ge=1e-3, le=1e7)] = 4.0  # the reference bandwidth of ``mask_dbc``
    filter_db: Annotated[Number, Field(ge=0, le=300)] = 0.0

    _power_over_pfd_db: float | None = PrivateAttr(default=None)

    @model_validator(mode="before")
    @classmethod
    def _read_masks(cls, table: Any) -> Any:
        return with_masks_read(table)

    def problems(self) -> Iterator[Problem]:
        yield from self.exactly_one(_STRENGTHS)
        if self.mask_dbsd and self.mask_dbc:
            yield from self.exactly_one(_MASKS)
        if self._assigned_mhz < self.bandwidth_mhz:
            yield "assigned_bandwidth_mhz", f"is narrower than bandwidth_mhz; write at least {self.bandwidth_mhz:g}"

    def band_problems(self, band: Band) -> Iterator[Problem]:
        """A mask that does not cover the station's band from every channel."""
        spans = self._spans(band)
        low, high = spans[-1][0], spans[0][1]
        centre = "the carrier's centre" if self.channels == 1 else "the centres of the channels"
        for key in _MASKS:
            if (mask := getattr(self, key)) and not covers(mask, (low, high)):
                reach = f"runs from {mask[0][0]:g} to {mask[-1][0]:g} MHz"
                yield key, f"{reach}; extend it over the band, {low:g} to {high:g} MHz from {centre}"

    def warnings(self, band: Band) -> Iterator[str]:
        """About a mask that is likely to overstate the power in the band."""
        parts = self._parts(band, self.stated_db)
        shares = self.channel_shares(band)
        if (excess_db := 10 * log10(max(shares))) > 0.1:
            yield (
                f"its mask, taken over the whole band, gives {excess_db:.1f} dB more than the carrier has; a mask is "
                "an upper limit at each frequency, so give a tighter one or filter_db"
            )
        if not (self.mask_dbsd or self.mask_dbc) and sum(wanted for wanted, _ in parts) < sum(shares) / 2:
            yield (
                "has no mask of its own, so its unwanted emission is at the regulatory limits (SM.1541, then the "
                "spurious limit). Such limits are far above real spectra; give mask_dbsd or mask_dbc if you know the "
                "real one"
            )

    def at_altitude(self, altitude_m: float, pattern: Pattern) -> Self:
        """A copy that knows the power of a beam at nadir. The spurious limit needs it with ``ground_pfd_dbw_m2``."""
        copy = self.model_copy()
        copy._power_over_pfd_db = 10 * log10(4 * pi * altitude_m**2) - float(gain_toward_dbi(pattern, 0.0, 0.0))
        return copy

    @property
    def stated_key(self) -> str:
        """The key that says how strong the carrier is."""
        return _STRENGTHS[self.power_dbw is None]

    @property
    def stated_db(self) -> float:
        """The value of that key."""
        return float(getattr(self, self.stated_key))

    def in_band_dbw(self, band: Band) -> float:
        """The power that all channels leave in the band, or their pfd on the ground with ``ground_pfd_dbw_m2``."""
        return self._in_band_db(band, self.stated_db)

    def channel_shares(self, band: Band) -> list[float]:
        """For each channel, from the lowest up: the share of its power that falls in the band."""
        return self._shares(band, self.stated_db)

    def stated_for(self, band: Band, change_db: float) -> float | None:
        """The value of ``stated_key`` that moves the power in the band by ``change_db``.

        None if there is none: below 50 W the spurious limit is a fixed power, however weak the carrier is.
        """
        if change_db == 0 or self.mask_dbsd or self.mask_dbc:
            return self.stated_db + change_db
        goal_db = self.in_band_dbw(band) + change_db
        low, high = (self.stated_db + side * (abs(change_db) + _SEARCH_DB) for side in (-1, 1))
        if not self._in_band_db(band, low) <= goal_db:
            return None
        while high - low > 1e-9:
            middle = (low + high) / 2
            low, high = (middle, high) if self._in_band_db(band, middle) <= goal_db else (low, middle)
        return low

    def filter_for(self, band: Band, change_db: float) -> float | None:
        """The ``filter_db`` that moves the power in the band by ``change_db``; 0 if no filter is needed for that.

        None if no filter can do it, because the band overlaps the assigned band.
        """
        wanted, unwanted = map(sum, zip(*self._parts(band, self.stated_db), strict=True))
        room = sum(self.channel_shares(band)) * 10 ** (change_db / 10) - wanted
        if room >= unwanted:
            return 0.0
        return 10 * log10(unwanted / room) if room > 0 else None

    def _in_band_db(self, band: Band, stated_db: float) -> float:
        return stated_db + 10 * log10(sum(self._shares(band, stated_db)))

    def _shares(self, band: Band, stated_db: float) -> list[float]:
        return [wanted + unwanted * 10 ** (-self.filter_db / 10) for wanted, unwanted in self._parts(band, stated_db)]

    def _parts(self, band: Band, stated_db: float) -> list[tuple[float, float]]:
        """Each channel's share in the band: from inside its assigned band, and from outside, where the filter acts."""
        parts = []
        for span in self._spans(band):
            inside, outside = split_span(span, self._assigned_mhz)
            if mask := self.mask_dbsd or self.mask_dbc:
                reference_mhz = self.bandwidth_mhz if self.mask_dbsd else self.mask_bandwidth_khz / 1e3
                wanted, *unwanted = (mask_width_mhz(mask, each) / reference_mhz for each in (inside, *outside))
            else:
                wanted, power_dbw = min((inside[1] - inside[0]) / self.bandwidth_mhz, 1), self._power_dbw(stated_db)
                unwanted = [sm1541_share(each, power_dbw, self.bandwidth_mhz, self._assigned_mhz) for each in outside]
            parts.append((wanted, sum(unwanted)))
        return parts

    def _power_dbw(self, stated_db: float) -> float:
        if self.power_dbw is not None:
            return stated_db
        assert self._power_over_pfd_db is not None, "load_scenario calls at_altitude"
        return stated_db + self._power_over_pfd_db

    @property
    def _assigned_mhz(self) -> float:
        return self.assigned_bandwidth_mhz or self.bandwidth_mhz

    def _spans(self, band: Band) -> list[Span]:
        """The band, as offsets from the centre of each channel."""
        centres = (band.frequency_mhz - self.frequency_mhz - k * self.bandwidth_mhz for k in range(self.channels))
        return [(centre - band.bandwidth_mhz / 2, centre + band.bandwidth_mhz / 2) for centre in centres]
