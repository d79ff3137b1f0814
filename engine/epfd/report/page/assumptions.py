"""What the model takes for granted, as far as it bears on one scenario."""

from collections.abc import Iterator

from epfd.scenario.schema import Scenario
from epfd.scenario.tables.emission import Emission
from epfd.scenario.tables.systems import System

_POINTINGS = {
    "cells": "In each trial the antenna points at a new random place in each sky cell, uniformly in solid angle (Annex "
    "3 section 2). Every whole sky cell has the same weight. One that is only partly observable counts for less.",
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
    "keplerian": "Kepler's laws and the secular drift of J2",
    "sgp4": "SGP4",
}


def assumptions(scenario: Scenario) -> Iterator[str]:
    """One or two sentences for each."""
    simulation = scenario.simulation
    yield (
        "The method is that of Recommendation ITU-R S.1586 (2002). The epfd at 0 dBi is summed over every satellite "
        f"above the horizon, and averaged in linear units over {simulation.integration_s:g} s."
    )
    if simulation.time_step_s is None:
        yield "The average is the integral over continuous time, so no crossing of the main beam is missed."
    else:
        yield f"The average is over samples {simulation.time_step_s:g} s apart. It misreads a shorter beam crossing."
    yield _POINTINGS[scenario.sky.pointing]
    yield _FRAMES[scenario.sky.frame]
    if scenario.attenuation:
        yield f"The atmosphere takes {scenario.attenuation[-1][1]:.3g} dB at the zenith, and more at lower elevations."
    else:
        yield "Propagation is in free space, with no loss in the atmosphere."
    yield (
        "Refraction, light time and polar motion are left out. Every satellite is taken to be in the antenna's far "
        "field, and powers add without phase."
    )
    if scenario.station.horizon_mask:
        yield "The horizon mask hides satellites and pointings completely, with no diffraction."
    for name, system in scenario.systems.items():
        yield " ".join([f"System {name}:", *_of_orbits(system), *_of_emission(system.emission), *_of_beams(system)])
    if simulation.window_days == 0:
        yield "The study is one observation at a given time. It says nothing of other times."
    else:
        yield (
            "The 95 % intervals take the trial as the unit, because all pointings of one trial see the same "
            "satellites. They cover the randomness of the trials. They do not cover errors in the inputs or the model."
        )


def _of_orbits(system: System) -> Iterator[str]:
    fixed = [orbit for orbit in system.orbits if orbit.geostationary_longitude_deg is not None]
    if system.elements:
        yield "The orbits follow SGP4 from element sets, with no manoeuvres."
    elif system.shells or len(fixed) < len(system.orbits):
        yield f"The orbits follow {_PROPAGATORS[system.propagator]}, with no drag and no manoeuvres."
    if fixed:
        yield "A geostationary satellite stays at its longitude."


def _of_emission(emission: Emission) -> Iterator[str]:
    carrier = emission.carrier
    if emission.isotropic:
        yield "The emission is the same in all directions."
    if emission.line_width_khz:
        yield "It is a line that lies inside the band."
    elif emission.reference_bandwidth_khz or (emission.isotropic and emission.key != "eirp_dbw"):
        yield "Its spectrum is flat across the band."
    if emission.pfd_mask or emission.eirp_mask:
        yield "Every satellite emits right up to the mask, which is interpolated linearly in dB."
    if carrier:
        yield "The power in the band is the carrier's emission mask, integrated over the band."
    if carrier and not (carrier.mask_dbsd or carrier.mask_dbc):
        yield "That mask is at the regulatory limits, which are far above real spectra."
    if emission.duty_cycle != 1:
        yield f"The duty cycle of {emission.duty_cycle:g} scales the mean power."
    if emission.active_share is not None:
        yield "Whether a satellite emits is drawn anew for each trial."
    if emission.spread_db:
        yield f"The emission scatters normally by {emission.spread_db:g} dB, anew for each satellite and trial."


def _of_beams(system: System) -> Iterator[str]:
    beams, avoidance = system.emission.beams, system.avoidance
    if beams and beams.serves_cells:
        chosen = "a random" if beams.selection == "random" else "the highest"
        yield (
            f"Beams serve fixed Earth cells. At the start of each dwell, each Earth cell in use takes {chosen} "
            "satellite that has a free beam, and the beam stays there for the dwell."
        )
    elif beams:
        yield "Beams rest on points on the ground that are drawn uniformly in area, whatever the traffic is."
    elif system.emission.antenna:
        yield "The transmit antenna points at nadir."
    if beams and beams.exclusion_radius_km:
        yield "The exclusion zone keeps out only the centres of beams. Their side lobes still reach the station."
    if avoidance and avoidance.inner_deg:
        yield f"A satellite is completely silent within {avoidance.inner_deg:g}° of the pointing."
    if avoidance and avoidance.outer_deg:
        action = "switches off its beams near" if beams and beams.serves_cells else "moves its beams away from"
        yield f"Within {avoidance.outer_deg:g}° of the pointing, a satellite {action} the station at once."
    if avoidance and beams and beams.serves_cells:
        yield "No other satellite takes over the Earth cells of one that is silenced."
