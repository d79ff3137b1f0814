"""Where the bundled presets and scenarios are: inside an installed package, or at the root of a checkout."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

FOLDERS = {
    "scenarios": _ROOT / "scenarios",
    "stations": _ROOT / "configs" / "stations",
    "bands": _ROOT / "configs" / "bands",
    "constellations": _ROOT / "configs" / "constellations",
}


def files(kind: str) -> dict[str, Path]:
    """The files of one of the ``FOLDERS`` by name, in alphabetical order, or by frequency for bands."""

    def order(path: Path) -> tuple[int, str]:
        first = path.stem.partition("-")[0]
        return int(first) if first.isdecimal() else 0, path.stem

    return {path.stem: path for path in sorted(FOLDERS[kind].glob("*.toml"), key=order)}


def title(path: Path) -> str:
    """A bundled file's first line, which is a comment that says what it contains."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ").rstrip(".")


def stated(path: Path, label: str) -> str:
    """The text of a bundled file's comment such as "# Source: ..." or "# Date: ..."; "" if it has none."""
    match = re.search(rf"^# {label}: (.*)", path.read_text(encoding="utf-8"), re.M)
    return match[1].rstrip(".") if match else ""
