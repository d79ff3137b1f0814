"""From a system's ``emission`` table to its emission model. A new model is one more line in ``_model``."""

import numpy as np

from epfd.arrays import Floats
from epfd.emission.masks import EirpMask, PfdMask
from epfd.emission.model import Isotropic, Model
from epfd.emission.source import Source
from epfd.emission.transmit import Nadir
from epfd.errors import InputError
from epfd.orbits.elements import Elements
from epfd.orbits.fleet import Fleet
from epfd.orbits.readers.selection import named_by
from epfd.orbits.shells import semi_major_axis_m, top_latitude_deg
from epfd.scenario.schema import Scenario
from epfd.scenario.tables.systems import System
from epfd.simulation.preparing.air import transmission_of
from epfd.simulation.preparing.beam_plans import beams_model


def build_source(scenario: Scenario, name: str, fleet: Fleet) -> Source:
    """The emission of one system."""
    system = scenario.systems[name]
    emission = system.emission
    _check_mask(scenario, name, fleet)
    scale = 10 ** (emission.level_db(scenario.band) / 10) * emission.duty_cycle
    transmission = transmission_of(scenario)
    if transmission is not None and not emission.constant_ground_pfd:  # power control makes up for this part
        scale *= 10 ** (-transmission.zenith_db / 10)
    model, factors = _model(scenario, name, fleet), satellite_factors(system, fleet.elements)
    return Source(model, scale, factors, emission.spread_db, emission.active_share or 1.0, transmission)


def _model(scenario: Scenario, name: str, fleet: Fleet) -> Model:
    emission, plain = scenario.systems[name].emission, scenario.simulation.method == "direct"
    if emission.pfd_mask:
        return PfdMask(emission.pfd_mask)
    if emission.eirp_mask:
        return EirpMask(emission.eirp_mask)
    if emission.antenna is None:
        return Isotropic()
    pattern = emission.antenna.build(scenario.band.frequency_mhz)
    if emission.beams is None:
        return Nadir(pattern, plain=plain)
    return beams_model(scenario, name, fleet, pattern)


def satellite_factors(system: System, elements: Elements) -> Floats | None:
    """Each satellite's offset in ``emission.levels``, as a ratio. None if there are no offsets."""
    if not system.emission.levels:
        return None
    offset_db = np.zeros(len(elements))
    for who, db in reversed(system.emission.levels):  # so that the first match applies
        offset_db[named_by(elements, who)] = db
    return 10 ** (offset_db / 10)


def _check_mask(scenario: Scenario, name: str, fleet: Fleet) -> None:
    """Refuse a mask that leaves out angles at which the station can see these satellites."""
    emission, elements, radius_m = scenario.systems[name].emission, fleet.elements, fleet.site.radius_m
    if not (mask := emission.pfd_mask or emission.eirp_mask):
        return
    axis_m = semi_major_axis_m(elements)
    low, high = radius_m / (axis_m * (1 - elements.eccentricity)), radius_m / (axis_m * (1 + elements.eccentricity))
    top_latitude = top_latitude_deg(elements)
    gap = np.radians(np.maximum(abs(scenario.station.latitude_deg) - top_latitude - 0.2, 0))  # 0.2° for flattening
    lowest = max(min((elevation for _, elevation in scenario.station.horizon_mask or ()), default=0.0), 0.0)
    highest = np.arctan2(np.cos(gap) - high, np.sin(gap))
    if emission.pfd_mask:
        key, angles, needed = "pfd_mask", "elevations", (lowest, np.degrees(highest.max()))
    else:
        nearest, limb = (
            np.arcsin((high * np.cos(highest)).min()),
            np.arcsin(min(low.max() * np.cos(np.radians(lowest)), 1)),
        )
        key, angles, needed = "eirp_mask", "off-nadir angles", (np.degrees(nearest), np.degrees(limb))
    if mask[0][0] > needed[0] + 1e-6 or mask[-1][0] < needed[1] - 1e-6:
        raise InputError(
            f"systems.{name}.emission.{key}: covers {mask[0][0]:g}° to {mask[-1][0]:g}°, but {angles} from "
            f"{np.floor(10 * needed[0]) / 10:g}° to {np.ceil(10 * needed[1] - 1e-6) / 10:g}° occur; extend it"
        )
