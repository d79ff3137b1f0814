"""Writing figures and pages without harming what is there.

Each file carries a digest of itself in a comment. So one that was written here, and not edited since, can be told from
a user's own.
"""

import hashlib
import io
import os
import re
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from epfd.errors import InputError, RunError, option
from epfd.operating_system import replace_file

FIGURE_ENDINGS = (".png", ".pdf", ".svg")
PAGE_ENDINGS = (".html", ".htm")

_LABEL = b"epfd-engine sha256 "
_LARGEST_BYTES = 1 << 29
_BEFORE = {".png": b"\0\0\0\0IEND", ".pdf": b"startxref", ".svg": b"</svg>"}  # where the comment goes
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


def check_output(path: Path, endings: tuple[str, ...], inputs: Iterable[Path], *, force: bool) -> None:
    """Refuse a wrong ending, an input, and without ``force`` any file but an earlier, unedited output."""
    try:
        if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
            raise InputError(f"{path}: is the input; choose another name for the output")
        if path.suffix.lower() not in endings:
            raise InputError(f"{path}: the name must end in {', '.join(endings[:-1])} or {endings[-1]}")
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}; create it, or choose another place")
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is a folder or a device; give the name of a file")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"{path}: cannot be written: it or its folder is read-only; choose another place")
        if path.exists() and not force and not _is_ours(path):
            raise InputError(
                f"{path}: exists, and epfd did not write it or it has been edited; "
                f"choose another name, or overwrite it with {option('force')}"
            )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}; choose another place") from None


def write_output(path: Path, content: bytes) -> None:
    """Replace the file whole or not at all. Call ``check_output`` first."""
    ending, target = path.suffix.lower(), path.resolve()
    head, anchor, tail = content.rpartition(_BEFORE.get(ending, b"</html>"))
    draft = target.with_name(f".epfd-{os.getpid()}-{id(content):x}.part")
    try:
        draft.write_bytes(head + _comment(_digest(content), ending) + anchor + tail)
        replace_file(draft, target)
    except OSError as error:
        raise RunError(f"{path}: writing failed: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write_figure(figure: Figure, path: Path, dpi: int = 200) -> None:
    """In the format that the file's ending names."""
    kind, image = path.suffix.lower().removeprefix("."), io.BytesIO()
    with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "epfd"}):  # TrueType for journals; the same bytes every time
        figure.savefig(image, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    write_output(path, image.getvalue())


def _is_ours(path: Path) -> bool:
    if path.stat().st_size > _LARGEST_BYTES:
        return False
    content = path.read_bytes()
    return any(
        _digest(content.replace(_comment(digest, path.suffix.lower()), b"")) == digest
        for digest in re.findall(_LABEL + rb"([0-9a-f]{64})", content)[-1:]
    )


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()


def _comment(digest: bytes, ending: str) -> bytes:
    if ending == ".png":
        chunk = b"tEXtComment\0" + _LABEL + digest
        return (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4)
    return (b"%% %s\n" if ending == ".pdf" else b"<!-- %s -->\n") % (_LABEL + digest)
