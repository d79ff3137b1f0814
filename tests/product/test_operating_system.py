"""What differs between platforms. Where a test cannot have the platform, it stands in for the system's answer."""

import errno
import os
from pathlib import Path

import h5py
import pytest

import epfd
from epfd import operating_system
from small_runs import scenario


@pytest.fixture
def refusals(monkeypatch):
    """Renaming fails as on Windows, once for each item of this list."""
    left, rename = [], Path.replace

    def replace(draft, path):
        if left and left.pop():
            raise PermissionError(errno.EACCES, "Access is denied")
        return rename(draft, path)

    monkeypatch.setattr(operating_system, "WINDOWS", True)
    monkeypatch.setattr(Path, "replace", replace)
    return left


def test_a_rename_waits_for_a_reader(tmp_path, refusals, monkeypatch):
    monkeypatch.setattr(operating_system, "RENAME_PATIENCE_S", 600)
    refusals += [True, True]
    assert epfd.run(scenario(tmp_path), tmp_path / "result.h5", workers=1).complete
    assert not refusals


def test_a_result_that_is_open_elsewhere_is_named_and_kept(tmp_path, request, monkeypatch):
    path = epfd.run(scenario(tmp_path), tmp_path / "result.h5", workers=1).path
    before = path.read_bytes()
    monkeypatch.setattr(operating_system, "RENAME_PATIENCE_S", 0.1)
    if not operating_system.WINDOWS:
        request.getfixturevalue("refusals").extend([True] * 1000)
    with h5py.File(path), pytest.raises(epfd.RunError, match=r"open in another program.*close result\.h5") as caught:
        epfd.run(scenario(tmp_path, seed=1), path, workers=1, force=True)
    assert "room" not in str(caught.value)
    assert path.read_bytes() == before
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(("works", "expected"), [(True, [51]), (False, [51, "fsync"])])
def test_macos_gets_a_full_flush(tmp_path, monkeypatch, works, expected):
    fcntl, calls = pytest.importorskip("fcntl"), []

    def control(_, command):
        calls.append(command)
        if not works:
            raise OSError(errno.ENOTSUP, "a network drive")

    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", control)
    monkeypatch.setattr(os, "fsync", lambda _: calls.append("fsync"))
    with (tmp_path / "file").open("wb") as file:
        operating_system.flush_to_disk(file)
    assert calls == expected


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "1600000 100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "50000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 1),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(operating_system, "_CONTROL_GROUP", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    assert operating_system.usable_cores() == cores
