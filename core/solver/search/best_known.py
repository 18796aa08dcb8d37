"""What is known at any moment of a run: a valid plan, and bounds on the best."""

from __future__ import annotations

from ...model import CAR, NEVER, Limit, Plan, Progress, Stage, Status, Variant
from .bounds import free_flow_bound, given_any_time, within_reach
from .cut_search import Search
from .draft import PlanDraft, plan_widths, without_dust, without_rounding_losses


class BestKnown:
    """The best plan so far, and what is proven about it."""

    def __init__(self, search: Search, report: Progress, horizon: int | None) -> None:
        self.choices, self.reach = search.choices, search.choices.reach
        self.report, self.horizon = report, horizon
        self.slack, self.gap = search.slack, search.gap
        self.most_saved = within_reach(self.choices, self._last_step)
        """No plan saves more."""
        self.target = self.most_saved
        """The number of people whose evacuation time is being minimised."""
        self.lower_bound = free_flow_bound(self.reach, self.target, slack=self.slack)
        """No plan saves `target` sooner."""
        self.fewest_cars = False
        self.limit: Limit = "size"
        """What has ended the search, should it leave the plan unproven."""
        self.best = PlanDraft(search.x)
        self._target_known = False

    def plan(self, variant: Variant) -> Plan:
        """Return the best plan so far, with what is proven about it."""
        self._report("routes")
        network, routes = self.reach.network, without_dust(self.best.routes(), self.slack)
        steps = max((route.arrive for route in routes), default=0)
        saved = self.best.saved
        lower = self.lower_bound if saved >= self.target - 2 * self.slack else 0
        lower = min(max(lower, free_flow_bound(self.reach, saved, slack=self.slack)), steps)
        proven = saved >= self.most_saved - self.gap - 2 * self.slack
        proven &= self.horizon is not None or lower == steps
        return Plan(
            steps=steps if self.horizon is None else self.horizon,
            widths=plan_widths(network, routes, variant),
            routes=tuple(without_rounding_losses(network, routes, 3 * self.slack)),
            lower_bound=lower,
            most_saved=max(self.most_saved, saved),
            proven=bool(proven),
            fewest_cars=bool(proven and (self.fewest_cars or all(r.mode != CAR for r in routes))),
            ended_by=None if proven else self.limit,
        )

    def consider(self, draft: PlanDraft) -> None:
        """Keep `draft` if it saves more than the best so far, or as many sooner."""
        ahead = min(draft.saved, self.target - self.slack)
        ahead -= min(self.best.saved, self.target - self.slack)
        if ahead > 0 or (ahead == 0 and draft.steps < self.best.steps):
            self.best = draft
            self._report("time")

    def aim_for(self, target: float) -> None:
        """Minimise the time for saving `target` people, which is possible, from now on."""
        if target < self.target - self.slack:
            self.target, self.lower_bound = (
                target,
                free_flow_bound(self.reach, target, slack=self.slack),
            )

    def rule_out_the_cut_off(self) -> None:
        """Lower `most_saved` to what can be saved given any time, where nothing ever closes."""
        most = given_any_time(self.choices)
        if most < self.most_saved - self.slack / 10:
            self.most_saved, self.target = most, min(self.target, most)
            self.lower_bound = free_flow_bound(self.reach, self.target, slack=self.slack)

    @property
    def _last_step(self) -> int:
        return NEVER if self.horizon is None else self.horizon

    @property
    def _saves_target(self) -> bool:
        return self.best.saved >= self.target - self.slack

    @property
    def _upper(self) -> int:
        return self.best.steps if self._saves_target else NEVER

    def _report(self, stage: Stage) -> None:
        if self._saves_target:
            self.report(Status(stage, min(self.lower_bound, self.best.steps), self.best.steps))
        else:  # a bound on the time means nothing until the number to be saved is known
            self.report(Status(stage, self.lower_bound if self._target_known else 0))
