"""Today's practice: everyone walks the shortest way to the nearest site that still has room."""

from __future__ import annotations

from ...model import Network, Plan
from ..integer.walking import walk_to_nearest
from ..search.draft import needed_widths


def nearest_site_plan(network: Network) -> Plan:
    """Return what happens under the same road and site limits, with nobody planning.

    It is not an optimum, and its bounds speak of this practice alone.
    The nearest people get a site's places first, and the others know to go straight to the next.
    Queues wait at home. Both are kinder than life, so a plan's gain over this is not overstated.

    Args:
        network: The problem. Its cars are not used.
    """
    routes = tuple(walk_to_nearest(network))
    return Plan(
        steps=max((route.arrive for route in routes), default=0),
        widths=needed_widths(network, routes),
        routes=routes,
        lower_bound=0,
        most_saved=sum(route.people for route in routes),
        proven=False,
    )
