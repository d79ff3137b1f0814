"""What the simulation hands to the store: one header for a run, and one record for each trial."""

from dataclasses import dataclass

from epfd.arrays import Floats
from epfd.orbits.elements import Elements
from epfd.scenario.schema import Scenario
from epfd.sky.cells import Cells

CURVE_POINTS = 512  # in the distribution in time of one trial and one direction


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
    threshold_dbw_m2: float  # at 0 dBi; +inf if the band has no threshold
    warnings: tuple[str, ...]  # all those that do not depend on the trials

    @property
    def has_short_term(self) -> bool:
        """Whether each trial records how long the epfd stays above each level."""
        return self.scenario.short_term is not None

    def has_service(self, system: str) -> bool:
        """Whether this system's beams serve Earth cells, so that each trial records its ``Service``."""
        beams = self.scenario.systems[system].emission.beams
        return beams is not None and beams.serves_cells


@dataclass(frozen=True, eq=False)
class Trial:
    """One start time, and one pointing in every sky cell.

    ``short_term[0]`` contains levels of the epfd of all systems together, in dB(W/m²), which fall from the peak.
    ``short_term[1]`` is the per cent of the integration in which the epfd is above each. Between two points the per
    cent is linear in dB. The levels are -inf if no power arrived, and both are NaN if the pointing was not observable.
    """

    index: int
    start_s: float  # after ``simulation.start``
    longitude_deg: Floats  # (cell): azimuth or right ascension; NaN in a sky cell of weight 0
    latitude_deg: Floats  # (cell): elevation or declination
    epfd_w_m2: Floats  # (system, cell): the mean epfd at 0 dBi; 0 if nothing was visible, NaN if not observable
    visible_s: Floats  # (system): time above the horizon, summed over the satellites
    silenced_s: Floats  # (system): the part of it spent in the inner cone, weighted mean over observable cells
    service: Floats | None = None  # (system, field of ``Service``): NaN for a system without Earth cells
    short_term: Floats | None = None  # (2, cell, ``CURVE_POINTS``)
