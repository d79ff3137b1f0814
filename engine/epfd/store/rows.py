"""Consecutive trials in the form in which they travel between processes and lie in a result file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epfd.arrays import Floats, Singles
from epfd.simulation.records import Header, Trial


@dataclass(frozen=True, eq=False)
class Rows:
    """The trials ``first``, ``first + 1`` and so on. The fields are those of ``Trial``, with the epfd in dB."""

    first: int
    start_s: Floats  # (trial)
    longitude_deg: Floats  # (trial, cell)
    latitude_deg: Floats  # (trial, cell)
    epfd_dbw_m2: Singles  # (system, trial, cell)
    visible_s: Floats  # (system, trial)
    silenced_s: Floats  # (system, trial)

    def __len__(self) -> int:
        return len(self.start_s)

    @classmethod
    def of(cls, trials: Sequence[Trial]) -> Self:
        """Stack consecutive trials."""
        return cls(
            trials[0].index,
            np.array([trial.start_s for trial in trials]),
            np.stack([trial.longitude_deg for trial in trials]),
            np.stack([trial.latitude_deg for trial in trials]),
            np.stack([_decibels(trial.epfd_w_m2) for trial in trials], axis=1),
            np.stack([trial.visible_s for trial in trials], axis=1),
            np.stack([trial.silenced_s for trial in trials], axis=1),
        )

    def between(self, start: int, stop: int) -> Self:
        """Those of the trials whose index is from ``start`` to below ``stop``."""
        span = slice(start - self.first, stop - self.first)
        shared = self.start_s[span], self.longitude_deg[span], self.latitude_deg[span]
        own = self.epfd_dbw_m2[:, span], self.visible_s[:, span], self.silenced_s[:, span]
        return type(self)(start, *shared, *own)

    def rescaled(self, offsets_db: ArrayLike) -> Self:
        """The same trials with each system's power raised by its offset: equation (2) is linear in it."""
        raised = self.epfd_dbw_m2 + np.asarray(offsets_db, dtype=float).reshape(-1, 1, 1)
        return replace(self, epfd_dbw_m2=raised.astype(np.float32))

    def by_dataset(self, header: Header) -> dict[str, NDArray[Any]]:
        """The values of every dataset that has a row for each trial."""
        longitude, latitude = pointing_paths(header)
        values: dict[str, NDArray[Any]] = {
            "trial": np.arange(self.first, self.first + len(self)),
            "trials/start_s": self.start_s,
            longitude: self.longitude_deg,
            latitude: self.latitude_deg,
            "epfd_0dbi": self._total_dbw_m2(),
        }
        for place, system in enumerate(header.systems):
            values[f"systems/{system.name}/visible_s"] = self.visible_s[place]
            values[f"systems/{system.name}/silenced_s"] = self.silenced_s[place]
            if len(header.systems) > 1:
                values[epfd_path(system.name)] = self.epfd_dbw_m2[place]
        return values

    def _total_dbw_m2(self) -> Singles:
        if len(self.epfd_dbw_m2) == 1:
            return np.asarray(self.epfd_dbw_m2[0])
        return _decibels(np.exp(self.epfd_dbw_m2 * (np.log(10) / 10)).sum(axis=0))


def epfd_path(system: str | None) -> str:
    """The dataset of one system, or of all together."""
    return "epfd_0dbi" if system is None else f"systems/{system}/epfd_0dbi"


def pointing_paths(header: Header) -> tuple[str, str]:
    """The datasets of the pointings' longitude and latitude."""
    longitude, latitude = header.cells.axis_names
    return f"trials/{longitude}_deg", f"trials/{latitude}_deg"


def _decibels(power: Floats) -> Singles:
    with np.errstate(divide="ignore"):
        return (10 * np.log10(power)).astype(np.float32)
