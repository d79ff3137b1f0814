"""Set up and run, with nothing but Python 3.11 and pip: python3 tasks.py quickstart | test | lint [ARGUMENT]...

Each task first installs what it needs into .venv, beside this file. Further arguments go to epfd run, or to pytest.
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")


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
    if not done.exists():
        print("Installing into .venv ...", file=sys.stderr, flush=True)
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        target = f".[{extra}]" if extra else "."
        call("python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
        done.touch()


def quickstart(*arguments: str) -> None:
    """Starlink at Effelsberg, into quickstart.h5. A result that is there already is kept, and shown."""
    install()
    call("epfd", "run", "quickstart", *([] if "--force" in arguments else ["--resume"]), *arguments, folder=None)


def test(*arguments: str) -> None:
    """The test suite, on all cores."""
    install("test")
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
    if sys.version_info < (3, 11):  # noqa: UP036 - this script runs before anything checks the version
        sys.exit(f"epfd-engine needs Python 3.11 or later, and this is {sys.version.split()[0]}")
    if len(sys.argv) < 2 or sys.argv[1] not in tasks:
        sys.exit(__doc__)
    tasks[sys.argv[1]](*sys.argv[2:])
