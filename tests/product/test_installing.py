"""The package works away from the checkout, where it cannot write, and on a processor without vector units."""

import ast
import importlib
import json
import os
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import epfd
import other_processors
from epfd.operating_system import WINDOWS

ROOT = Path(__file__).parents[2]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def from_wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def from_git(_):
    if not (ROOT / ".git").exists() or not shutil.which("git"):
        pytest.skip("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


def bound_by_permissions():
    """What to put before a command so that root, too, cannot write to a read-only folder."""
    dropping = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    possible = shutil.which("setpriv") and subprocess.run([*dropping, "true"], capture_output=True).returncode == 0
    return dropping if possible and os.geteuid() == 0 else []


VALIDATE_ALL = """
from epfd.cli.app import app
from epfd.scenario import bundled
for name in bundled.files("scenarios"):
    app(["validate", name], standalone_mode=False)
"""


@pytest.mark.parametrize(("source", "has_cache"), [(from_wheel, False), (from_git, True)])
def test_a_read_only_install_validates_all_and_runs_the_quickstart(source, has_cache, tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source(tmp_path)], check=True)
    installed = [site, *site.rglob("*")]
    work.mkdir()
    command = ["-m", "epfd"] if WINDOWS else [site / "bin" / "epfd"]
    environment = os.environ | {"PYTHONPATH": str(site)}
    environment["PYTHONDONTWRITEBYTECODE"] = "1"  # Windows has no read-only folders
    if not has_cache:
        environment["NUMBA_CACHE_DIR"] = str(site / "epfd" / "py.typed" / "no")
        environment["NUMBA_OPT"] = "0"  # it compiles sooner

    def python(*words):
        words = [*bound_by_permissions(), sys.executable, *words]
        done = subprocess.run(words, cwd=work, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done

    for path in installed:
        path.chmod(0o555)
    try:
        assert python("-c", "import epfd; print(epfd.__file__)").stdout.startswith(str(site))
        validated = python("-c", VALIDATE_ALL).stdout
        run = python(*command, "run", "quickstart", "--set=simulation.trials=3", "--workers=1", "--json")
        python(*command, "report", "quickstart.h5", "-o", "report.html")
    finally:
        for path in installed:
            path.chmod(0o755)
    assert validated.count("\nStation ") == len(list((ROOT / "scenarios").glob("*.toml")))
    assert has_cache or "compiling" in run.stderr.lower()
    assert json.loads(run.stdout)["systems"]["starlink"]["satellites"] == 4408
    assert "Starlink at Effelsberg" in (work / "report.html").read_text(encoding="utf-8")
    assert (site / "epfd" / "bundled" / "scenarios" / "baselines" / "quickstart.h5").exists()
    assert {site, *site.rglob("*")} == set(installed)


def test_the_kernel_is_as_accurate_for_a_generic_processor(tmp_path):
    """benchmarks/validations/accuracy.py does the same for plain AVX2."""
    other_processors.assert_accurate("generic", tmp_path)


@pytest.mark.parametrize(
    ("python", "needs"),
    [
        (((3, 11), "linux", "x86_64", 64), None),
        (((3, 14), "darwin", "arm64", 64), None),
        (((3, 13), "darwin", "x86_64", 64), None),
        (((3, 14), "darwin", "x86_64", 64), "3.11 to 3.13 on an Intel Mac"),
        (((3, 9), "darwin", "arm64", 64), "3.11 to 3.14, and this is a 64-bit Python 3.9"),
        (((3, 15), "linux", "x86_64", 64), "3.11 to 3.14, and this is a 64-bit Python 3.15"),
        (((3, 12), "win32", "AMD64", 32), "this is a 32-bit"),
    ],
)
def test_tasks_names_the_pythons_that_have_wheels(python, needs):
    reason = runpy.run_path(str(ROOT / "tasks.py"))["unsupported"](*python)
    assert needs in reason if needs else reason is None


def test_tasks_the_package_and_the_workflow_agree_on_the_pythons():
    tasks = runpy.run_path(str(ROOT / "tasks.py"))
    oldest, newest = tasks["OLDEST"][1], tasks["NEWEST"][1]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["requires-python"] == f">=3.{oldest},<3.{newest + 1}"
    assert f'python: ["3.{oldest}", "3.{newest}"]' in (ROOT / ".github/workflows/tests.yml").read_text(encoding="utf-8")


def test_editors_see_every_public_name():
    tree = ast.parse((ROOT / "engine/epfd/__init__.py").read_text(encoding="utf-8"))
    homes = {
        name.name: node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom) for name in node.names
    }
    for name in epfd.__all__:
        assert getattr(importlib.import_module(homes[name]), name) is getattr(epfd, name)
    assert set(epfd._HOMES) <= set(epfd.__all__)


def test_help_loads_no_numerical_library():
    script = "import sys, epfd.cli.app; print(*{'numpy', 'numba', 'h5py', 'pydantic', 'matplotlib'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
