"""Fixtures for all tests."""

import gc
import signal
from pathlib import Path

import pytest

# A background job starts with Ctrl-C ignored, and would hand that on to the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
gc.set_threshold(50_000, 20, 100)  # numba leaves millions of objects, and each full collection visits them all


@pytest.fixture
def real_data():
    """Real downloads from CelesTrak and Space-Track. They are not part of the project, and may be absent."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("no real element files beside the checkout")
    return folder
