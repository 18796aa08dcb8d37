"""Answers `mixevac solve`. It imports no GIS package, so that it starts quickly."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

from ...language import tr
from .. import solver
from ..checker import check_plan, check_quickest
from ..errors import InputError
from ..model import Network, Progress, Stop, Variant, never, silent

FORMAT = "mixevac-solution/1"
NOBODY = 1e-6
NOBODY_SHARE = 1e-9
"""So few people, and so small a share of all, are the solver's rounding error: not stranded."""


def solve_network(
    network: Network,
    *,
    variant: Variant = "continuous",
    method: Literal["auto", "lp", "few-terminals"] = "auto",
    horizon: int | None = None,
    time_only: bool = False,
    stop: Stop = never,
    report: Progress = silent,
) -> dict[str, Any]:
    """Solve a network, check the plan, and return its totals."""
    people = float(network.sources.people.sum())
    if method == "few-terminals":
        if variant != "continuous":
            raise InputError(tr("The few-terminals method solves the continuous variant only."))
        totals = solver.few_terminals(network, horizon=horizon)
        steps, evacuated, by_car = totals.steps, totals.evacuated, totals.by_car
        proven = fewest_cars = totals.proven
        lower_bound, most_saved = (steps, evacuated) if proven else (0, people)
    else:
        plan = solver.quickest_plan(
            network,
            variant=variant,
            method=method,
            horizon=horizon,
            time_only=time_only,
            stop=stop,
            report=report,
        )
        if horizon is None:
            check_quickest(network, plan, variant=variant)
        else:
            check_plan(network, replace(plan, steps=horizon), variant=variant)
        steps, evacuated, by_car = plan.steps, plan.evacuated, plan.by_car
        proven, fewest_cars = plan.proven, plan.fewest_cars
        lower_bound, most_saved = plan.lower_bound, plan.most_saved
    if horizon is not None:
        steps = horizon
    return {
        "format": FORMAT,
        "steps": int(steps),
        "feasible": bool(people - evacuated <= NOBODY + NOBODY_SHARE * people),
        "evacuated": round(min(float(evacuated), people), 6),
        "by_car": round(float(by_car), 6),
        "proven": bool(proven),
        "people": round(people, 6),
        "time_s": round(steps * network.step_s, 6),
        "lower_bound": int(lower_bound),
        "most_saved": round(float(most_saved), 6),
        "fewest_cars": bool(fewest_cars),
        "checked": method != "few-terminals",
    }
