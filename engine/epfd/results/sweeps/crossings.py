"""Where a margin that is known at a few values of a key crosses 0 dB.

Each sample has a margin and two bounds, so there are three curves. The margin's zero is the value that is wanted. The
zeros of the two bounds are the ends of its 95 % interval: between them, the trials cannot tell a pass from a fail.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

_LOGARITHMIC_FROM = 100  # times the lowest value


class Sample(NamedTuple):
    """The margin at one value of the key, with its 95 % interval."""

    value: float
    margin_db: float
    low_db: float
    high_db: float

    @property
    def decided(self) -> bool:
        """Whether the whole interval lies on one side of 0 dB."""
        return self.low_db > 0 or self.high_db < 0

    @property
    def half_width_db(self) -> float:
        """Half the interval's width, or 0 if the interval is unbounded."""
        width_db = self.high_db - self.low_db
        return width_db / 2 if math.isfinite(width_db) else 0.0


@dataclass(frozen=True)
class Axis:
    """The range of the key. A range that spans several powers of ten is divided by ratios, not by differences."""

    low: float
    high: float
    whole: bool  # whether the key takes only whole numbers

    def place(self, value: float) -> float:
        """Where a value lies on the axis."""
        return math.log(value) if self._logarithmic else value

    def value(self, place: float) -> float:
        """The inverse of ``place``."""
        return math.exp(place) if self._logarithmic else place

    def between(self, first: float, second: float, share: float = 0.5) -> float:
        """The value at this share of the way from the first to the second."""
        return self.value((1 - share) * self.place(first) + share * self.place(second))

    @property
    def _logarithmic(self) -> bool:
        return 0 < _LOGARITHMIC_FROM * self.low <= self.high


class Zero(NamedTuple):
    """The zero of one curve, between two neighbouring samples."""

    value: float
    left: Sample
    right: Sample
    miss_db: float  # how far from 0 dB the curve is at the nearer of the two

    @property
    def half_width_db(self) -> float:
        """The uncertainty of the margin here."""
        return min(self.left.half_width_db, self.right.half_width_db)


class Zeros(NamedTuple):
    """One crossing: the zero of the margin, and of a bound on each side. None is an end beyond the range."""

    lower: Zero | None
    middle: Zero
    upper: Zero | None


def find_zeros(samples: Sequence[Sample], axis: Axis) -> Iterator[Zeros]:
    """Each crossing of samples that are sorted by value.

    Near 0 dB the margin can change its sign several times by chance. So the changes between two decided samples count
    as one crossing if the sign differs at their two ends, and as two crossings if it does not.
    """
    decided = [index for index, sample in enumerate(samples) if sample.decided]

    def decided_around(index: int) -> tuple[int | None, int | None]:
        before, after = (each for each in decided if each <= index), (each for each in decided if each > index)
        return max(before, default=None), min(after, default=None)

    def end(outer: int, index: int) -> Zero:
        return _zero(samples, index, "low_db" if samples[outer].low_db > 0 else "high_db", axis)

    passes = [sample.margin_db >= 0 for sample in samples]
    changes = [index for index in range(len(samples) - 1) if passes[index] != passes[index + 1]]
    for (before, after), together in groupby(changes, decided_around):
        group = list(together)
        for index in [group[len(group) // 2]] if len(group) % 2 else [group[0], group[-1]]:
            yield Zeros(
                None if before is None else end(before, before),
                _zero(samples, index, "margin_db", axis),
                None if after is None else end(after, after - 1),
            )


def _zero(samples: Sequence[Sample], index: int, curve: Literal["margin_db", "low_db", "high_db"], axis: Axis) -> Zero:
    """Between the sample at ``index`` and the next.

    A margin usually rises steeply and then levels off, which a straight line follows badly. So a hyperbola is laid
    through the two samples and the better of their neighbours. Three samples on a straight line give that line.
    """
    points = [(axis.place(sample.value), getattr(sample, curve)) for sample in samples]
    (a, at_a), (b, at_b) = points[index : index + 2]
    miss_db = min(abs(at_a), abs(at_b))
    if not math.isfinite(at_a - at_b) or at_a == at_b:
        place = (a + b) / 2
    elif miss_db == 0:
        place = a if at_a == 0 else b
    else:
        before = [each for each in points[:index][-1:] if 0 < (at_a - each[1]) * (at_b - at_a) < math.inf]
        after = [each for each in points[index + 2 :][:1] if 0 < (each[1] - at_b) * (at_b - at_a) < math.inf]
        ratio = at_a / at_b  # of the zero's distances from a and from b
        if neighbours := before + after:
            c, at_c = min(neighbours, key=lambda each: abs(each[1]))
            ratio *= (at_b - at_c) * (a - c) / ((at_a - at_c) * (b - c))
        place = (a - ratio * b) / (1 - ratio)
    return Zero(axis.value(place), samples[index], samples[index + 1], miss_db)
