import bz2
import codecs
import gzip
import tomllib

import pytest

from epfd.errors import InputError
from epfd.inputs import text
from epfd.inputs.text import MAX_BYTES, filled_lines, read_text

SCENARIO = 'name = "Zürich – 5 €"\n[station]\nlatitude_deg = 47.4\n'


def read(tmp_path, data):
    path = tmp_path / "input.dat"
    path.write_bytes(data)
    return read_text(path)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_way_of_saving_gives_the_same_text(tmp_path, encoding, line_end, pack):
    assert read(tmp_path, pack(SCENARIO.replace("\n", line_end).encode(encoding))) == SCENARIO


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (codecs.BOM_UTF16_BE + "a ü".encode("utf-16-be"), "a ü"),
        ("a\u00a0b\u202fc\u200b".encode(), "a b c"),
        (b"a\xa0\xa0\xa0\xa0\xa0b", "a     b"),
        ("ü ".encode() + "é".encode("cp1252"), "ü é"),
        ("a\n".encode("utf-8-sig") * 2 + b"\x1a", "a\na\n"),
        (gzip.compress(b"a\n", mtime=0) + gzip.compress(b"b\n", mtime=0), "a\nb\n"),
        (b"BZh is a name", "BZh is a name"),
        ('<?xml encoding="cp1251"?>Космос'.encode("cp1251"), '<?xml encoding="cp1251"?>Космос'),
    ],
)
def test_copied_and_joined_files(tmp_path, data, expected):
    assert read(tmp_path, data) == expected


def test_an_unknown_code_page_matters_only_outside_comments(tmp_path):
    assert tomllib.loads(read(tmp_path, "seed = 1 # Пущино\n".encode("cp1251"))) == {"seed": 1}
    with pytest.raises(InputError, match=r"line 2: .*code page.*UTF-8"):
        read(tmp_path, 'seed = 1\nname = "Пущино"\n'.encode("cp1251"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (gzip.compress(b"abc" * 99, mtime=0)[:-9], "cut short"),
        (bz2.compress(b"abc" * 99)[:-9], "cut short"),
        ("ab\ncd".encode("utf-16")[:-1], "line 2: .*UTF-16"),
        (b"one line\nand another\0", "line 2: binary"),
        (b"PK\x03\x04", "workbook"),
        (b"\x89HDF\r\n", "HDF5"),
    ],
)
def test_what_is_not_text_is_named(tmp_path, data, cause):
    with pytest.raises(InputError, match=rf"input\.dat.*{cause}"):
        read(tmp_path, data)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="cannot be read"):
        read_text(tmp_path)


def test_a_plain_file_over_the_limit_is_refused(tmp_path):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1 GB"):
        read_text(tmp_path / "large")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_the_limit_is_on_the_unpacked_size(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(text, "MAX_BYTES", 1000)
    assert len(read(tmp_path, pack(b"a" * 1000))) == 1000
    with pytest.raises(InputError, match="GB unpacked"):
        read(tmp_path, pack(b"a" * 1001))


@pytest.mark.parametrize("chunk", [1, 2, 3, 100])
def test_line_numbers_hold_across_pieces(monkeypatch, chunk):
    monkeypatch.setattr(text, "_CHUNK_BYTES", chunk)
    assert list(filled_lines("a\n\n# note\n bc \n\n\nd")) == [(1, "a"), (4, "bc"), (7, "d")]
