"""OR-Tools' maximum flow, on arrays.

Most of a run is spent here. The call holds Python's lock, so threads cannot spread it over cores.
"""

from __future__ import annotations

import numpy as np

from ....language import tr
from ...errors import SolverError
from ...model import Ints

# OR-Tools wants whole capacities. The population is scaled to about this many units, which leaves
# room to add up a node's arcs in 64 bits.
_UNITS = 2.0**46


def units_per_person(total: float) -> float:
    """Return the power of two by which to scale capacities for a population of `total`."""
    return float(2.0 ** np.floor(np.log2(_UNITS / max(total, 1e-6))))


def max_flow(tail: np.ndarray, head: np.ndarray, capacity: Ints, source: int, sink: int) -> Ints:
    """Return the flow on each arc of a maximum flow."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    arcs = solver.add_arcs_with_capacity(tail, head, capacity)
    solver.add_arc_with_capacity(source, sink, 0)  # so that both nodes exist
    status = solver.solve(source, sink)
    if status != solver.OPTIMAL:
        raise SolverError(tr("The network flow could not be computed."), details=str(status))
    sent: Ints = solver.flows(arcs)
    return sent
