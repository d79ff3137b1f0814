"""What the simulation hands to the store: one header for a run, and one record for each trial."""

from dataclasses import dataclass

from epfd.arrays import Floats
from epfd.orbits.elements import Elements
from epfd.scenario.schema import Scenario
from epfd.sky.cells import Cells


@dataclass(frozen=True, eq=False)
class SystemHeader:
    """What is known of one system before the first trial."""

    name: str
    elements: Elements  # every satellite that passed the name filters, from a file, shells or single orbits
    dropped: int  # how many of them fail somewhere in the window
    period_s: float  # the median orbital period


@dataclass(frozen=True, eq=False)
class Header:
    """What is known of a run before the first trial."""

    scenario: Scenario
    cells: Cells
    systems: tuple[SystemHeader, ...]  # in the scenario's order
    gmax_dbi: float
    threshold_dbw_m2: float  # at 0 dBi
    warnings: tuple[str, ...]  # all those that do not depend on the trials


@dataclass(frozen=True, eq=False)
class Trial:
    """One start time, and one pointing in every cell."""

    index: int
    start_s: float  # after ``simulation.start``
    longitude_deg: Floats  # (cell): azimuth or right ascension; NaN in a cell of weight 0
    latitude_deg: Floats  # (cell): elevation or declination
    epfd_w_m2: Floats  # (system, cell): mean of equation (2); 0 if nothing was visible, NaN if not observable
    visible_s: Floats  # (system): time above the horizon, summed over the satellites
    silenced_s: Floats  # (system): the part of it spent in the inner cone, weighted mean over observable cells
