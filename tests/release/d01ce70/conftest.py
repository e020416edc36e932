"""What commit d01ce70, the second release, made. remake.py says how."""

from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def release():
    return Path(__file__).parent
