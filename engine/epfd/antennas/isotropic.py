"""0 dBi in every direction."""

from typing import Literal

from pydantic import Field

from epfd.antennas.forms.piecewise import Line, Piecewise, beyond
from epfd.antennas.parameters import Parameters


class Isotropic(Parameters):
    """0 dBi in every direction."""

    model: Literal["isotropic"] = Field("isotropic", description="0 dBi in every direction.")

    def build(self, frequency_mhz: float) -> "IsotropicPattern":
        return IsotropicPattern(gmax_dbi=0.0)


class IsotropicPattern(Piecewise):
    """The same at every frequency."""

    def lines(self) -> list[Line]:
        return [beyond(0.0)]
