"""The result file: its layout, and what it survives."""

import errno
import os
import shutil
import signal
import socket
import subprocess
import sys
import tracemalloc
from contextlib import closing, contextmanager

import h5py
import numpy as np
import pytest

import made_up
from epfd import InputError, RunError, open_result, operating_system
from epfd.running.finishing import leave_partial
from epfd.sky.cells import grid
from epfd.store.layout import size_bytes
from epfd.store.lock import write_lock
from epfd.store.stored import read_stored
from epfd.store.writer import Writer

VALUES = np.random.default_rng(0).normal(-185, 3, (2, 12, 23)).astype(np.float32)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "result.h5"


@contextmanager
def files_limited_to(size):
    """Writing beyond this offset fails, as it does on a full disk."""
    resource = pytest.importorskip("resource", reason="Windows cannot limit the size of files")
    before, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        signal.signal(signal.SIGXFSZ, handler)


def test_format_version_1(path):
    made_up.result(path, VALUES, grid(3), names=("b", "a"))
    with h5py.File(path) as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("epfd-result", 1)
        assert (file.attrs["complete"], file.attrs["trials_done"], file.attrs["dut1_s"]) == (1, 12, 0.1)
        assert file.attrs["numpy_version"] == np.__version__
        np.testing.assert_array_equal(file["systems/b/epfd_0dbi"], VALUES[0])
        total = 10 * np.log10((10 ** (VALUES.astype(float) / 10)).sum(axis=0))
        np.testing.assert_allclose(file["epfd_0dbi"], total, atol=1e-5, rtol=0)
        np.testing.assert_array_equal(file["trials/azimuth_deg"], made_up.rows(VALUES).longitude_deg)
        np.testing.assert_array_equal(file["cells/elevation_high_deg"], [30] * 12 + [60] * 8 + [90] * 3)
        expected = np.percentile(file["epfd_0dbi"], file["cdf/percent"], axis=0, method="inverted_cdf").T
        np.testing.assert_array_equal(file["cdf/epfd_0dbi"], expected)
        np.testing.assert_allclose(file["cdf/data_loss_percent"], 100 * (total > -180).mean(axis=0))
        assert {50, 90, 98} <= set(file["cdf/percent"])


def test_one_system_is_a_link(path):
    made_up.result(path, VALUES[0])
    with h5py.File(path) as file:
        assert file["systems/a/epfd_0dbi"] == file["epfd_0dbi"]


@pytest.mark.parametrize("names", [("a",), ("a", "b")])
def test_xarray_sees_named_dimensions_and_units(path, names):
    xarray, cells = pytest.importorskip("xarray"), grid(3, "equatorial")
    made_up.result(path, np.tile(VALUES[: len(names)], 2), cells, names, {"sky.frame": "equatorial"})
    with xarray.open_datatree(path, engine="h5netcdf") as tree:
        assert tree["epfd_0dbi"].dims == tree["systems/a/epfd_0dbi"].dims == tree["trials/ra_deg"].dims
        assert tree["epfd_0dbi"].sizes == {"trial": 12, "cell": 46}
        assert tree["cdf/epfd_0dbi"].dims == ("cell", "percent")
        assert tree["cdf/epfd_0dbi"].sel(percent=100, cell=3) == tree["epfd_0dbi"].sel(cell=3).max()
        assert tree["cells/dec_low_deg"].attrs["units"] == "degree"
        assert tree["systems/a/elements/name"].load().dims == ("satellite",)


def test_the_header_comes_back(path):
    written = made_up.header(grid(3, min_elevation_deg=10), ("z", "é x"))
    made_up.result(path, VALUES, written.cells, ("z", "é x"))
    found = read_stored(path).header
    assert found.scenario.to_json() == written.scenario.to_json()
    assert [(each.name, each.dropped, each.period_s) for each in found.systems] == [("z", 1, 5740), ("é x", 1, 5740)]
    assert found.warnings == ("a warning",)
    np.testing.assert_equal(vars(found.systems[1].elements), vars(written.systems[1].elements))
    np.testing.assert_equal(vars(found.cells), vars(written.cells))
    assert path.stat().st_size <= size_bytes(written, 12)


def test_the_file_is_sound_after_every_write(path, monkeypatch):
    """Stop the clock after each write while a finished run is extended, interrupted and trimmed."""
    made_up.result(path, VALUES[0, :3])
    seen, put = [], Writer._put

    def put_and_look(*arguments):
        put(*arguments)
        result = open_result(path)
        np.testing.assert_array_equal(result.epfd_0dbi(), VALUES[0, : result.trials])
        assert not np.isnan(result.cell_cdf().level_dbw_m2).any()
        seen.append(result.trials)

    monkeypatch.setattr(Writer, "_put", put_and_look)
    with closing(Writer(path, made_up.header(23), 100)) as writer:
        writer.take_over(read_stored(path).rows())
        for first in (3, 6, 9):
            writer.append(made_up.rows(VALUES[0, first : first + 3], first))
            writer.stored()
        leave_partial(writer)
    assert seen == sorted(seen)
    assert set(seen) == {3, 6, 9, 12}
    with h5py.File(path) as file:
        assert (len(file["epfd_0dbi"]), len(file["trials/start_s"]), file.attrs["complete"]) == (12, 12, 0)
    assert list(path.parent.iterdir()) == [path]


def test_an_interrupted_copy_does_not_replace_the_longer_result(path):
    made_up.result(path, VALUES[0])

    def interrupted():
        yield made_up.rows(VALUES[0, :2])
        raise KeyboardInterrupt

    with closing(Writer(path, made_up.header(23), 100)) as writer:
        with pytest.raises(KeyboardInterrupt):
            writer.take_over(interrupted())
        leave_partial(writer)
    assert open_result(path).trials == 12


def test_a_full_disk_harms_nothing(path):
    with closing(Writer(path, made_up.header(23), 100)) as writer:
        writer.append(made_up.rows(VALUES[0, :5]))
        writer.stored()
        with files_limited_to(4096):
            with pytest.raises(RunError, match=r"result\.h5: writing failed.*Make room.*resume=True"):
                writer.append(made_up.rows(VALUES[0, 5:], 5))
            leave_partial(writer)
    np.testing.assert_array_equal(open_result(path).epfd_0dbi(), VALUES[0, :5])
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize("size", [0, 1000, 20_000, 60_000])
def test_a_disk_that_fills_during_the_layout_keeps_the_old_result(path, size):
    made_up.result(path, VALUES[0])
    before, header = path.read_bytes(), made_up.header(23)
    with files_limited_to(size), pytest.raises(RunError, match="writing failed"):
        Writer(path, header, 1000)
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_memory_does_not_grow_with_trials(path):
    block = np.full((10, 500), -185.0)
    with closing(Writer(path, made_up.header(500), 2000)) as writer:
        tracemalloc.start()
        for first in range(0, 2000, 10):
            writer.append(made_up.rows(block, first))
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert peak < 1e6  # the trials are 20 MB


def test_a_second_writer_is_refused(path):
    with write_lock(path), pytest.raises(InputError, match="another run is writing"), write_lock(path):
        pass
    assert not list(path.parent.iterdir())


@pytest.fixture
def no_locks(monkeypatch):
    def refuse(_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(operating_system, "lock", refuse)


def test_without_locks_the_owner_is_known_by_name(path, no_locks):
    with write_lock(path), pytest.raises(InputError, match=r"delete .*\.result\.h5\.lock"), write_lock(path):
        pass


@pytest.mark.skipif(operating_system.WINDOWS, reason="Windows always has locks")
def test_without_locks_an_owner_that_has_ended_does_not_count(path, no_locks):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        lock = path.with_name(".result.h5.lock")
        lock.write_text(f"{socket.gethostname()} {ended.pid}")
    with write_lock(path):
        assert lock.read_text().endswith(f" {os.getpid()}")


def test_reading_takes_no_lock(path):
    made_up.result(path, VALUES[0])
    with path.open("rb") as held:
        operating_system.lock(held)
        assert open_result(path).summary()["trials"] == 12


@pytest.mark.parametrize(
    ("attributes", "message"),
    [({"format_version": 2}, "format version 2.*newer"), ({"format": "other"}, "its format is 'other'")],
)
def test_newer_and_foreign_files_are_refused_by_name(path, attributes, message):
    made_up.result(path, VALUES[0])
    with h5py.File(path, "r+") as file:
        file.attrs.update(attributes)
    with pytest.raises(InputError, match=rf"result\.h5: .*{message}"):
        open_result(path)


def test_files_that_are_no_results_are_refused(path):
    with pytest.raises(InputError, match="cannot be read"):
        open_result(path)
    path.write_text("name = 1")
    with pytest.raises(InputError, match="not an epfd result"):
        open_result(path)
    made_up.result(path, VALUES[0])
    os.truncate(path, path.stat().st_size // 2)
    with pytest.raises(InputError, match="damaged or cut short"):
        open_result(path)


def test_a_replaced_file_is_not_read_as_the_old_one(path):
    old = made_up.result(path, VALUES[0])
    shutil.move(made_up.result(path.with_name("other.h5"), VALUES[1]).path, path)
    with pytest.raises(InputError, match="another run has replaced"):
        old.epfd_0dbi()
