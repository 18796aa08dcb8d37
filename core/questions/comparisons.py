"""Plans to set beside the main one: today's practice, other shares of drivers, wider roads."""

from __future__ import annotations

from .. import solver
from ..answers import Case, Relief
from ..schedule import Slot
from .study import Study, candidate_sites, checked, without_sites

DRIVER_SHARES = (0.0, 0.1, 0.25, 0.5, 0.75, 1.0)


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
