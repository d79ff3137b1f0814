"""A result in Python: data frames, saving, and its display."""

import sys
from datetime import datetime, timedelta
from html.parser import HTMLParser

import numpy as np
import pytest
from typer.testing import CliRunner

import epfd
import made_up
from epfd.cli.app import app
from epfd.sky.cells import grid

CELLS = grid(3)
VALUES = np.random.default_rng(0).normal(-185, 2, (2, 40, len(CELLS))).astype(np.float32)
NAMES = ("<img src=x onerror=alert(1)>", "b & <b>")


@pytest.fixture
def result(tmp_path):
    overrides = {"name": "<script>alert(1)</script>"} | {f"systems.{name}.operator": "<i>" for name in NAMES}
    return made_up.result(tmp_path / "result.h5", VALUES, CELLS, NAMES, overrides)


def test_the_data_frame_is_the_csv_file(result, tmp_path):
    pandas = pytest.importorskip("pandas")
    CliRunner().invoke(app, ["summary", str(result.path), "--cells", str(tmp_path / "c.csv")], catch_exceptions=False)
    pandas.testing.assert_frame_equal(result.to_pandas(), pandas.read_csv(tmp_path / "c.csv"), atol=1e-6)


def test_the_dataset_has_directions_and_times(result):
    pytest.importorskip("xarray")
    dataset = result.to_xarray()
    assert dataset["epfd_0dbi"].dims == ("trial", "cell")
    np.testing.assert_allclose(dataset["epfd_0dbi"], 10 * np.log10((10 ** (VALUES / 10)).sum(axis=0)), atol=1e-4)
    np.testing.assert_array_equal(dataset["system_epfd_0dbi"].sel(system=NAMES[1]), VALUES[1])
    assert dataset["time"].values[7] == np.datetime64(datetime(2026, 1, 1) + timedelta(seconds=70.7))
    assert (dataset["azimuth_deg"][0], dataset["elevation_deg"][0]) == (15, 15)


@pytest.mark.parametrize("package", ["pandas", "xarray"])
def test_a_missing_extra_is_named(result, monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=rf"{package} is not installed.*epfd-engine\[data\]"):
        getattr(result, f"to_{package}")()


def test_saving_can_be_repeated_and_replaces_nothing_unasked(result, tmp_path):
    for _ in range(2):
        assert epfd.open_result(result.save(tmp_path / "kept.h5")).summary() == result.summary()
    assert result.save(result.path) == result.path
    (tmp_path / "other.h5").write_text("precious")
    with pytest.raises(epfd.InputError, match="force=True"):
        result.save(tmp_path / "other.h5")
    assert (tmp_path / "other.h5").read_text() == "precious"
    assert epfd.open_result(result.save(tmp_path / "other.h5", force=True)).trials == 40
    with pytest.raises(epfd.InputError, match="absent"):
        result.save(tmp_path / "absent" / "kept.h5")


def test_names_stay_text_in_the_display(result):
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed(result._repr_html_())
    assert tags == {"div", "p", "strong", "table", "thead", "tbody", "tr", "th", "td"}
    assert all(name in " ".join(texts) for name in (*NAMES, "<script>alert(1)</script>", "Operator <i>"))


def test_the_terminal_text_fits_80_columns(result):
    text = CliRunner().invoke(app, ["summary", str(result.path)], catch_exceptions=False).stdout
    assert max(len(line) for line in text.splitlines() if not line.startswith("  Result")) <= 80
    assert "all of them must fall by" in " ".join(text.split())
