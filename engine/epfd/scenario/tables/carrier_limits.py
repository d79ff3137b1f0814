"""The power or the filter that gives a carrier a wanted emission in the band.

The spurious limit does not follow the carrier's power, and a filter does not act inside the assigned band. So the
emission in the band is proportional to neither, and both are found by bisection.
"""

from collections.abc import Callable

from epfd.scenario.tables.band import Band
from epfd.scenario.tables.carrier import Carrier

_POWER_RANGE_DB = (-350.0, 350.0)
_MOST_FILTER_DB = 300.0
_HALVINGS = 45
_ROUNDING_DB = 1e-9


def largest_carrier(carrier: Carrier, key: str, band: Band, change_db: float) -> float | None:
    """The largest value of ``key``, a power or a pfd, at which the emission in the band rises by ``change_db``."""
    fits = _test(carrier, key, band, change_db)
    lowest, highest = _POWER_RANGE_DB
    return _boundary(fits, lowest, highest) if fits(lowest) and not fits(highest) else None


def least_filter_db(carrier: Carrier, band: Band, change_db: float) -> float | None:
    """The least ``filter_db`` at which the emission in the band rises by at most ``change_db``."""
    fits = _test(carrier, "filter_db", band, change_db)
    if fits(0.0):
        return 0.0
    return _boundary(fits, _MOST_FILTER_DB, 0.0) if fits(_MOST_FILTER_DB) else None


def _test(carrier: Carrier, key: str, band: Band, change_db: float) -> Callable[[float], bool]:
    most_db = carrier.in_band_dbw(band) + change_db + _ROUNDING_DB
    return lambda value: carrier.model_copy(update={key: value}).in_band_dbw(band) <= most_db


def _boundary(fits: Callable[[float], bool], good: float, bad: float) -> float:
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if fits(middle) else (good, middle)
    return good
