"""The solver's entry points."""

from __future__ import annotations

from contextlib import suppress
from typing import Literal

from ...language import tr
from ..errors import InputError
from ..model import Network, Plan, Progress, Stop, Variant, never, silent
from .flow.reach import Reach
from .integer.site_copies import instructed_routes, one_site_each
from .integer.variants import choices_for, with_whole_allocation
from .integer.walking import walking_routes
from .integer.whole import WholePlanner
from .linear import StoppedError
from .search.coarse_start import CoarseStartPlanner
from .search.fallback import at_least_as_good
from .search.paper import PaperPlanner
from .search.planner import Planner

TOLERANCE = 0.01
"""Numbers of people are right to within this."""


def quickest_plan(
    network: Network,
    *,
    variant: Variant = "continuous",
    method: Literal["auto", "lp"] = "auto",
    horizon: int | None = None,
    time_only: bool = False,
    start: Plan | None = None,
    stop: Stop = never,
    report: Progress = silent,
) -> Plan:
    """Return the plan that ends soonest (the paper's Θ*), or the best so far once `stop` says so.

    It saves as many as can be saved, by `horizon` if one is given. Unless `time_only`, it then has
    the fewest people by car and, for its split, the least total arrival time. Even if it is stopped
    at once, it is no worse than everyone walking to the nearest site, where that keeps the rule.

    Args:
        network: The problem. It is not changed.
        variant: What must be whole or given; see `model.Variant`.
        method: `lp` solves the paper's whole linear programme, for small continuous problems.
        horizon: The last step at which anyone may arrive, or None to find the least.
        time_only: Whether to skip the search for fewer cars and earlier arrivals.
        start: An earlier plan on the same roads, which can shorten the search.
        stop: Asked often; once it returns true, the search ends.
        report: Called with the stage and the bounds as they change.
    """
    reach = Reach(network)
    # These searches can take minutes to match what a quick choice for each district achieves.
    instruct_first = variant == "district-sites" or (variant == "districts" and not reach.timeless)
    known = instructed_routes(reach, horizon, start, stop) if instruct_first else []
    if variant == "district-sites" and method != "lp":
        plan = one_site_each(reach, horizon, time_only, known, stop, report)
    else:
        planner = _planner(reach, variant, method, horizon, stop, report)
        if start is not None:
            planner.start_from(start)
        planner.run(time_only=time_only)
        plan = planner.plan(variant)
    if plan.proven:
        return plan
    if variant == "districts" and not instruct_first:
        known = instructed_routes(reach, horizon, start, stop)
    walking = walking_routes(network, variant, horizon)
    return at_least_as_good(plan, [*known, *walking], reach, variant, horizon)


def most_saved(network: Network, *, stop: Stop = never) -> tuple[float, float]:
    """Return how many people can surely be saved, given any time, and how many at the most.

    Args:
        network: The problem, whose widths may be divided freely.
        stop: Once it returns true the search ends, and the two numbers may be far apart.
    """
    planner = Planner(choices_for(Reach(network), "continuous"), stop, silent)
    with suppress(StoppedError):
        planner.begin()
        planner.save_most()
        return planner.target, planner.most_saved
    return planner.best.saved, planner.most_saved


def _planner(
    reach: Reach, variant: Variant, method: str, horizon: int | None, stop: Stop, report: Progress
) -> Planner:
    if method == "lp":
        if variant != "continuous":
            raise InputError(tr("The whole linear programme solves the continuous variant only."))
        return PaperPlanner(choices_for(reach, variant), stop, report, horizon)
    choices = choices_for(reach, variant)
    if variant == "continuous":
        return CoarseStartPlanner(choices, stop, report, horizon)
    if variant in ("integral", "fixed-split") and not choices.whole_routes:
        exact = with_whole_allocation(reach, variant)
        return WholePlanner(exact, stop, report, horizon, relaxed=choices)
    return (WholePlanner if choices.whole.any() else Planner)(choices, stop, report, horizon)
