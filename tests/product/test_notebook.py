"""The example notebook runs from top to bottom in a real kernel, with every cell run twice."""

import os
from pathlib import Path

import pytest

import epfd

NOTEBOOK = Path(__file__).parents[2] / "examples" / "allowed-emission.ipynb"


def test_the_notebook_runs_and_shows_its_answers(tmp_path, monkeypatch):
    nbclient, nbformat, *_ = map(pytest.importorskip, ("nbclient", "nbformat", "ipykernel", "pandas", "xarray"))
    monkeypatch.setenv("PYTHONPATH", str(Path(epfd.__file__).parents[1]), prepend=os.pathsep)
    for name in "IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR":  # so the kernel is this interpreter's own
        monkeypatch.setenv(name, str(tmp_path / "jupyter"))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    notebook.cells = [nbformat.v4.new_code_cell(cell.source) for cell in code for _ in range(2)]
    nbclient.NotebookClient(
        notebook, timeout=900, startup_timeout=300, resources={"metadata": {"path": tmp_path}}
    ).execute()

    shown = {}
    for cell in notebook.cells:
        assert [output for output in cell.outputs if output.get("name") == "stderr"] == []
        shown.setdefault(cell.source.splitlines()[-1], []).append(cell.outputs[-1].data)
    for line, outputs in shown.items():
        kind = "image/png" if "plot" in line else "text/plain" if "report" in line else "text/html"
        assert all(kind in output for output in outputs), line
    assert "Each satellite may have an isotropic EIRP" in shown["result"][0]["text/html"]
    first, second = (output["text/html"] for output in shown["solution"])
    assert "The margin is 0 dB at inner_deg" in first
    assert first == second
    assert (tmp_path / "mitigation.html").stat().st_size > 10_000
