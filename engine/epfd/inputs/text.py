"""Any input file as plain text, however it was compressed, encoded or copied."""

import bz2
import codecs
import gzip
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path

from epfd.errors import InputError

MAX_BYTES = 10**9
_CHUNK_BYTES = 1 << 22

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel or Word document; save it as CSV or plain text",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip or bz2",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip or bz2",
    b"\x1f\x8b": "compressed twice; unpack it once",
    b"\x89HDF": "an HDF5 file, such as a result; a text file is needed here",
    b"%PDF-": "a PDF document; a text file is needed here",
    b"{\\rtf": "rich text (RTF); save it as plain text",
}
_BZ2_START = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w-]+)""")
# By the surrogate that stands for a byte that is not UTF-8. As in Windows, the five undefined bytes keep their value.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}
# Western words have an accent here and there; Cyrillic, Greek or Chinese ones are all such bytes. Comments may be.
_OTHER_SCRIPT = re.compile(r"^[^#\n]*?([^\0-\x7f\xa0])(?!\1\1)[^\0-\x7f\xa0]{3}", re.M)
_PLAIN_FORMS = {
    "\r\n": "\n",
    "\r": "\n",
    "\u00a0": " ",  # three kinds of non-breaking space
    "\u2007": " ",
    "\u202f": " ",
    "\u200b": "",  # zero-width space
    "\ufeff": "",  # the byte-order mark; files joined with cat have one in the middle
}


def read_text(path: Path) -> str:
    """The text of a file, with "\\n" line ends and plain spaces. Compression and encoding are told from the content."""
    data = _read_bytes(path)
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{path}: this file is {kind}")
    text = _decode(data, path)
    for typed, plain in _PLAIN_FORMS.items():
        text = text.replace(typed, plain)
    if (position := text.find("\0")) >= 0:
        problem = "binary data, not text; the file is damaged or of another kind. Save it again as UTF-8 text"
        raise line_error(path, line_at(text, position), problem)
    return text.removesuffix("\x1a")  # the end mark that the Windows copy command appends


def filled_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is neither blank nor a # comment, stripped, after its number. Splits a piece at a time."""
    start, number = 0, 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK_BYTES)
        end = len(text) if end < 0 else end
        for line in map(str.strip, text[start:end].split("\n")):
            number += 1
            if line and line[0] != "#":
                yield number, line
        start = end + 1


def line_error(source: Path | str, line: int, message: str) -> InputError:
    """The error for one line of a file, counted from 1."""
    return InputError(f"{source}, line {line}: {message}")


def line_at(text: str, position: int) -> int:
    """The line, counted from 1, that contains a character of the text."""
    return text.count("\n", 0, position) + 1


def quote(value: object) -> str:
    """A user's text or other value, short and printable enough for a message."""
    return repr(_shortened(value)) if isinstance(value, str) else _shortened(repr(value))


def _shortened(text: str) -> str:
    return text if len(text) <= 80 else text[:77] + "..."


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            start = file.peek(10)
            if start.startswith(b"\x1f\x8b"):
                return _unpack(gzip.GzipFile(fileobj=file), path)
            if _BZ2_START.match(start):
                return _unpack(bz2.BZ2File(file), path)
            _check_size(path.stat().st_size, path)
            return _read_within_limit(file, path)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f"{path}: no such file; check the name and the folder") from None
    except (OSError, ValueError) as error:
        reason = (
            "it is a folder; name a file" if isinstance(error, IsADirectoryError) else getattr(error, "strerror", error)
        )
        raise InputError(f"{path}: cannot be read: {reason}") from None


def _unpack(stream: BufferedIOBase, path: Path) -> bytes:
    try:
        with stream:
            return _read_within_limit(stream, path)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the compressed file is cut short or damaged ({error}); download it again") from None


def _read_within_limit(stream: BufferedIOBase, path: Path) -> bytes:
    chunks = []
    size = 0
    while chunk := stream.read(_CHUNK_BYTES):
        size += len(chunk)
        _check_size(size, path)
        chunks.append(chunk)
    return b"".join(chunks)


def _check_size(size: int, path: Path) -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{path}: over the limit of {MAX_BYTES / 1e9:g} GB unpacked for an input file; use a part of it"
        )


def _decode(data: bytes, path: Path) -> str:
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide)
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(wide, "replace").count("\n") + 1
            problem = f"the file begins as {wide.upper()} text but is cut or damaged here; save it again as UTF-8"
            raise line_error(path, line, problem) from None
    data = data.removeprefix(codecs.BOM_UTF8)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if declared := _DECLARED_ENCODING.match(data):
        with suppress(LookupError, UnicodeError):
            return data.decode(declared[1].decode())
    return _decode_western(data, path)


def _decode_western(data: bytes, path: Path) -> str:
    """Windows-1252 for the bytes that are not UTF-8: a file that two programs have edited can contain both."""
    text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252)
    if match := _OTHER_SCRIPT.search(text):
        problem = "this text is neither UTF-8 nor Western European, and its code page cannot be told; save it as UTF-8"
        raise line_error(path, line_at(text, match.end()), problem)
    return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 by its mark, or UTF-16 by the zero in every second byte of mostly Latin text."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"
