"""Before trials are added to those of another version: does this version give the same values?

A correction may change only a rare kind of trial, such as one in which a narrow beam crosses the station. The stored
values cannot show which trials those are. So after a change of this package, every stored trial is computed again.
"""

import math

import numpy as np

from epfd.errors import InputError, option
from epfd.store.rows import Rows, epfd_path
from epfd.store.stored import Stored

# Each version has 99 % of its values within 0.01 dB of the truth, and all within 0.1 dB. Two may differ by the sum.
_ALL_WITHIN_DB = 0.2
_MOST_WITHIN_DB = 0.02
_SHARE_BEYOND = 0.02
_TRIALS_FOR_A_LIBRARY = 10  # a new library may draw other random numbers, and that shows in any trial


class Recheck:
    """Compares the stored trials from ``position`` on with new ones, in order. ``changed`` has the old versions."""

    def __init__(self, stored: Stored, changed: dict[str, str]) -> None:
        self._stored, self._changed = stored, changed
        self.position = 0 if "epfd-engine" in changed else max(0, stored.trials - _TRIALS_FOR_A_LIBRARY)
        self.end = stored.trials
        self._values = self._beyond = 0

    def compare(self, rows: Rows) -> None:
        """Take the next trials. Raises ``InputError`` once it is clear that the values have moved."""
        span = slice(rows.first, rows.first + len(rows))
        for system, new in zip(self._stored.header.systems, rows.epfd_dbw_m2, strict=True):
            old = self._stored.read(epfd_path(system.name), span)
            same = (old == new) | (np.isnan(old) & np.isnan(new))  # also where nothing was visible, or observed
            with np.errstate(invalid="ignore"):
                moved_db = np.where(same, 0.0, np.nan_to_num(np.abs(new - old), nan=np.inf, posinf=np.inf))
            trial, cell = np.unravel_index(moved_db.argmax(), moved_db.shape)
            if moved_db[trial, cell] > _ALL_WITHIN_DB:
                raise self._refusal(
                    f"in trial {rows.first + trial}, sky cell {cell}, systems.{system.name} gave "
                    f"{_shown(old[trial, cell])} and now gives {_shown(new[trial, cell])}"
                )
            self._values += int(np.isfinite(old).sum())
            self._beyond += int((moved_db > _MOST_WITHIN_DB).sum())
        self.position = span.stop
        allowed = _SHARE_BEYOND * self._values
        if self.position == self.end and self._beyond > allowed + 3 * math.sqrt(allowed) + 1:  # allowing for chance
            raise self._refusal(f"{self._beyond} of {self._values} values differ by more than {_MOST_WITHIN_DB} dB")

    def _refusal(self, evidence: str) -> InputError:
        versions = ", ".join(f"{name} {number}" for name, number in self._changed.items())
        reason = "been corrected" if "epfd-engine" in self._changed else "moved"
        return InputError(
            f"{self._stored.path}: cannot be resumed. Its trials were computed with {versions}, and their values have "
            f"{reason} since that version: {evidence}. Old and new trials must not be mixed, so the file is left as it "
            f"is. Start again with {option('force')}, or choose another output"
        )


def _shown(level_dbw_m2: float) -> str:
    if math.isnan(level_dbw_m2):
        return "no observation"
    return f"{level_dbw_m2:.2f} dB(W/m²)" if math.isfinite(level_dbw_m2) else "no signal"
