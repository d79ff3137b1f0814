"""Thresholds of interference to radio astronomy, from ITU-R RA.769-2."""

from itertools import pairwise
from math import log10, pi, sqrt
from typing import Literal, NamedTuple

from epfd.constants import BOLTZMANN_J_K, SPEED_OF_LIGHT_M_S

Observation = Literal["continuum", "line", "vlbi"]

INTEGRATION_S = 2000.0  # that of the tables


class Row(NamedTuple):
    """One row of Table 1 or Table 2."""

    frequency_mhz: float
    bandwidth_mhz: float
    antenna_temperature_k: float
    receiver_temperature_k: float
    threshold_dbw_m2: float
    bands_mhz: tuple[tuple[float, float], ...] = ()  # the bands round a line, whose own channel is far narrower

    def applies_at(self, frequency_mhz: float) -> bool:
        """A continuum row applies within its own bandwidth, and a line row within its bands."""
        half, slack = self.bandwidth_mhz / 2, 1e-9 * frequency_mhz  # an edge belongs to its band, however it rounds
        bands = self.bands_mhz or ((self.frequency_mhz - half, self.frequency_mhz + half),)
        return any(low - slack <= frequency_mhz <= high + slack for low, high in bands)


CONTINUUM = (
    Row(13.385, 0.05, 50000, 60, -201),
    Row(25.610, 0.12, 15000, 60, -199),
    Row(73.8, 1.6, 750, 60, -196),
    Row(151.525, 2.95, 150, 60, -194),
    Row(325.3, 6.6, 40, 60, -189),
    Row(408.05, 3.9, 25, 60, -189),
    Row(611, 6.0, 20, 60, -185),
    Row(1413.5, 27, 12, 10, -180),
    Row(1665, 10, 12, 10, -181),
    Row(2695, 10, 12, 10, -177),
    Row(4995, 10, 12, 10, -171),
    Row(10650, 100, 12, 10, -160),
    Row(15375, 50, 15, 15, -156),
    Row(22355, 290, 35, 30, -146),
    Row(23800, 400, 15, 30, -147),
    Row(31550, 500, 18, 65, -141),
    Row(43000, 1000, 25, 65, -137),
    Row(89000, 8000, 12, 30, -129),
    Row(150000, 8000, 14, 30, -124),
    Row(224000, 8000, 20, 43, -119),
    Row(270000, 8000, 25, 50, -117),
)
LINE = (
    Row(327, 0.01, 40, 60, -204, ((322, 328.6),)),
    Row(1420, 0.02, 12, 10, -196, ((1400, 1427),)),
    Row(1612, 0.02, 12, 10, -194, ((1610.6, 1613.8),)),
    Row(1665, 0.02, 12, 10, -194, ((1660, 1670),)),
    Row(4830, 0.05, 12, 10, -183, ((4800, 4990),)),
    Row(14488, 0.15, 15, 15, -169, ((14470, 14500),)),
    Row(22200, 0.25, 35, 30, -162, ((22010, 22500),)),
    Row(23700, 0.25, 35, 30, -161, ((23600, 24000),)),
    Row(43000, 0.5, 25, 65, -153, ((42500, 43500),)),
    Row(48000, 0.5, 30, 65, -152, ((47950, 48050), (48940, 49040))),  # the second is Radio Regulations No. 5.555
    Row(88600, 1, 12, 30, -148, ((86000, 92000),)),
    Row(150000, 1, 14, 30, -144, ((148500, 151500),)),
    Row(220000, 1, 20, 43, -139, ((209000, 231500),)),  # No. 5.149 up to 226 GHz, and No. 5.340 above
    Row(265000, 1, 25, 50, -137, ((252000, 275000),)),
)
TABLES: dict[Observation, tuple[Row, ...]] = {"continuum": CONTINUUM, "line": LINE, "vlbi": CONTINUUM + LINE}


def find_row(observation: Observation, frequency_mhz: float) -> Row | None:
    """The row that applies at the frequency."""
    return next((row for row in TABLES[observation] if row.applies_at(frequency_mhz)), None)


def neighbours(observation: Observation, frequency_mhz: float) -> tuple[Row, Row] | None:
    """The rows next below and next above the frequency. None beyond the ends of the table."""
    rows = LINE if observation == "line" else CONTINUUM
    return next(((a, b) for a, b in pairwise(rows) if a.frequency_mhz <= frequency_mhz <= b.frequency_mhz), None)


def interpolated_dbw_m2_hz(observation: Observation, frequency_mhz: float, integration_s: float) -> float:
    """The threshold for each hertz: linear in dB against the logarithm of the frequency, between the unrounded rows."""

    def density(row: Row) -> float:
        inputs = row.frequency_mhz, row.bandwidth_mhz, row.antenna_temperature_k + row.receiver_temperature_k
        dbw_m2 = vlbi_dbw_m2(*inputs) if observation == "vlbi" else radiometer_dbw_m2(*inputs, integration_s)
        return dbw_m2 - 10 * log10(row.bandwidth_mhz * 1e6)

    rows = neighbours(observation, frequency_mhz)
    assert rows is not None
    below, above = rows
    part = log10(frequency_mhz / below.frequency_mhz) / log10(above.frequency_mhz / below.frequency_mhz)
    return density(below) + part * (density(above) - density(below))


def tabulated_dbw_m2(row: Row, bandwidth_mhz: float, integration_s: float) -> float:
    """The row's threshold, moved by 5 log(B/t) to another bandwidth and time."""
    return row.threshold_dbw_m2 + 5 * log10(bandwidth_mhz / row.bandwidth_mhz * INTEGRATION_S / integration_s)


def radiometer_dbw_m2(frequency_mhz: float, bandwidth_mhz: float, temperature_k: float, integration_s: float) -> float:
    """A tenth of the noise fluctuation, 0.1 k T sqrt(B/t), over the area of a 0 dBi antenna."""
    return _pfd_dbw_m2(0.1 * BOLTZMANN_J_K * temperature_k * sqrt(bandwidth_mhz * 1e6 / integration_s), frequency_mhz)


def vlbi_dbw_m2(frequency_mhz: float, bandwidth_mhz: float, temperature_k: float) -> float:
    """A hundredth of the noise power, 0.01 k T B, over the area of a 0 dBi antenna."""
    return _pfd_dbw_m2(0.01 * BOLTZMANN_J_K * temperature_k * bandwidth_mhz * 1e6, frequency_mhz)


def _pfd_dbw_m2(power_w: float, frequency_mhz: float) -> float:
    return 10 * log10(power_w * 4 * pi * (frequency_mhz * 1e6 / SPEED_OF_LIGHT_M_S) ** 2)
