"""A satellite's antenna, and the emission of one that points at nadir."""

from functools import cached_property

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.arrays import Bools, Floats, Ints
from epfd.emission.detail import peaks_and_notches_deg
from epfd.emission.model import Model
from epfd.emission.sightings import Sightings, angle_deg
from epfd.jit import compiled
from epfd.kernel.curve import Curve, gains_at, tabulate, to_q
from epfd.vectors import dot, plus, row


class Transmitter(Model):
    """An emission model with a transmit gain G_t. With ``plain`` it comes from the pattern's formulas, not a table."""

    def __init__(self, pattern: Pattern, *, plain: bool) -> None:
        self.pattern, self._plain = pattern, plain
        width_deg = end_deg = np.array([3 * pattern.beamwidth_deg])
        if isinstance(pattern, RoundPattern):
            corners_deg = np.array([0, *pattern.breaks_deg, 180])
            more = peaks_and_notches_deg(corners_deg, pattern.gain_dbi(corners_deg))
            width_deg, end_deg = np.append(width_deg, more[0]), np.append(end_deg, more[1])
        self._lobes_deg = width_deg, end_deg
        # A main beam that is narrower still gives itself away by its side lobes.
        self.detail_deg = float(width_deg[1:].min(initial=max(width_deg[0], 0.5)))

    def round_gain(self, q: Floats, seen: Sightings, entries: Ints | slice = slice(None)) -> Floats:
        """Gain at the squared chords (entry, beam) from the axis."""
        pattern = self.pattern
        assert isinstance(pattern, RoundPattern)
        gain = 10 ** (pattern.gain_dbi(angle_deg(q)) / 10) if self._plain else gains_at(self._curve, q.ravel())
        gain = gain.reshape(q.shape)
        if pattern.tolerance_db:
            factor = seen.draws.factors("transmit tolerance", pattern.tolerance_db)[seen.satellite[entries], None]
            gain *= np.where(q > to_q(np.radians([pattern.tolerance_from_deg])), factor, 1.0)
        return gain

    @cached_property
    def _curve(self) -> Curve:
        pattern = self.pattern
        assert isinstance(pattern, RoundPattern)
        return tabulate(
            lambda angle: 10 ** (pattern.gain_dbi(np.degrees(angle)) / 10),
            np.radians(pattern.breaks_deg).tolist(),
            np.radians(pattern.beamwidth_deg),
        )


class Nadir(Transmitter):
    """Power into an antenna that points at the Earth's centre."""

    def __init__(self, pattern: Pattern, *, plain: bool) -> None:
        super().__init__(pattern, plain=plain)
        if isinstance(pattern, RoundPattern):  # it is known where the lobes are, so only tracks near them need detail
            self.detail_deg = np.inf

    def hides_detail(self, seen: Sightings, nodes: int) -> Bools:
        if not isinstance(self.pattern, RoundPattern):
            return super().hides_detail(seen, nodes)
        width, end = np.radians(self._lobes_deg)
        order = np.argsort(width)
        return _meets_lobe(seen.position_m, seen.off_nadir_q, nodes, width[order], np.maximum.accumulate(end[order]))

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        if isinstance(self.pattern, RoundPattern):
            gain = self.round_gain(seen.off_nadir_q[:, None], seen)[:, 0]
        else:
            assert isinstance(self.pattern, ShapedPattern)
            gain = self.pattern.gain(seen.station_in_body)
        return (gain * seen.spreading_per_m2)[None]


@compiled
def _meets_lobe(position_m: Floats, q: Floats, nodes: int, width: Floats, end: Floats) -> Bools:
    """Whether a stretch comes within reach of a lobe narrower than itself. ``width`` and ``end`` both ascend."""
    meets = np.zeros(len(q) // nodes, dtype=np.bool_)
    for stretch in range(len(meets)):
        first, last = row(position_m, stretch * nodes), row(position_m, (stretch + 1) * nodes - 1)
        path = plus(last, -1.0, first)
        length, narrower = np.sqrt(dot(path, path) / dot(first, first)), 0
        while narrower < len(width) and width[narrower] < length:
            narrower += 1
        meets[stretch] = narrower > 0 and q[stretch * nodes + nodes // 2] < (end[narrower - 1] + length) ** 2
    return meets
