"""Makes the checkout importable as `mixed_evacuation`, whatever its folder is called."""

import importlib.util
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Idle threads would spin on the other core.

if "mixed_evacuation" not in sys.modules:
    spec = importlib.util.spec_from_file_location(
        "mixed_evacuation", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)]
    )
    sys.modules["mixed_evacuation"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["mixed_evacuation"])


@pytest.fixture(scope="session")
def shared():
    """The folder that holds the real towns (`data/`) and reference networks (`networks/`)."""
    if not os.environ.get("MIXEVAC_SHARED"):
        pytest.skip("MIXEVAC_SHARED is not set, so the real towns are not available")
    return Path(os.environ["MIXEVAC_SHARED"]).resolve()
