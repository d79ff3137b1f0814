"""Mean orbital elements of many satellites, as columns."""

from dataclasses import dataclass, fields
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

from epfd.arrays import Bools, Floats, Ints

_UNIX_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True, eq=False)
class Elements:
    """One entry per satellite, in TEME, as a TLE or an OMM states them."""

    number: Ints  # the catalogue number; satellites of shells and single orbits count from 1
    name: NDArray[np.str_]
    epoch_us: Ints  # UTC microseconds since 1970, leap seconds not counted
    mean_motion_rev_day: Floats
    eccentricity: Floats
    inclination_deg: Floats
    raan_deg: Floats
    perigee_deg: Floats
    mean_anomaly_deg: Floats
    bstar: Floats  # per Earth radius

    def __len__(self) -> int:
        return len(self.number)

    def take(self, which: Ints | Bools | slice) -> Self:
        """The chosen satellites."""
        return type(self)(**{field.name: getattr(self, field.name)[which] for field in fields(self)})


def to_epoch_us(time: datetime) -> int:
    """A time with a zone, on the scale of ``Elements.epoch_us``."""
    return (time - _UNIX_EPOCH) // timedelta(microseconds=1)


def from_epoch_us(epoch_us: int) -> datetime:
    """The inverse of ``to_epoch_us``."""
    return _UNIX_EPOCH + timedelta(microseconds=int(epoch_us))


def julian_date(epoch_us: int) -> tuple[float, float]:
    """The Julian date of the midnight before, and the fraction of a day since."""
    days, rest_us = divmod(epoch_us, 86_400_000_000)
    return 2_440_587.5 + days, rest_us / 86_400e6
