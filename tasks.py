"""Set up and run, with nothing but Python and pip: python3 tasks.py quickstart | test | lint [ARGUMENT]...

Each task first installs what it needs into .venv, beside this file. Further arguments go to epfd run, or to pytest.
It needs a 64-bit Python from 3.11 to 3.14, or to 3.13 on an Intel Mac.
"""

from __future__ import annotations  # so that an older Python gets as far as the message for it

import hashlib
import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
OLDEST, NEWEST, NEWEST_ON_INTEL_MAC = (3, 11), (3, 14), (3, 13)  # the Pythons for which all dependencies have wheels
NEVER_BUILT = "h5py,llvmlite,numba,numpy,scipy"  # building these from source is slow, and usually fails


def unsupported(version: tuple[int, int], system: str, machine: str, bits: int) -> str | None:
    """Why the package cannot be installed with this Python, if that is so."""
    intel_mac = (system, machine) == ("darwin", "x86_64")
    newest = NEWEST_ON_INTEL_MAC if intel_mac else NEWEST
    if OLDEST <= version <= newest and bits == 64:
        return None
    first, last, found = (f"{major}.{minor}" for major, minor in (OLDEST, newest, version))
    return (
        f"epfd-engine needs a 64-bit Python from {first} to {last}{' on an Intel Mac' if intel_mac else ''}, and this "
        f"is a {bits}-bit Python {found}. The libraries that it uses have ready-made packages (wheels) only for those "
        f"versions. Install Python {last}, and run tasks.py with it."
    )


def call(program: str, *arguments: str, folder: Path | None = ROOT) -> None:
    """Run one of the environment's programs, and end with its status if it fails."""
    with subprocess.Popen([PROGRAMS / program, *arguments], cwd=folder) as process:
        try:
            status = process.wait()
        except KeyboardInterrupt:  # the program got it too, and has its own way to stop
            status = process.wait()
    if status:
        sys.exit(status)


def install(extra: str = "") -> None:
    """Install the package, unless that has been done since pyproject.toml last changed."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()[:12]
    done = ENVIRONMENT / f"installed-{extra or 'package'}-{digest}"
    if not any(ENVIRONMENT.glob(f"installed-{extra}*-{digest}")):  # more extras than are needed will do
        print("Installing into .venv ...", file=sys.stderr, flush=True)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        target = f".[{extra}]" if extra else "."
        options = ["--quiet", "--disable-pip-version-check", f"--only-binary={NEVER_BUILT}"]
        call("python", "-m", "pip", "install", *options, "--editable", target)
        done.touch()


def quickstart(*arguments: str) -> None:
    """Starlink at Effelsberg, into quickstart.h5. A result that is there already is kept, and shown."""
    install()
    call("epfd", "run", "quickstart", *([] if "--force" in arguments else ["--resume"]), *arguments, folder=None)


def test(*arguments: str) -> None:
    """The test suite, on all cores."""
    install("test")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests themselves fill the cores
    call("pytest", "--quiet", "--numprocesses=auto", "--maxprocesses=8", "--dist=worksteal", *arguments)


def lint() -> None:
    """Style, types and layers."""
    install("test,lint")
    call("ruff", "check", ".")
    call("ruff", "format", "--check", ".")
    call("mypy")
    call("lint-imports")


if __name__ == "__main__":
    tasks = {"quickstart": quickstart, "test": test, "lint": lambda *_: lint()}
    reason = unsupported(sys.version_info[:2], sys.platform, platform.machine(), 64 if sys.maxsize >> 32 else 32)
    if reason:
        sys.exit(reason)
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        sys.exit(__doc__)
    tasks[sys.argv[1]](*sys.argv[2:])
