from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture
def models():
    """The folder of published networks, which are not ours to ship."""
    if not (SHARED / "models").is_dir():
        pytest.skip("the published models are not beside this checkout")
    return SHARED / "models"
