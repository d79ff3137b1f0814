"""From a system's ``emission.beams`` table to the model of its beams."""

from epfd.antennas.base import Pattern
from epfd.emission.beams import BeamPlan, Beams
from epfd.emission.model import Model
from epfd.scenario.schema import Scenario
from epfd.scenario.tables.systems import System


def build_beams(scenario: Scenario, system: System, pattern: Pattern) -> Model:
    """The beams of a system that has them, each with this transmit pattern."""
    beams, plain = system.emission.beams, scenario.simulation.method == "direct"
    assert beams is not None
    radii_km = [beams.exclusion_radius_km]
    if (cones := system.avoidance) and (cones.outer_deg or 0) > (cones.inner_deg or 0):
        assert cones.outer_exclusion_radius_km is not None
        radii_km.append(cones.outer_exclusion_radius_km)
    plan = BeamPlan(
        count=beams.count,
        dwell_s=beams.dwell_s,
        min_elevation_deg=beams.min_elevation_deg,
        gso_avoidance_deg=beams.gso_avoidance_deg,
        exclusion_radii_m=tuple(1e3 * radius for radius in radii_km),
        constant_ground_pfd=beams.ground_pfd_dbw_m2 is not None,
    )
    return Beams(pattern, plan, plain=plain)
