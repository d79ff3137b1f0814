"""How widely the arcs are scattered over the sky.

The errors of many groups cancel when the groups lie all over the sky. Along one line, such as the geostationary belt,
they need not: a line can follow a jump in the pattern, with every group on the same side of it.
"""

import numpy as np

from epfd.arrays import Floats
from epfd.jit import compiled

_SIDE = 80  # patches across Lambert's projection of the whole sphere, which makes each 2.9° wide


@compiled
def count_patches(middle: Floats) -> float:
    """The number of equally filled patches that the arcs amount to. Crowded ones count most, through the cube."""
    counts = np.zeros(_SIDE * _SIDE, dtype=np.int32)
    for arc in range(len(middle)):
        scale = _SIDE / 2 / np.sqrt(2 + 2 * middle[arc, 2] + 1e-9)
        column, row = int(_SIDE / 2 + middle[arc, 0] * scale), int(_SIDE / 2 + middle[arc, 1] * scale)
        counts[np.uint64(min(max(row * _SIDE + column, 0), len(counts) - 1))] += 1
    cubes = 0.0
    for count in counts:
        cubes += float(count) ** 3
    return float(np.sqrt(float(len(middle)) ** 3 / cubes))
