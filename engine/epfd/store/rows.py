"""Consecutive trials, in the form in which processes exchange them and a result file stores them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from epfd.arrays import Bools, Floats, Singles
from epfd.emission.earth_cells.service import Service
from epfd.simulation.records import Header, Trial

SHORT_TERM_PATHS = ("short_term/epfd_dbw_m2", "short_term/time_above_percent")
_SAME_OFFSET_DB = 1e-6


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
    service: Floats | None = None  # (system, trial, field of ``Service``)
    short_term: Singles | None = None  # (2, trial, cell, point)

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
            _stacked([trial.service for trial in trials], np.float64),
            _stacked([trial.short_term for trial in trials], np.float32),
        )

    def between(self, start: int, stop: int) -> Self:
        """Those of the trials whose index is from ``start`` to below ``stop``."""
        span = slice(start - self.first, stop - self.first)
        common = self.start_s[span], self.longitude_deg[span], self.latitude_deg[span]
        own = self.epfd_dbw_m2[:, span], self.visible_s[:, span], self.silenced_s[:, span]
        service = None if self.service is None else self.service[:, span]
        short_term = None if self.short_term is None else self.short_term[:, span]
        return type(self)(start, *common, *own, service, short_term)

    def rescaled(self, offsets_db: ArrayLike) -> Self:
        """The same trials with each system's power raised by its offset. The epfd is proportional to that power.

        The distribution in time is that of the sum of all systems, so it needs the same offset for all of them.
        """
        offsets = np.asarray(offsets_db, dtype=float).reshape(-1, 1, 1)
        raised = replace(self, epfd_dbw_m2=(self.epfd_dbw_m2 + offsets).astype(np.float32))
        if self.short_term is None:
            return raised
        if np.ptp(offsets) > _SAME_OFFSET_DB:
            raise ValueError("short-term statistics cannot be rescaled by a different offset for each system")
        levels, percent = self.short_term
        return replace(raised, short_term=np.array([levels + offsets[0], percent], dtype=np.float32))

    def by_dataset(self, header: Header) -> dict[str, NDArray[Any]]:
        """The values of every dataset that has a row for each trial."""
        longitude, latitude = pointing_paths(header)
        values: dict[str, NDArray[Any]] = {
            "trial": np.arange(self.first, self.first + len(self)),
            "trials/start_s": self.start_s,
            longitude: self.longitude_deg,
            latitude: self.latitude_deg,
            "epfd_0dbi": _marked(self._total_dbw_m2()),
        }
        for place, system in enumerate(header.systems):
            values[f"systems/{system.name}/visible_s"] = self.visible_s[place]
            values[f"systems/{system.name}/silenced_s"] = self.silenced_s[place]
            if len(header.systems) > 1:
                values[epfd_path(system.name)] = _marked(self.epfd_dbw_m2[place])
            if header.has_service(system.name):
                assert self.service is not None
                values.update(zip(service_paths(system.name), self.service[place].T, strict=True))
        if header.has_short_term:
            assert self.short_term is not None
            values.update(zip(SHORT_TERM_PATHS, (_marked(self.short_term[0]), self.short_term[1]), strict=True))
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


def service_paths(system: str) -> list[str]:
    """The datasets of one system's ``Service``, in the order of its fields."""
    return [f"systems/{system}/service/{name}" for name in Service._fields]


def level_paths(header: Header) -> list[str]:
    """The datasets that contain levels, with one row for each trial."""
    own = [epfd_path(system.name) for system in header.systems] if len(header.systems) > 1 else []
    return [epfd_path(None), *own, *([SHORT_TERM_PATHS[0]] if header.has_short_term else [])]


def is_written(levels: Singles) -> Bools:
    """For each row of levels: did all of it reach the disk? Bytes that were never written are zero."""
    return np.asarray(levels.view(np.uint32).all(axis=tuple(range(1, levels.ndim))))


def _marked(levels: Singles) -> Singles:
    """A level of exactly 0 dB is stored as -0.0, so that no level that is written consists of zero bytes."""
    return np.where(levels == 0, np.float32(-0.0), levels)


def _stacked(records: Sequence[Floats | None], dtype: type[np.generic]) -> NDArray[Any] | None:
    kept = [record for record in records if record is not None]
    return np.stack(kept, axis=1).astype(dtype) if kept else None


def _decibels(power: Floats) -> Singles:
    with np.errstate(divide="ignore"):
        return (10 * np.log10(power)).astype(np.float32)
