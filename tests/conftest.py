import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Helpers that assert, whose failures are then explained as a test's are.
pytest.register_assert_rewrite("headline_numbers")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def reference():
    """Look up a file or folder of the reference data, which lies beside the checkout."""

    def find(relative):
        path = SHARED / relative
        if not path.exists():
            reason = f"needs the reference data ../shared/{relative}"
            if os.environ.get("CI") and SHARED.exists():
                pytest.fail(reason)
            pytest.skip(reason)
        return path

    return find
