"""The colours of a map of data loss: blue up to the criterion and including it, and orange to brown above it."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.ticker import MaxNLocator

from epfd.arrays import Floats

_EDGES_PERCENT = (0, 0.5, 1, 2, 5, 10, 20, 50, 100)
_FEW_CELLS = 10  # the usual classes always serve for fewer


class Classes(NamedTuple):
    """Classes of data loss, each of which includes its upper edge."""

    edges_percent: Floats
    palette: Floats  # (class, rgba)

    def colours(self, loss_percent: Floats) -> Floats:
        """(cell, rgba)."""
        return self.palette[np.clip(np.searchsorted(self.edges_percent, loss_percent) - 1, 0, len(self.palette) - 1)]

    def scale(self) -> ScalarMappable:
        """For a colour bar."""
        return ScalarMappable(BoundaryNorm(self.edges_percent, len(self.palette)), ListedColormap(self.palette))


def loss_classes(loss_percent: Floats, criterion_percent: float) -> Classes:
    """The usual classes, unless one above the criterion would cover most cells. Then they follow the losses."""
    edges, lightest = np.union1d(_EDGES_PERCENT, [criterion_percent]), 0.33
    failing = loss_percent[loss_percent > criterion_percent]
    if len(failing) >= _FEW_CELLS and np.bincount(np.searchsorted(edges, failing)).max() > 0.5 * len(loss_percent):
        low, high = np.percentile(failing, [1, 99])
        ticks = np.round(MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(low, max(high, low + 1)), 6)
        inside = ticks[(ticks > criterion_percent) & (ticks >= low) & (ticks < min(high, 100))]
        if len(inside):
            edges, lightest = np.r_[0, criterion_percent, inside, 100], 0.25
    within = int(np.searchsorted(edges, criterion_percent))
    blues = colormaps["Blues"](np.linspace(0.38, 0.1, within)[::-1])
    return Classes(edges, np.vstack([blues, colormaps["YlOrBr"](np.linspace(lightest, 1, len(edges) - 1 - within))]))
