"""A result with Earth cells, an atmosphere and short-term statistics, as 0.2.0 wrote it, opens whole."""

from pathlib import Path

import numpy as np
import pytest

import epfd
from small_runs import contents

FIXTURES = Path(__file__).parents[1] / "fixtures" / "version-1-additions"


def test_the_result_opens_whole():
    result, stored = epfd.open_result(FIXTURES / "result.h5"), contents(FIXTURES / "result.h5")
    summary = result.summary()
    np.testing.assert_array_equal(result.epfd_0dbi(), stored["epfd_0dbi"])
    levels, percent = stored["short_term/epfd_dbw_m2"][:, 0], stored["short_term/time_above_percent"][:, 0]
    assert summary["short_term"]["peak_epfd_dbw_m2"] == pytest.approx(levels.max())
    middle = float(np.median(levels))
    expected = np.mean([np.interp(middle, own[::-1], time[::-1]) for own, time in zip(levels, percent, strict=True)])
    assert result.time_above([middle]).item() == pytest.approx(expected)
    beams, satellites = (stored[f"systems/leo/service/{name}"].sum() for name in ("beams", "satellites"))
    assert summary["systems"]["leo"]["service"]["mean_beams"] == pytest.approx(beams / satellites)


def test_the_baseline_agrees_with_its_result_and_with_a_new_run():
    assert epfd.check(FIXTURES / "baseline.h5", FIXTURES / "result.h5")
    assert epfd.check(FIXTURES / "baseline.h5", workers=1)
