"""Fixtures for all tests."""

from pathlib import Path

import pytest


@pytest.fixture
def real_data():
    """Real downloads from CelesTrak and Space-Track. They are not part of the project, and may be absent."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("no real element files beside the checkout")
    return folder
