"""What a system delivered to its Earth cells, and the figures that the summary gives of it."""

from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats


class Service(NamedTuple):
    """Means over one integration, each taken as the dwell begins. The cones of avoidance do not enter."""

    cells: float  # those that a satellite in the station's sight can reach
    cells_in_use: float
    cells_unserved: float  # in use and without a beam, whatever the reason; the exclusion zone is one
    satellites: float  # above the station's horizontal plane
    beams: float  # of those satellites together


def service_figures(trials: Floats) -> dict[str, int | float]:
    """``cells``, ``mean_beams`` and ``unserved_percent``, from one system's rows (trial, field of ``Service``)."""
    mean = Service(*np.mean(trials, axis=0).tolist())
    return {
        "cells": round(mean.cells),
        "mean_beams": mean.beams / mean.satellites if mean.satellites else 0.0,
        "unserved_percent": 100 * mean.cells_unserved / mean.cells_in_use if mean.cells_in_use else 0.0,
    }
