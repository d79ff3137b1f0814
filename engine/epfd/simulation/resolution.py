"""How finely a trial must place things in time and space, and the moments at which beams jump."""

import numpy as np

from epfd.arrays import Ints
from epfd.emission.draws import Draws
from epfd.orbits.passes import LONGEST_STRETCH_S, Stretches
from epfd.simulation.observation import Observation
from epfd.simulation.study import Constellation, Study

MANY_POINTINGS = 200  # with fewer, the mesh method is slower than the tree
_MANY_SATELLITES = 400
_USUAL_DEG = 3.0  # along this much track, a quartic has the direction to about 3e-8 rad. That serves beams down to ...
_FINEST_BEAM_DEG = 0.01  # ... this width: a 100 m dish at 18 GHz. The error goes as the fifth power of the length
_FOR_MESH_DEG, _FOR_TREE_DEG = 4.0, 2.25  # with many pointings, these lengths are the quickest
_LONGEST_STEPPED_S = 64.0  # for a slow satellite and steps of 1 s, this length is the quickest
_USUAL_SHORTEST_S = 1e-3
# A low satellite moves about 1° in a second. So these are shares of the time in which it crosses a feature.
_SHORTEST_S_PER_TRANSMIT_DEG = 1 / 500
_SHORTEST_S_PER_RECEIVE_DEG = 1 / 30
# A position error of this much for each radian of beamwidth is 0.003 dB on the beam's edge, at a range of 550 km.
_TOLERANCE_M_PER_RAD = 60.0
_LOOSEST_TOLERANCE_M = 0.3
_TIGHTEST_TOLERANCE_M = 1e-3  # for the features of masks and tables; much less would meet the orbits' rounding errors
_INSET_S = 1e-6  # keeps a stretch's end nodes on its own side of a change of beams


def receive_detail_deg(study: Study) -> float:
    """The width of the station's beam, or of a narrower peak or notch elsewhere in its pattern."""
    return min(study.pattern.beamwidth_deg, study.pattern.detail.narrowest_deg)


def is_crowded(study: Study, constellation: Constellation) -> bool:
    """Whether there are so many satellites and pointings that the mesh method is likely to serve."""
    return len(study.header.cells) >= MANY_POINTINGS and len(constellation.fleet) >= _MANY_SATELLITES


def longest_stretch_deg(study: Study, constellation: Constellation) -> float:
    """The longest piece of a track that one quartic may stand for."""
    quickest_deg = _USUAL_DEG
    if len(study.header.cells) >= MANY_POINTINGS:
        quickest_deg = _FOR_MESH_DEG if is_crowded(study, constellation) else _FOR_TREE_DEG
    return float(min(quickest_deg, _USUAL_DEG * (receive_detail_deg(study) / _FINEST_BEAM_DEG) ** 0.2))


def longest_stretch_s(study: Study) -> float:
    """The longest time that one quartic may stand for. With time steps, an exact sum costs more on a longer stretch."""
    return _LONGEST_STEPPED_S if study.settings.time_step_s else LONGEST_STRETCH_S


def shortest_s(observation: Observation, constellation: Constellation) -> float:
    """In continuous time a stretch is cut no shorter than this, so a jump in the pfd is placed this well."""
    study = observation.study
    transmit_s = constellation.source.model.narrowest_deg * _SHORTEST_S_PER_TRANSMIT_DEG
    wanted_s = min(_USUAL_SHORTEST_S, transmit_s, receive_detail_deg(study) * _SHORTEST_S_PER_RECEIVE_DEG)
    return max(wanted_s, finest_time_s(observation))


def finest_time_s(observation: Observation) -> float:
    """The shortest interval that a float can still divide into nodes, at the end of the integration."""
    return 32 * float(np.spacing(max(observation.start_s + observation.study.settings.integration_s, 1e6)))


def position_tolerance_m(study: Study, constellation: Constellation) -> float:
    """How far a fitted track may be from the orbit."""
    narrowest_deg = min(receive_detail_deg(study), constellation.source.model.narrowest_deg)
    for_features_m = max(_TOLERANCE_M_PER_RAD * np.radians(narrowest_deg), _TIGHTEST_TOLERANCE_M)
    for_beam_m = _TOLERANCE_M_PER_RAD * np.radians(study.pattern.beamwidth_deg)
    return float(min(for_beam_m, for_features_m, _LOOSEST_TOLERANCE_M))


def cut_at_dwells(
    stretches: Stretches, satellite: Ints, constellation: Constellation, draws: Draws, *, stepped: bool
) -> Stretches:
    """Cut wherever a satellite's beams move. ``satellite`` gives the satellite of each track."""
    model = constellation.source.model
    if not (dwell_s := model.dwell_s):
        return stretches
    phase_s, inset_s = model.dwell_phase_s(draws)[satellite[stretches.track]], 0.0 if stepped else _INSET_S
    first, last = np.floor((stretches.begin_s + phase_s) / dwell_s), np.floor((stretches.end_s + phase_s) / dwell_s)
    count = (last - first).astype(np.int64) + 1
    of = np.repeat(np.arange(len(count)), count)
    dwell = np.arange(len(of)) + (first - (np.cumsum(count) - count))[of]
    begin_s = np.maximum(dwell * dwell_s - phase_s[of] + inset_s, stretches.begin_s[of])
    end_s = np.minimum((dwell + 1) * dwell_s - phase_s[of] - inset_s, stretches.end_s[of])
    kept = end_s > begin_s
    return Stretches(stretches.track[of][kept], begin_s[kept], end_s[kept])
