"""Shows that the worker's packages are installed and work together."""

from __future__ import annotations

import importlib.metadata
import platform
import re
from pathlib import Path
from typing import Any

from ... import __version__
from ...language import tr
from ..errors import MixevacError

FORMAT = "mixevac-doctor/1"
PACKAGE_LIST = Path(__file__).parents[2] / "resources" / "worker-packages.txt"

# By step 2, one metre passes 2 walkers or 3 people in cars: the car is needed, and enough.
_TEST_NETWORK = {
    "q_walk": 2,
    "q_car": 1,
    "arcs": [{"from": 0, "to": 1, "capacity": 1, "walk": 2, "car": 0}],
    "sources": [{"vertex": 0, "people": 3}],
    "sites": [{"vertex": 1, "cars": True}],
}


def examine() -> dict[str, Any]:
    """Return the versions in use, or raise the error that a run would meet."""
    names = re.findall(r"^\w+", PACKAGE_LIST.read_text(encoding="utf-8"), re.MULTILINE)
    packages = {name: _version(name) for name in names}
    importlib.import_module("..pipeline", __package__)

    from pyproj import CRS

    from ..network_file import network_from_dict
    from .solution import solve_network

    # The paper's method, because the default can settle so small a case without loading GLOP.
    solution = solve_network(network_from_dict(_TEST_NETWORK), method="lp")
    # Looking up a CRS fails when PROJ's database is missing or belongs to another PROJ.
    has_projections = CRS(6674).is_projected
    solved = (solution["steps"], solution["feasible"]) == (2, True)
    if not (solved and has_projections and _scip_works()):
        raise MixevacError(
            tr("The packages load but give a wrong answer. Install them again."),
            details=str(solution),
        )
    return {
        "format": FORMAT,
        "version": __version__,
        "python": platform.python_version(),
        "packages": packages,
    }


def _version(name: str) -> str:
    """Load a package and return its version, which not every package states itself."""
    module = importlib.import_module(name)
    return getattr(module, "__version__", None) or importlib.metadata.version(name)


def _scip_works() -> bool:
    """Whether SCIP, with the settings that plans use, finds the largest whole x with 2x ≤ 5."""
    import numpy as np
    from scipy.sparse import csr_matrix

    from ..solver.integer.whole import scip_limits
    from ..solver.linear import Programme, maximise

    zero, one = np.zeros(1), np.ones(1)
    programme = Programme(one, zero, 9 * one, csr_matrix([[2.0]]), zero, 5 * one, whole=one > 0)
    x = maximise(programme, limits=scip_limits(1, nearby=True)).x
    return x is not None and x.tolist() == [2]
