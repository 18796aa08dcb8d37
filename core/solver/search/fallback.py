"""Puts a plan made by simpler means in the place of one that a search left worse."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...model import CAR, Plan, Route, Variant
from ..flow.reach import Reach
from .bounds import free_flow_bound
from .draft import plan_widths

_SAME_PEOPLE = 1e-4
"""Numbers saved that differ by less are equal."""


def at_least_as_good(
    plan: Plan,
    others: Iterable[Sequence[Route]],
    reach: Reach,
    variant: Variant,
    horizon: int | None,
) -> Plan:
    """Return `plan`, or its bounds with the best of the `others`, if that saves more or is sooner.

    Each of the `others` must be valid under `variant`, and end by `horizon` if there is one.
    """
    for routes in others:
        saved = sum(route.people for route in routes)
        steps = max((route.arrive for route in routes), default=0) if horizon is None else horizon
        gain = saved - plan.evacuated
        if gain < -_SAME_PEOPLE or (gain <= _SAME_PEOPLE and steps >= plan.steps):
            continue
        # A bound on the time for saving some people also holds for saving more.
        lower = max(plan.lower_bound, free_flow_bound(reach, saved, slack=_SAME_PEOPLE))
        proven = saved >= plan.most_saved - _SAME_PEOPLE and (horizon is not None or lower == steps)
        plan = replace(
            plan,
            steps=steps,
            widths=plan_widths(reach.network, routes, variant),
            routes=tuple(routes),
            lower_bound=min(lower, steps),
            most_saved=max(plan.most_saved, saved),
            proven=proven,
            fewest_cars=proven and all(route.mode != CAR for route in routes),
            ended_by=None if proven else plan.ended_by,
        )
    return plan
