"""The manual's examples run, and its links and module names lead somewhere.

A page's blocks run in order in one empty folder: ``$`` lines of ``console`` blocks, ``python`` blocks, and ``toml``
or ``csv`` blocks that begin with ``# NAME``, which are written there. A command must end with status 0, unless its
comment says ``# status 1``. ``sh`` and ``text`` blocks are only shown.
"""

import re
import shlex
import sys
from pathlib import Path

import pytest

import element_files
from epfd.baselines.file import read_baseline
from epfd.cli.app import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^```(console|python|toml|csv)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    download = element_files.fleet(40, name="STARLINK") + element_files.fleet(5, seed=1, name="OTHER", first_number=100)
    Path("download.csv").write_text(element_files.csv_text(download))
    names = {}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        elif named := re.match(rf"# (\S+\.{language})\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")
        elif language == "console":
            for line in re.findall(r"^\$ (.*)", text, re.M):
                monkeypatch.setattr(sys, "argv", shlex.split(line, comments=True))
                with pytest.raises(SystemExit) as ended:
                    main()
                assert (sys.argv[0], ended.value.code or 0) == ("epfd", int(line.endswith("# status 1"))), line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_files_exist(page):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor
    for name in re.findall(r"(?<![\w/])(\w+/[\w/]+\.py)\b", text):
        assert (ROOT / name).exists() or (ROOT / "engine" / "epfd" / name).exists(), name


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    links = {index.parent / target for target in re.findall(r"\]\((.*?)\)", index.read_text(encoding="utf-8"))}
    assert set(PAGES[1:]) - links == {index}


def test_the_readme_shows_the_real_margin():
    readme = PAGES[0].read_text(encoding="utf-8")
    shown_db = float(re.search(r"Margin +([-+][\d.]+) dB", readme)[1])
    stored = read_baseline(ROOT / "scenarios" / "baselines" / "quickstart.h5")
    assert shown_db == pytest.approx(stored.margin_db, abs=0.006)
