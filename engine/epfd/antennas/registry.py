"""The antenna models by name. A new model is one module, and its parameter class added to ``Model``."""

from collections.abc import Mapping
from numbers import Real
from typing import Annotated, get_args

import numpy as np
from pydantic import Field, ValidationError

from epfd.antennas import isotropic, m2101, ra1631, s1428, s1528, s1844, sa1811
from epfd.antennas.base import Pattern
from epfd.antennas.f1336 import low_gain, omni, sector
from epfd.antennas.measured import table
from epfd.antennas.messages import explain, unknown
from epfd.antennas.parameters import Parameters
from epfd.errors import InputError
from epfd.inputs.text import quote
from epfd.inputs.warnings import collected_warnings

Model = (
    isotropic.Isotropic
    | ra1631.RA1631
    | s1428.S1428
    | sa1811.SA1811
    | s1844.S1844
    | omni.F1336Omni
    | sector.F1336Sector
    | low_gain.F1336LowGain
    | s1528.S1528
    | m2101.M2101
    | table.Measured
)
Antenna = Annotated[Model, Field(discriminator="model")]
MODELS: dict[str, type[Parameters]] = {kind.model_fields["model"].default: kind for kind in get_args(Model)}


def pattern(model: str, frequency_mhz: float, **parameters: object) -> Pattern:
    """An antenna at one frequency, from the keys that a scenario would give it.

    A round pattern has ``gain_dbi(angle_deg)``, and any other ``gain_dbi(azimuth_deg, elevation_deg)``; both take
    arrays. Raises InputError for a bad model, frequency or parameter.
    """
    return pattern_of(model, frequency_mhz, parameters)


def pattern_of(model: str, frequency_mhz: float, parameters: Mapping[str, object]) -> Pattern:
    """As ``pattern``, for keys that a user typed, which may be named anything."""
    if model not in MODELS:
        raise InputError(unknown("antenna model", str(model), MODELS))
    if isinstance(frequency_mhz, bool) or not isinstance(frequency_mhz, Real) or not 1 <= frequency_mhz <= 1e7:
        raise InputError(f"frequency_mhz must be a number from 1 to 10 000 000, not {quote(frequency_mhz)}")
    if "model" in parameters:
        raise InputError(f"{model}: unknown parameter 'model': the model is named before its parameters")
    plain = {key: value.item() if isinstance(value, np.generic) else value for key, value in parameters.items()}
    try:
        with collected_warnings() as from_file:
            antenna = MODELS[model].model_validate(plain)
    except ValidationError as error:
        raise InputError(f"{model}: {explain(error, MODELS[model])}") from None
    built = antenna.build(float(frequency_mhz))
    built.warnings = (*from_file, *built.warnings)
    return built
