"""The patches of each kind of mask and pattern. Angles are in degrees, and gains are in dB."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from epfd.antennas.detail.patches import NO_AXIS, Axis, Patches, hidden_gain, patches, table_corners
from epfd.arrays import Floats
from epfd.jit import compiled
from epfd.vectors import dot, row

NODES = 5  # on each stretch of track
_SAMPLES_PER_BEAM = 8  # enough to find every null between side lobes
_MOST_SAMPLES = 400_000
_SMALL_TURN = 0.05  # below this, four terms of its series give the arctangent within 3e-13


class Detail(ABC):
    """Where one mask or pattern has its features."""

    grid: Patches
    narrowest_deg: float  # about the width of its narrowest peak or notch

    def hidden(self, where: Floats, beams: int = 1) -> Floats:
        """How much the gain, as a ratio, could change unseen between the nodes (stretch, beam).

        ``where`` has an entry for each stretch, node and beam, in that order. The entry is the squared chord from the
        axis for a round mask or pattern, and otherwise a vector in the antenna's frame.
        """
        first, second = (np.ascontiguousarray(each).reshape(-1, NODES, beams) for each in self._places(where, beams))
        return hidden_gain(self.grid, first, second)

    @abstractmethod
    def _places(self, where: Floats, beams: int) -> tuple[Floats, Floats]:
        """The two coordinates of the patches. Both must change smoothly along a track."""


class Rings(Detail):
    """For a gain that depends only on the angle from an axis."""

    def __init__(self, lay_out: Callable[[], tuple[Floats, Floats, Floats]], narrowest_deg: float) -> None:
        """``lay_out`` gives the edges, then angles that include them, and the gain at those angles."""
        self._lay_out, self.narrowest_deg = lay_out, narrowest_deg

    @cached_property
    def grid(self) -> Patches:  # type: ignore[override]
        """It is laid out on first use: most runs need only the width of the station's beam."""
        *angles_deg, gain_db = self._lay_out()
        edges, q = ((2 * np.sin(np.radians(each) / 2)) ** 2 for each in angles_deg)
        return _strips(edges, q, gain_db)

    @classmethod
    def of_table(cls, angle_deg: Floats, gain_db: Floats) -> "Rings":
        """The table is linear between its rows, and constant beyond its ends."""
        whole_deg = np.union1d(angle_deg, [0.0, 180.0])
        corners_deg = table_corners(whole_deg, np.interp(whole_deg, angle_deg, gain_db))
        return cls(partial(_sampled, _halved(corners_deg), angle_deg, gain_db), _narrowest(corners_deg))

    @classmethod
    def of_steps(cls, steps_deg: Sequence[float]) -> "Rings":
        """For a weight that changes only at these angles, such as the edges of cones. Its size means nothing."""
        edges_deg = np.union1d(steps_deg, [0.0, 180.0])
        return cls(partial(_sampled, edges_deg, edges_deg, -edges_deg), _narrowest(edges_deg))

    @classmethod
    def of_formula(cls, gain_db: Callable[[Floats], Floats], breaks_deg: Sequence[float], beam_deg: float) -> "Rings":
        """Each line of the formula and each side lobe is a ring, and so is the top of the beam."""
        return cls(partial(_lobes, gain_db, [*breaks_deg, min(beam_deg / 2, 180)], beam_deg, 180), beam_deg)

    def _places(self, where: Floats, beams: int) -> tuple[Floats, Floats]:
        return where, where


class Ellipses(Detail):
    """For an aperture whose gain in front depends only on u = hypot(``scale_y`` y, ``scale_z`` z)."""

    def __init__(self, gain_db: Callable[[Floats], Floats], scale_y: float, scale_z: float, beam_deg: float) -> None:
        self._scales, self.narrowest_deg = np.array([0.0, scale_y, scale_z]), beam_deg
        end = max(scale_y, scale_z)
        edges, u, sampled_db = _lobes(gain_db, [min(np.pi / 2, end)], np.pi, end)  # the nulls are about pi apart
        self.grid = _strips(edges**2, u**2, sampled_db)

    def _places(self, where: Floats, beams: int) -> tuple[Floats, Floats]:
        u2 = np.einsum("ni,ni,i->n", where, where, self._scales**2)
        return u2, u2


class Lattice(Detail):
    """For a rectangular array, whose lobes repeat. Its vectors are the direction less that of the beam."""

    def __init__(
        self, counts: tuple[float, float], spacings: tuple[float, float], gmax_dbi: float, beam_deg: float
    ) -> None:
        """``counts`` and ``spacings``, in wavelengths, are along y and then along z."""
        self._spacings, self.narrowest_deg = spacings, beam_deg
        edges = [np.union1d(np.linspace(0, 1, int(count) + 1), [0.5 / count, 1 - 0.5 / count]) for count in counts]
        envelopes = [1 / np.maximum(n * np.sin(np.pi * at), 1) ** 2 for n, at in zip(counts, edges, strict=True)]
        gain = 10 ** (gmax_dbi / 10) * np.outer(*envelopes)
        grid = patches(Axis(edges[0], True), Axis(edges[1], True), (edges[0], edges[1]), gain)
        self.grid = grid._replace(bottom=np.zeros_like(grid.top), swing=float(gain.max()))

    def _places(self, where: Floats, beams: int) -> tuple[Floats, Floats]:
        return self._spacings[0] * where[:, 1], self._spacings[1] * where[:, 2]


class Graticule(Detail):
    """For a gain against azimuth and elevation. ``turn`` is the rotation into the frame in which those are given."""

    def __init__(self, azimuths: Floats, elevations: Floats, gain_db: Floats, turn: Floats | None = None) -> None:
        """The table (azimuth, elevation) is bilinear, and its azimuths span 360°."""
        corners = table_corners(azimuths, gain_db), table_corners(elevations, gain_db.T)
        self._turn, self.narrowest_deg = np.eye(3) if turn is None else turn, min(map(_narrowest, corners))
        across, up = _halved(corners[0]), _halved(corners[1])
        all_across, all_up = np.union1d(azimuths, across), np.union1d(elevations, up)
        gain_db = _between_rows(elevations, _between_rows(azimuths, gain_db, all_across).T, all_up).T
        axes = Axis(across, True), Axis(np.sin(np.radians(up)))
        self.grid = patches(*axes, (all_across, np.sin(np.radians(all_up))), 10 ** (gain_db / 10))

    @classmethod
    def of_fan(
        cls,
        gain_db: Callable[[Floats, Floats], Floats],
        widths_deg: tuple[float, float],
        tilt_deg: float,
        turn: Floats | None = None,
    ) -> "Graticule":
        """For a formula whose one beam has these widths in azimuth and elevation, and an electrical tilt."""
        offsets = np.concatenate([-(2.0 ** np.arange(12)), [0], 2.0 ** np.arange(12)])
        azimuths, untilted = (
            np.unique(np.clip(width * offsets, -end, end)) for width, end in zip(widths_deg, (180, 90), strict=True)
        )
        elevations = np.interp(untilted, [-90, 0, 90], [-90, -tilt_deg, 90])
        return cls(azimuths, elevations, gain_db(*np.meshgrid(azimuths, elevations, indexing="ij")), turn)

    def _places(self, where: Floats, beams: int) -> tuple[Floats, Floats]:
        return _azimuths_and_sines(np.ascontiguousarray(where), np.ascontiguousarray(self._turn), beams)


def _strips(edges: Floats, places: Floats, gain_db: Floats) -> Patches:
    gain = np.repeat(10 ** (gain_db[:, None] / 10), 2, axis=1)
    return patches(Axis(edges), NO_AXIS, (places, NO_AXIS.edges), gain)


def _sampled(edges: Floats, angles: Floats, table_db: Floats) -> tuple[Floats, Floats, Floats]:
    places = np.union1d(edges, angles)
    return edges, places, np.interp(places, angles, table_db)


def _lobes(
    gain_db: Callable[[Floats], Floats], breaks: Sequence[float], width: float, end: float
) -> tuple[Floats, Floats, Floats]:
    """Edges at the breaks and at the nulls between lobes of about this width; then places, and the gain at them."""
    count = min(int(_SAMPLES_PER_BEAM * end / width), _MOST_SAMPLES)
    fixed = np.array([0.0, *breaks, end])
    places: Floats = np.union1d(
        np.arange(count, dtype=float) * (width / _SAMPLES_PER_BEAM), [*fixed, *(fixed * (1 - 1e-9))]
    )
    sampled_db = gain_db(places)
    falls_db = np.diff(sampled_db)
    return np.union1d(places[1:-1][(falls_db[:-1] < -1e-3) & (falls_db[1:] > 0)], fixed), places, sampled_db


def _halved(corners: Floats) -> Floats:
    """With an edge halfway between the corners, a peak cannot be known only by two nodes at its feet."""
    return np.union1d(corners, (corners[:-1] + corners[1:]) / 2)


def _narrowest(corners: Floats) -> float:
    """A peak or notch takes two spans between corners, or one at an end. A single short span is only a step."""
    widths = np.diff(corners)
    return float(np.min(np.append(widths, 0) + np.append(0, widths)))


def _between_rows(angles: Floats, table: Floats, wanted: Floats) -> Floats:
    row = np.interp(wanted, angles, np.arange(len(angles)))
    first = np.minimum(row.astype(np.int64), len(angles) - 2)
    return np.asarray(table[first] + (row - first)[:, None] * (table[first + 1] - table[first]))


@compiled
def _azimuths_and_sines(vectors: Floats, turn: Floats, beams: int) -> tuple[Floats, Floats]:
    """In the turned frame: the azimuth in degrees, with no jump of 360° in a stretch, and the sine of the elevation."""
    azimuth_deg, sine = np.empty(len(vectors)), np.empty(len(vectors))
    for stretch in range(len(vectors) // (NODES * beams)):
        for beam in range(beams):
            azimuth = last_x = last_y = 0.0
            for node in range(NODES):
                at = (stretch * NODES + node) * beams + beam
                x, y = dot(row(turn, 0), row(vectors, at)), -dot(row(turn, 1), row(vectors, at))
                along, across = x * last_x + y * last_y, y * last_x - x * last_y
                if abs(across) < _SMALL_TURN * along:
                    t = across / along
                    azimuth += t * (1 - t * t * (1 / 3 - t * t * (1 / 5 - t * t / 7)))
                else:
                    angle = np.arctan2(y, x)
                    azimuth = angle - 2 * np.pi * np.rint((angle - azimuth) / (2 * np.pi))
                azimuth_deg[at], sine[at] = np.degrees(azimuth), dot(row(turn, 2), row(vectors, at))
                last_x, last_y = x, y
    return azimuth_deg, sine
