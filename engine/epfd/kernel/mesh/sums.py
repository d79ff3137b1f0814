"""The mesh method's sums, and the decision whether they are good enough."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from epfd.arrays import Floats
from epfd.kernel.arcs import Arcs
from epfd.kernel.curve import Gain
from epfd.kernel.mesh.grid import spread, values_at
from epfd.kernel.mesh.near import near_sums
from epfd.kernel.mesh.runs import find_runs
from epfd.kernel.mesh.sixteen import Sixteens, in_lanes
from epfd.kernel.mesh.split import Near, split
from epfd.kernel.mesh.strips import sort_into_strips
from epfd.kernel.mesh.table import Table, convolve, round_table, shaped_table
from epfd.kernel.shaped import ShapedReceiver

# Estimated errors, as shares of the sum. The promise is 0.01 dB for 99 % of the values, and 0.1 dB for all.
_USUAL_ERROR, _USUAL_SHARE, _WORST_ERROR = 2.3e-3, 0.99, 1.2e-2
_HOPELESS_SHARE = 0.06  # if the far part alone errs too much at more pointings than this, the near part is not tried
_LEAST_ERROR_RATIO = 1e-3  # about three times what the splines and the Gauss points add, whatever the pattern
_NEAR_ERROR = 2e-3  # of the near part. It matters where that is negative, and cancels some of the far part


class MeshReceiver(NamedTuple):
    """A pattern, ready for ``mesh_sums``."""

    table: Table
    near: Near | None
    error_ratio: float


def round_receiver(gain: Gain, breaks: Sequence[float], beamwidth: float, lowest_angle: float) -> MeshReceiver:
    """For the arguments of ``curve.tabulate``, and arcs at ``lowest_angle`` of elevation or above."""
    far, near = split(gain, breaks, beamwidth)
    return MeshReceiver(round_table(far.angle, far.gain, lowest_angle), near, max(far.error_ratio, _LEAST_ERROR_RATIO))


def shaped_receiver(pattern: ShapedReceiver) -> MeshReceiver:
    """For a wide pattern on an antenna that stands still. The caller checks a few of the sums against exact ones."""
    return MeshReceiver(shaped_table(pattern.gain, pattern.upright), None, _LEAST_ERROR_RATIO)


def mesh_sums(arcs: Arcs, pattern: MeshReceiver, pointings: Floats, so_far: Floats) -> Floats | None:
    """The sum of weight × gain for each pointing; or None, if its error is too large a share of it and ``so_far``."""
    sixteens = in_lanes(arcs)
    far, error = far_part(arcs, sixteens, pattern, pointings)
    if np.mean(error > _USUAL_ERROR * (far + so_far)) > _HOPELESS_SHARE:
        return None
    near = near_part(arcs, sixteens, pattern, pointings)
    whole, error = far + near + so_far, error - _NEAR_ERROR * np.minimum(near, 0)
    good = np.mean(error <= _USUAL_ERROR * whole) >= _USUAL_SHARE and np.all(error <= _WORST_ERROR * whole)
    return far + near if good else None


def far_part(arcs: Arcs, sixteens: Sixteens, pattern: MeshReceiver, pointings: Floats) -> tuple[Floats, Floats]:
    """The sums for the smooth part of the pattern, and an estimate of the error of each."""
    weights = spread(arcs.powers, *sixteens, pattern.table.lowest)
    far, roughness = values_at(convolve(pattern.table, weights), pointings)
    return far * arcs.unit, pattern.error_ratio * roughness * arcs.unit


def near_part(arcs: Arcs, sixteens: Sixteens, pattern: MeshReceiver, pointings: Floats) -> Floats:
    """The sums for the rest of the pattern."""
    if pattern.near is None:
        return np.zeros(len(pointings))
    runs = find_runs(arcs.powers, *sixteens)
    return near_sums(arcs, runs, pattern.near, pointings, sort_into_strips(pointings)) * arcs.unit
