"""ITU-R F.1245-2: the average pattern of a fixed link, as public implementations give it."""

import math

import numpy as np

from epfd.antennas.forms.piecewise import Line, below, beyond
from epfd.antennas.ra1631 import main_lobe


def f1245_lines(gmax: float) -> list[Line]:
    """The pattern of an antenna known by its gain alone; d is diameter / wavelength."""
    d = 10 ** ((gmax - 7.7) / 20)
    g1 = 2 + 15 * math.log10(d)
    if d > 100:
        return [
            main_lobe(d, gmax, g1),
            below(12.02 * d**-0.6, g1),
            below(48, lambda phi: 29 - 25 * np.log10(phi)),
            beyond(-13),
        ]
    return [
        main_lobe(d, gmax, g1),
        below(48, lambda phi: 39 - 5 * math.log10(d) - 25 * np.log10(phi)),
        beyond(-3 - 5 * math.log10(d)),
    ]
