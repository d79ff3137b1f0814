"""What a system delivered to its Earth cells in one trial."""

from epfd.emission.earth_cells.model import CellBeams
from epfd.emission.earth_cells.service import Service
from epfd.simulation.observation import Observation
from epfd.simulation.study import Constellation


def service_of(observation: Observation, constellation: Constellation) -> Service:
    """NaN for a system without Earth cells. It uses the assignments that the epfd has used."""
    model = constellation.source.model
    if not isinstance(model, CellBeams):
        return Service._make([float("nan")] * len(Service._fields))
    return model.service(
        observation.draws(constellation), observation.start_s, observation.study.settings.integration_s
    )
