"""From a flow with the fewest cars to one in which people also arrive as early as they can."""

from __future__ import annotations

from contextlib import suppress

from ..model import Stop
from .choices import FIXED
from .draft import needed_widths
from .flows import Flow, earliest_flow, fewest_cars_flow
from .linear import StoppedError
from .routes import split_into_routes


def arriving_earliest(fewest: Flow, stop: Stop, *, slack: float) -> Flow:
    """Return the flow of least total arrival time, for a split that leaves no width idle.

    The search settles only the roads that decide the time. On the others, what a first pass never
    needs is handed to the shares that it does use, and a second pass makes use of that.
    """
    graph, early = fewest.graph, earliest_flow(fewest, stop)
    choices, reach = graph.choices, graph.choices.reach
    chosen = choices.links.variable
    if (chosen == FIXED).all() or choices.whole[chosen].any():
        return early
    used = needed_widths(reach.network, split_into_routes(early)).ravel()[reach.links.share]
    x = choices.from_widths(choices.fill(used + 1e-12 * choices.direct_widths()), early.x)
    with suppress(StoppedError):
        again = fewest_cars_flow(graph, x, like=early)
        if again.saved >= early.saved - slack and again.by_car <= early.by_car + slack:
            return earliest_flow(again, stop)
    return early
