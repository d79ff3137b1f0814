"""What the model takes for granted, as far as it bears on one scenario."""

from collections.abc import Iterator

from epfd.scenario.schema import Scenario
from epfd.scenario.tables.systems import System

_POINTINGS = {
    "cells": "In each trial the antenna points at a new random place in each cell, uniformly in solid angle (Annex 3 "
    "section 2). Every whole cell has the same weight, and one that is only partly observable counts for less.",
    "list": "The antenna points at the listed directions, which have equal weights. The result says nothing of the "
    "rest of the sky.",
    "worst-case": "In each ring of elevation the antenna points where the satellites are densest (Annex 3 section 3). "
    "Such a study can show that the criterion is met, and never that it is not.",
}
_FRAMES = {
    "horizontal": "The antenna stands still during an integration.",
    "equatorial": "The antenna tracks its place on the celestial sphere. A trial in which that place is out of reach "
    "at any time in the integration is left out of its statistics.",
}
_PROPAGATORS = {
    "keplerian": "Keplerian orbits with the secular drift of J2, with no drag and no manoeuvres",
    "sgp4": "SGP4 with no drag and no manoeuvres",
}


def assumptions(scenario: Scenario) -> Iterator[str]:
    """One sentence or two for each."""
    simulation = scenario.simulation
    yield (
        "The method is that of Recommendation ITU-R S.1586 (2002). Levels are its equation (2), the epfd referred to "
        f"0 dBi, summed over every satellite above the horizon and averaged in linear units over "
        f"{simulation.integration_s:g} s."
    )
    if simulation.time_step_s is None:
        yield "The average is the integral over continuous time, so no crossing of the main beam is missed."
    else:
        yield f"The average is over samples {simulation.time_step_s:g} s apart. A shorter beam crossing is misread."
    yield _POINTINGS[scenario.sky.pointing]
    yield _FRAMES[scenario.sky.frame]
    yield (
        "Propagation is in free space, with no atmospheric loss, refraction, light time or polar motion. Every "
        "satellite is taken to be in the antenna's far field, and powers add without phase."
    )
    if scenario.station.horizon_mask:
        yield "The horizon mask hides satellites and pointings completely, with no diffraction."
    for name, system in scenario.systems.items():
        yield f"System {name}: {'; '.join(_of_system(system))}."
    yield (
        "The intervals are 95 % and take the trial as the unit, since all pointings of one trial see the same "
        "satellites. They cover the randomness of the trials, and no error in the inputs or the model."
    )


def _of_system(system: System) -> Iterator[str]:
    emission, avoidance = system.emission, system.avoidance
    yield "SGP4 from element sets, with no manoeuvres" if system.elements else _PROPAGATORS[system.propagator]
    if emission.isotropic:
        yield "the emission is the same in all directions"
    if emission.eirp_density_dbw_hz is not None or emission.field_strength_dbuv_m is not None:
        yield "its spectrum is flat across the band"
    if emission.pfd_mask or emission.eirp_mask:
        yield "every satellite emits right up to the mask, which is interpolated linearly in dB"
    if emission.carrier:
        yield "the power in the band is the carrier's emission mask, integrated over the band"
    if emission.beams:
        yield "beams rest on ground points drawn uniformly in area, whatever the traffic"
    elif emission.antenna:
        yield "the transmit antenna points at nadir"
    if emission.duty_cycle != 1:
        yield f"the duty cycle of {emission.duty_cycle:g} scales the mean power"
    if emission.spread_db:
        yield f"levels scatter normally by {emission.spread_db:g} dB, anew for each satellite and trial"
    if avoidance and avoidance.inner_deg:
        yield f"a satellite is wholly silent within {avoidance.inner_deg:g}° of the pointing"
    if avoidance and avoidance.outer_deg:
        yield f"within {avoidance.outer_deg:g}° of the pointing its beams move away at once"
