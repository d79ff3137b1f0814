"""The package works away from the checkout, where it cannot write, and on processors without AVX-512."""

import ast
import importlib
import json
import os
import platform
import runpy
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import epfd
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


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_a_read_only_install_runs_the_quickstart_and_its_report(source, tmp_path):
    site, work = tmp_path / "site", tmp_path / "work"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source(tmp_path)], check=True)
    installed = [site, *site.rglob("*")]
    work.mkdir()
    command = ["-m", "epfd"] if WINDOWS else [site / "bin" / "epfd"]
    environment = os.environ | {"PYTHONPATH": str(site), "XDG_CACHE_HOME": str(site / "epfd" / "py.typed" / "no")}
    environment["PYTHONDONTWRITEBYTECODE"] = "1"  # Windows has no read-only folders
    environment.pop("NUMBA_CACHE_DIR", None)

    def python(*words):
        words = [*bound_by_permissions(), sys.executable, *words]
        done = subprocess.run(words, cwd=work, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done

    for path in installed:
        path.chmod(0o555)
    try:
        assert python("-c", "import epfd; print(epfd.__file__)").stdout.startswith(str(site))
        run = python(*command, "run", "quickstart", "--set=simulation.trials=3", "--workers=1", "--json")
        python(*command, "report", "quickstart.h5", "-o", "report.html")
    finally:
        for path in installed:
            path.chmod(0o755)
    assert "compiling" in run.stderr.lower()
    assert json.loads(run.stdout)["systems"]["starlink"]["satellites"] == 4408
    assert "Starlink at Effelsberg" in (work / "report.html").read_text(encoding="utf-8")
    assert (site / "epfd" / "bundled" / "scenarios" / "baselines" / "quickstart.h5").exists()
    assert {site, *site.rglob("*")} == set(installed)


ACCURACY = """
import numba, studies
assert numba.core.registry.cpu_target.target_context.codegen().magic_tuple()[1] == {cpu!r}
for step_s in (1, "continuous"):
    for frequency_mhz in (150, 43_000):
        studies.assert_fast_matches_direct({{
            "systems.a.shells": [studies.shell(planes=20, per_plane=20)],
            "band.frequency_mhz": frequency_mhz,
            "simulation.time_step_s": step_s,
            "simulation.integration_s": 400 if step_s == 1 else 2,
        }})
studies.assert_mesh_matches_direct()
"""


@pytest.mark.parametrize(("cpu", "features"), [("generic", ""), ("haswell", "+avx2,+fma,+bmi,+bmi2")])
def test_the_kernel_is_as_accurate_for_other_processors(cpu, features):
    if features and platform.machine().lower() not in ("x86_64", "amd64"):
        pytest.skip("AVX2 is for x86")
    target = {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features}
    words = [sys.executable, "-c", ACCURACY.format(cpu=cpu)]
    done = subprocess.run(
        words, cwd=ROOT / "tests" / "helpers", env=os.environ | target, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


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
