"""Plans for the scenario's goal. `safest` is the quickest plan that keeps the widest margin."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ...language import tr
from .. import solver
from ..checker import check_plan
from ..model import Status, Variant
from ..network.mapped import MappedNetwork
from ..scenario import Scenario
from .case import Case, Margin
from .journeys import Journeys
from .margins import Bracket, Margins, bounded, narrowed
from .schedule import Slot
from .study import Study, checked

Solve = Callable[[MappedNetwork, Slot, bool], Case]
"""Returns a network's quickest plan within a slot; if the flag is set, for its time alone."""


def is_timed(scenario: Scenario) -> bool:
    """Whether anyone can be too late."""
    return scenario.wave is not None or scenario.settings.deadline_s is not None


def seeks_margin(scenario: Scenario) -> bool:
    """Whether the goal is `safest`, and there is anything to keep a margin to."""
    return scenario.settings.goal == "safest" and is_timed(scenario)


def plan_for_goal(
    study: Study,
    mapped: MappedNetwork,
    slot: Slot,
    *,
    variant: Variant = "continuous",
    time_only: bool = False,
    start: Case | None = None,
    quickest: Case | None = None,
) -> Case:
    """As `Study.solve`, but for the scenario's goal. `quickest` is as for `safest_plan`."""

    def solve(network: MappedNetwork, part: Slot, rough: bool) -> Case:
        return study.solve(
            network, part, variant=variant, time_only=time_only or rough, start=start
        )

    if not seeks_margin(study.scenario):
        return solve(mapped, slot, False)
    if variant == "signposts":
        case = study.solve(mapped, slot, variant=variant, start=quickest)
        return _with_its_margin(study, case, slot, free=start)
    return safest_plan(study, mapped, slot, solve, free=variant == "continuous", quickest=quickest)


def _with_its_margin(study: Study, case: Case, slot: Slot, *, free: Case | None) -> Case:
    """Return signposts with their margin, and a bound on it from the safest plan `free` if known.

    Their search ranks by the margin on the street, and proves nothing about that.
    """
    margins = Margins(study, case.mapped)
    kept = margins.kept_by(case)
    if free and free.margin and free.saves_as_many_as(case):
        most_s = free.margin.most_s
    else:
        most_s = margins.seconds(_Search(study, margins, case).on_empty_roads(slot).bad - 1)
    kept_s, least_s = margins.seconds(kept), Journeys(case, study.scenario.settings).least_margin_s
    margin = Margin(kept_s, max(most_s, kept_s), least_s)
    return replace(case, plan=replace(case.plan, proven=False), margin=margin)


def safest_plan(
    study: Study,
    mapped: MappedNetwork,
    slot: Slot,
    solve: Solve,
    *,
    free: bool = False,
    quickest: Case | None = None,
) -> Case:
    """Save the most, then keep the widest margin, and only then end soonest.

    Args:
        study: Has the scenario.
        mapped: The network to plan on.
        slot: Says when to stop, and takes the progress.
        solve: Finds plans. It may obey a rule, or leave sites unbuilt.
        free: Whether `solve` does neither, so that a quicker search can stand in for it.
        quickest: The quickest plan without the rule, if it is known.
    """
    slot = _MarginSlot(**{**vars(slot), "text": tr("Finding the widest margin")})
    margins = Margins(study, mapped)
    first = quickest if free and quickest else solve(mapped, until_saved(slot.part(0, 3)), True)
    search = _Search(study, margins, first)
    known = search.widest(slot.part(1, 3), None if free else solve)
    final = search.quickest_keeping(known.good, solve, slot.part(2, 3))

    # The claims of `final` hold only among plans with its margin; these hold among all.
    plan, steps = final.plan, margins.kept_by(final)
    others = [each for each in (first, quickest) if each and each.saves_as_many_as(final)]
    bounds = [each.plan.lower_bound for each in others] + [plan.lower_bound] * (known.good == 0)
    most_saved = max(first.plan.most_saved, plan.evacuated)
    proven = plan.proven and steps + 1 >= known.bad and most_saved - plan.evacuated < _SAME_SAVED
    plan = replace(
        plan,
        lower_bound=min(max(bounds, default=0), plan.steps),
        most_saved=most_saved,
        proven=proven,
        fewest_cars=proven and plan.fewest_cars,
    )
    network = mapped.network.with_sites(capacity=final.mapped.network.sites.capacity)
    check_plan(network, plan)
    case = Case(replace(mapped, network=network), plan)
    least_s = Journeys(case, study.scenario.settings).least_margin_s
    most_s = margins.seconds(max(known.bad - 1, steps))
    return replace(case, margin=Margin(margins.seconds(steps), most_s, least_s))


_SAME_SAVED = 1.5 * solver.TOLERANCE
"""Two searches' errors can add up, but must stay within what the checker allows."""


class _Search:
    """Looks for the widest margin with which as many are saved as by the plan `first`."""

    def __init__(self, study: Study, margins: Margins, first: Case) -> None:
        self.study, self.margins, self.target = study, margins, first.plan.evacuated
        self.best = first
        """The checked plan with the widest margin so far."""

    def saves_enough(self, case: Case) -> bool:
        return case.plan.evacuated >= self.target - solver.TOLERANCE

    def on_empty_roads(self, slot: Slot) -> Bracket:
        """Bound it quickly, as if nobody were in another's way."""
        margins = self.margins

        def in_reach(steps: int) -> bool:
            most = solver.saved_on_empty_roads(margins.keeping(steps).network)
            return most >= self.target - solver.TOLERANCE

        return bounded(Bracket(margins.kept_by(self.best), margins.unlimited + 1), in_reach, slot)

    def widest(self, slot: Slot, restricted: Solve | None) -> Bracket:
        """Bound it on empty roads, then with free widths, and then as `restricted` plans."""
        can_save = self.study.saving_trials(slot)

        def with_free_widths(steps: int) -> bool | None:
            mapped = self.margins.keeping(steps)
            possible, plan = can_save(mapped, self.target)
            if plan is not None and restricted is None:
                self.best = checked(mapped, plan)
            return possible

        known = self.on_empty_roads(slot)
        if restricted is None:
            return narrowed(known, with_free_widths, slot)
        known = Bracket(known.good, narrowed(known, with_free_widths, slot.part(0, 2)).bad)
        return narrowed(known, lambda steps: self._try(restricted, steps, slot), slot.part(1, 2))

    def quickest_keeping(self, steps: int, solve: Solve, slot: Slot) -> Case:
        """Return the quickest plan with that margin, or a narrower one if none is found.

        The widest margin may need a slice of road so thin that its queue has no practical end.
        """
        known, stride = self.margins.kept_by(self.best), 1
        while True:
            case = solve(self.margins.keeping(steps), slot, False)
            if self.saves_enough(case):
                return case
            if steps <= known or slot.stop():
                plan = replace(self.best.plan, proven=False, ended_by=case.plan.ended_by)
                return replace(self.best, plan=plan)
            steps, stride = max(steps - stride, known), 2 * stride

    def _try(self, solve: Solve, steps: int, slot: Slot) -> bool | None:
        # A third of what is left, so that one hard margin leaves time for the easier ones.
        case = solve(self.margins.keeping(steps), until_saved(slot.part(0, 3)), True)
        if self.saves_enough(case):
            self.best = case
            return True
        return False if case.plan.most_saved < self.target - solver.TOLERANCE / 2 else None


@dataclass(frozen=True)
class _MarginSlot(Slot):
    """Shows no bounds on the time, since they hold only for the margin being tried."""

    def show(
        self, fraction: float, low_s: float | None = None, high_s: float | None = None
    ) -> None:
        super().show(fraction)


@dataclass(frozen=True)
class _HastySlot(_MarginSlot):
    """Ends as soon as the solver has a plan that saves the most, however long that plan takes."""

    plans_found: list[Status] = field(default_factory=list)

    def stop(self) -> bool:
        return bool(self.plans_found) or super().stop()

    def part(self, index: int, count: int, *, weight: float = 1.0) -> Slot:
        # A search of several jobs is not done when one of them has a plan.
        whole = {name: value for name, value in vars(self).items() if name != "plans_found"}
        return _MarginSlot(**whole).part(index, count, weight=weight)

    def reporter(self, step_s: float) -> Callable[[Status], None]:
        def report(status: Status) -> None:
            if status.upper_bound is not None:
                self.plans_found.append(status)

        return report


def until_saved(slot: Slot) -> Slot:
    """Return `slot`, ended by the first plan that saves the most. It serves for one search."""
    return _HastySlot(**vars(slot))
