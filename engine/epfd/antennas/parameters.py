"""What the parameter classes of all models share."""

from abc import abstractmethod
from typing import Annotated, ClassVar

from pydantic import BaseModel, ConfigDict, Field

from epfd.antennas.base import Pattern
from epfd.constants import SPEED_OF_LIGHT_M_S

# Strict, so that true is not taken for 1.
Metres = Annotated[float, Field(strict=True, ge=0.001, le=10_000)]
Efficiency = Annotated[float, Field(strict=True, ge=0.05, le=1)]
PeakGain = Annotated[float, Field(strict=True, ge=0, le=130)]
Beamwidth = Annotated[float, Field(strict=True, ge=0.001, le=180)]
Flag = Annotated[bool, Field(strict=True)]


class Frozen(BaseModel):
    """Immutable, with no unknown keys and no NaN or infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Parameters(Frozen):
    """An antenna as a scenario describes it, at no particular frequency."""

    alternatives: ClassVar[tuple[tuple[str, ...], ...]] = ()  # groups of keys that exclude each other

    @abstractmethod
    def build(self, frequency_mhz: float) -> Pattern:
        """The pattern at one frequency. Raises InputError where the model's formulas break."""


def wavelength_m(frequency_mhz: float) -> float:
    """The wavelength in free space."""
    return SPEED_OF_LIGHT_M_S / (frequency_mhz * 1e6)


def frequency_warnings(source: str, frequency_mhz: float, *ranges_mhz: tuple[float, float]) -> tuple[str, ...]:
    """A warning if the frequency is in none of the ranges that a Recommendation states."""
    if any(low <= frequency_mhz <= high for low, high in ranges_mhz):
        return ()
    stated = " and ".join(f"{low:g} to {high:g}" for low, high in ranges_mhz)
    return (f"{source} is stated for {stated} MHz, not for {frequency_mhz:g} MHz",)
