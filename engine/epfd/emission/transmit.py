"""A satellite's antenna, and the emission of one that points at nadir."""

from functools import cached_property

import numpy as np

from epfd.antennas.base import Pattern, RoundPattern, ShapedPattern
from epfd.antennas.detail.breaks import fine_breaks_deg
from epfd.arrays import Floats, Ints
from epfd.emission.model import Model
from epfd.emission.sightings import Sightings, angle_deg
from epfd.kernel.curve import Curve, gains_at, tabulate, to_q


class Transmitter(Model):
    """An emission model with a transmit gain G_t. With ``plain`` it comes from the pattern's formulas, not a table."""

    def __init__(self, pattern: Pattern, *, plain: bool) -> None:
        self.pattern, self._plain = pattern, plain
        self.narrowest_deg = pattern.detail.narrowest_deg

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
            np.radians(fine_breaks_deg(pattern)).tolist(),
            np.radians(pattern.beamwidth_deg),
        )


class Nadir(Transmitter):
    """Power into an antenna that points at the Earth's centre."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        if isinstance(self.pattern, RoundPattern):
            where = seen.off_nadir_q
            gain = self.round_gain(where[:, None], seen)[:, 0]
        else:
            assert isinstance(self.pattern, ShapedPattern)
            where = seen.station_in_body
            gain = self.pattern.gain(where)
        seen.look_for(self.pattern.detail, where, gain)
        return (gain * seen.spreading_per_m2)[None]
