"""The cache of compiled code may fail in any way, and the answer stays right."""

import errno
import subprocess
import sys

import numba
import pytest
from numba.core import caching

import epfd
from epfd import code_cache, operating_system
from epfd.jit import compiled, on_compiling
from small_runs import scenario

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def triple(number):
    return 3 * number


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(triple, "__module__", "epfd.kernel")
    monkeypatch.setattr(code_cache, "_folder", lambda _: tmp_path / "cache")
    return tmp_path / "cache"


def has_to_compile(number=14):
    """Call the function as a new process would, and check its answer."""
    seen = []
    with on_compiling(lambda: seen.append(True)):
        assert compiled(triple)(number) == 3 * number
    return bool(seen)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-40], lambda content: bytes(len(content))])
def test_a_damaged_file_is_a_miss_and_is_mended(folder, ending, damage):
    assert has_to_compile()
    (file,) = folder.glob(f"*.{ending}")
    file.write_bytes(damage(file.read_bytes()))
    assert has_to_compile()
    assert not has_to_compile()


def test_one_wrong_bit_in_the_code_is_a_miss(folder):
    has_to_compile()
    (file,) = folder.glob("*.nbc")
    content = bytearray(file.read_bytes())
    content[len(content) // 4] ^= 1
    file.write_bytes(content)
    assert has_to_compile()


def test_the_code_of_another_signature_is_a_miss(folder):
    assert has_to_compile(14)
    assert has_to_compile(0.5)
    for_integers, for_floats = sorted(folder.glob("*.nbc"))
    for_floats.write_bytes(for_integers.read_bytes())
    assert has_to_compile(0.5)


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_cache_is_still_read(folder, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, "cannot write")

    has_to_compile(14)
    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", refuse)
    assert [has_to_compile(14), has_to_compile(0.5), has_to_compile(0.5)] == [False, True, True]


def test_a_folder_that_cannot_be_made_is_a_miss(folder):
    folder.write_text("a file")
    assert has_to_compile()


def test_a_process_waits_for_the_one_that_is_compiling(folder, monkeypatch):
    has_to_compile()
    (index,), (lock,) = folder.glob("*.nbi"), folder.glob("*.lock")
    content = index.read_bytes()
    index.unlink()
    with lock.open("rb") as other:
        operating_system.lock(other)
        monkeypatch.setattr(code_cache.time, "sleep", lambda _: (index.write_bytes(content), other.close()))
        assert not has_to_compile()


def test_it_does_not_wait_for_ever(folder, monkeypatch):
    has_to_compile()
    monkeypatch.setattr(code_cache, "_PATIENCE_S", 0.1)
    with next(folder.glob("*.lock")).open("rb") as other:
        operating_system.lock(other)
        assert has_to_compile(0.5)


def test_a_run_from_the_cache_loads_neither_the_compiler_nor_unused_libraries(tmp_path):
    epfd.run(scenario(tmp_path), workers=1)
    heavy = {"numba.np.arraymath", "scipy.linalg", "scipy.stats", "scipy.optimize", "matplotlib", "pandas", "itur"}
    script = f"import sys, epfd; epfd.run('small.toml', workers=1).summary(); print(*{heavy} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("\n", "")
