"""A result as an xarray dataset. pandas and xarray are optional, and are loaded only here."""

from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from epfd.errors import EpfdError
from epfd.orbits.elements import to_epoch_us
from epfd.store.rows import epfd_path, pointing_paths
from epfd.store.stored import Stored

_LEVEL = {"units": "dB(W/m2)", "long_name": "mean epfd at 0 dBi"}
_DEGREES = {"units": "degree"}


class MissingExtraError(EpfdError, ImportError):
    """An optional package is needed, and is not installed."""


def extra(name: str) -> ModuleType:
    """pandas or xarray, or an error that says how to install them."""
    try:
        return import_module(name)
    except ImportError:
        raise MissingExtraError(f'{name} is not installed; add it with: pip install "epfd-engine[data]"') from None


def dataset(stored: Stored) -> Any:
    """All values, in memory, with the cells' directions and the trials' UTC times as coordinates."""
    xarray, header, rows = extra("xarray"), stored.header, np.s_[: stored.trials]
    cells, scenario, both = header.cells, header.scenario, ("trial", "cell")
    start_s = stored.read("trials/start_s", rows).astype(float)
    start_us = to_epoch_us(scenario.simulation.start) + np.rint(start_s * 1e6).astype(np.int64)
    variables: dict[str, Any] = {"epfd_0dbi": (both, stored.read(epfd_path(None), rows), _LEVEL)}
    coordinates: dict[str, Any] = {
        "trial": np.arange(stored.trials),
        "cell": np.arange(len(cells)),
        "time": ("trial", (start_us * 1000).astype("datetime64[ns]"), {"long_name": "start of the integration, UTC"}),
        "weight": ("cell", cells.weight),
        "ring": ("cell", cells.ring),
    }
    middles = cells.longitude_deg, cells.latitude_deg
    for axis, middle, path in zip(cells.axis_names, middles, pointing_paths(header), strict=True):
        coordinates[f"{axis}_deg"] = ("cell", middle, _DEGREES)
        variables[f"pointing_{axis}_deg"] = (both, stored.read(path, rows), _DEGREES)
    if len(scenario.systems) > 1:
        each = np.stack([stored.read(epfd_path(name), rows) for name in scenario.systems])
        coordinates["system"], variables["system_epfd_0dbi"] = list(scenario.systems), (("system", *both), each, _LEVEL)
    attributes = {"name": scenario.name, "gmax_dbi": header.gmax_dbi, "frequency_mhz": scenario.band.frequency_mhz}
    attributes |= {"bandwidth_mhz": scenario.band.bandwidth_mhz, "threshold_dbw_m2": header.threshold_dbw_m2}
    return xarray.Dataset(variables, coordinates, attributes)
