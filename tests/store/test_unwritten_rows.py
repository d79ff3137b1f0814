"""After a power cut, the count of trials can be ahead of the rows. Such a row must never be read as 0 dB(W/m²)."""

import h5py
import numpy as np
import pytest

import epfd
import made_up
import small_runs
from epfd.errors import InputError

SHORT_TERM = {"sky.directions": [[0, 40], [90, 60]], "short_term": {}}


def lose(path, dataset, where, *, complete):
    with h5py.File(path, "r+") as file:
        file[dataset][where] = 0
        file.attrs.modify("complete", int(complete))


@pytest.mark.parametrize(
    ("dataset", "where"), [("epfd_0dbi", np.s_[5, 1:]), ("trial", 5), ("short_term/epfd_dbw_m2", np.s_[5, 1, 100:])]
)
def test_a_killed_run_ends_before_the_gap_and_resumes_from_there(tmp_path, dataset, where):
    scenario = small_runs.scenario(tmp_path, SHORT_TERM, trials=8)
    whole, cut = (epfd.run(scenario, tmp_path / name, workers=1) for name in ("whole.h5", "cut.h5"))
    lose(cut.path, dataset, where, complete=False)
    assert epfd.open_result(cut.path).trials == 5
    small_runs.assert_identical(epfd.run(scenario, cut.path, workers=1, resume=True), whole)


def test_a_finished_result_with_a_gap_is_called_damaged(tmp_path):
    path = made_up.result(tmp_path / "a.h5", np.full((6, 2), -190)).path
    lose(path, "epfd_0dbi", 3, complete=True)
    for read in (epfd.Result.summary, epfd.Result.epfd_0dbi):
        with pytest.raises(InputError, match=r"damaged.*never written"):
            read(epfd.open_result(path))


def test_a_true_level_of_0_db_is_kept(tmp_path):
    assert made_up.result(tmp_path / "a.h5", [[0, -190], [0, 0]]).epfd_0dbi().tolist() == [[0, -190], [0, 0]]
