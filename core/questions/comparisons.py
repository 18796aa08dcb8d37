"""Plans to set beside the main one: today's practice, other shares of drivers, wider roads."""

from __future__ import annotations

from dataclasses import replace

from .. import solver
from ..checker import check_plan
from ..planning.answers import Case, Relief
from ..planning.schedule import Slot
from ..planning.study import Study, candidate_sites, checked, without_sites

DRIVER_SHARES = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0)
LATER_TIMES = (0.1, 0.25, 0.5)
"""As shares of the way from the quickest time to that on foot only."""


def todays_practice(study: Study) -> Case:
    """Everyone walks the shortest way to the nearest site, and no tower has been built."""
    mapped = without_sites(study.mapped, candidate_sites(study.mapped).tolist())
    return checked(mapped, solver.nearest_site_plan(mapped.network))


def car_tradeoff(study: Study, main: Case, slot: Slot) -> list[tuple[float, Case]]:
    """Return the quickest plan for each share that may drive, as far as there is time."""
    own = study.scenario.settings.car_share_limit
    others = [share for share in DRIVER_SHARES if share != own]
    points, start = {own: main}, main
    for index, share in enumerate(reversed(others)):
        if slot.stop():
            break
        mapped = study.vary(car_share_limit=share)
        start = study.solve(mapped, slot.part(index, len(others)), time_only=True, start=start)
        points[share] = start
    return sorted(points.items(), key=lambda point: point[0])


def cars_needed(main: Case, walking: Case | None, slot: Slot) -> list[Case]:
    """Return how few need drive, if the town may choose them, for ever later evacuation times."""
    network, first = main.mapped.network, main.plan.steps
    ends = [walking] if walking is not None and walking.saves_as_many_as(main) else []
    last = ends[0].plan.steps if ends else 2 * first
    horizons = sorted(
        {round(first + (last - first) * part) for part in LATER_TIMES} - {first, last}
    )
    cases = [main]
    for index, horizon in enumerate(horizons):
        if slot.stop():
            break
        stop = slot.part(index, len(horizons)).stop
        plan = solver.quickest_plan(network, horizon=horizon, start=cases[-1].plan, stop=stop)
        plan = replace(plan, steps=horizon)
        check_plan(network, plan)
        case = Case(main.mapped, plan)
        if case.saves_as_many_as(main):
            cases.append(case)
    return cases + (ends if last > first else [])


def bottlenecks(main: Case, count: int, slot: Slot) -> list[Relief]:
    """Return the places where more room helps most, each confirmed by a checked plan."""
    found = solver.find_bottlenecks(main.mapped.network, main.plan, count=count, stop=slot.stop)
    return [
        Relief(
            roads=tuple(each.roads) if each.kind == "road" else (),
            site=each.site if each.kind == "site" else None,
            extra=each.extra,
            case=checked(main.mapped, each.plan, network=each.network),
            proven=each.proven and main.plan.proven,
        )
        for each in found
    ]
