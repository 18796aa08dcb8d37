"""Where to build evacuation towers: the paper's open problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model import Floats, Ints, Network, Plan, Progress, Stop, never, silent
from ..flow.reach import Reach
from ..integer.variants import with_towers
from ..integer.whole import WholePlanner


@dataclass(frozen=True, eq=False)
class TowerChoice:
    """The towers to build, and bounds that hold for every choice within the budget."""

    chosen: tuple[int, ...]
    network: Network
    """The problem with the other candidates' capacity set to 0."""
    plan: Plan
    lower_bound: int
    most_saved: float
    proven: bool


def choose_towers(
    network: Network,
    candidates: Sequence[int] | Ints,
    costs: Sequence[float] | Floats,
    budget: float,
    *,
    stop: Stop = never,
    report: Progress = silent,
) -> TowerChoice:
    """Choose the towers that save the most people, and then the most time.

    Args:
        network: The problem, with every candidate as an open site.
        candidates: The numbers of the sites that exist only if they are built.
        costs: What each candidate costs.
        budget: The most that the chosen ones may cost together.
        stop: Once it returns true, the best choice so far is returned.
        report: Called with the stage and the bounds as they change.
    """
    sites, prices = np.asarray(candidates, dtype=np.int64), np.asarray(costs, dtype=float)
    planner = WholePlanner(with_towers(Reach(network), sites, prices, budget), stop, report)
    planner.run(time_only=True)
    planner.tidy()
    plan = planner.plan("continuous")
    used = np.isin(sites, [route.site for route in plan.routes])
    capacity = network.sites.capacity.copy()
    capacity[sites[~used]] = 0
    return TowerChoice(
        chosen=tuple(sites[used].tolist()),
        network=network.with_sites(capacity=capacity),
        plan=plan,
        lower_bound=plan.lower_bound,
        most_saved=plan.most_saved,
        proven=plan.proven,
    )
