"""Gives the width that a plan leaves idle to the shares that could bring people in earlier."""

from __future__ import annotations

from ...model import Stop
from ..flow.choices import FIXED
from ..flow.flows import Flow, fewest_cars_flow, straightened
from ..flow.routes import split_into_routes
from .draft import needed_widths


def without_idle_width(fewest: Flow, stop: Stop, *, slack: float) -> Flow:
    """Return a `fewest_cars_flow` that is as good, under a split that leaves no width idle.

    The search settles only the roads that decide the time. On the others, what the flow never
    needs once it is straightened is handed to the shares that it does use.
    """
    graph, choices, reach = fewest.graph, fewest.graph.choices, fewest.graph.choices.reach
    chosen = choices.links.variable
    if (chosen == FIXED).all() or choices.whole[chosen].any():
        return fewest
    rough = straightened(fewest, stop)
    used = needed_widths(reach.network, split_into_routes(rough)).ravel()[reach.links.share]
    x = choices.from_widths(choices.fill(used + 1e-12 * choices.direct_widths()), rough.x)
    again = fewest_cars_flow(graph, x, like=rough)
    as_good = again.saved >= fewest.saved - slack and again.by_car <= fewest.by_car + slack
    return again if as_good else fewest
