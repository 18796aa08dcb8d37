"""Today's practice: everyone walks the shortest way to the nearest site that still has room."""

from __future__ import annotations

import numpy as np

from ...model import Network, Plan
from ..flow.choices import Choices
from ..flow.reach import Reach
from ..search.draft import needed_widths
from ..search.greedy import Timetable


def nearest_site_plan(network: Network) -> Plan:
    """Return what happens under the same road and site limits, with nobody planning.

    It is not an optimum, and its bounds speak of this practice alone.
    The nearest people get a site's places first, and the others know to go straight to the next.
    Queues wait at home. Both are kinder than life, so a plan's gain over this is not overstated.

    Args:
        network: The problem. Its cars are not used.
    """
    reach = Reach(network.walking_only())
    choices = Choices(reach)
    # A first pass, with the whole road for each direction, shows how to divide two-way traffic.
    table = Timetable(choices, choices.high)
    table.send_everyone(shun_narrow=False)
    load = np.zeros(network.roads.transit.shape)
    for route in table.routes:
        load[route.roads, route.mode, route.directions] += route.people
    if ((load > 0).sum(axis=(1, 2)) > 1).any():
        choices = Choices(reach).share_widths()
        wish = load.ravel()[reach.links.share]
        table = Timetable(choices, choices.from_widths(choices.fill(wish + 1e-12)))
        table.send_everyone(shun_narrow=False)
    routes = tuple(table.routes)
    return Plan(
        steps=max((route.arrive for route in routes), default=0),
        widths=needed_widths(network, routes),
        routes=routes,
        lower_bound=0,
        most_saved=sum(route.people for route in routes),
        proven=False,
    )
