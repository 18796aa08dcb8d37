"""One town under changing assumptions."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from .. import solver
from ..checker import check_quickest
from ..inputs.sites import site_table
from ..inputs.town import Town
from ..model import SLOW, Ints, Network, Plan, Variant
from ..network import build_network
from ..network.demand.classes import class_numbers
from ..network.mapped import MappedNetwork
from ..scenario import Scenario
from ..scenario.cases import PopulationCase, shown_case
from ..solver.analysis.enough import Verdict
from .case import Case
from .drivers import with_cars_for_those_in_need
from .plan_cache import PlanCache
from .schedule import RULE_LIMIT_S, Slot
from .signposted import plan_with_signs, prepare_choices
from .todays_routes import read_todays_routes
from .whole_people import with_whole_people

ENDS_BY_ITSELF = ("continuous", "own-split", "signposts")
"""The rules whose search needs no default limit on its time."""


class Study:
    """Builds and solves variations of a scenario, all at the same time step so they compare.

    Args:
        town: The scenario's layers, as read.
        scenario: What to plan; `mapped` is its network. The attribute of this name has the
            speeds and the delay of the case that is shown.
        cache_dir: Where networks and proven plans are kept between runs; `None` keeps nothing.
    """

    def __init__(self, town: Town, scenario: Scenario, cache_dir: Path | None = None) -> None:
        self._as_given = scenario
        if (case := shown_case(scenario)) is not None:
            scenario = replace(scenario, settings=case.applied_to(scenario.settings))
        self.scenario = scenario
        self.rule = cast(Variant, scenario.settings.rule)
        self._town, self._cache_dir = town, cache_dir
        self._plans = PlanCache(cache_dir)
        self._unbuilt: list[int] = []
        self.mapped = self._build(scenario)
        # Dividing a given footway between slow walkers and the others is as hard as whole lanes.
        divides = self.rule == "own-split" and self.mapped.network.mode_count > SLOW
        self.rule_limit_s = (
            math.inf if self.rule in ENDS_BY_ITSELF and not divides else RULE_LIMIT_S
        )
        self.earlier = prepare_choices(scenario, self.mapped)
        """The signs of the earlier result that the scenario's choices start from."""
        routes = scenario.todays_routes
        self.todays_routes = None if routes is None else read_todays_routes(routes, self.mapped)

    def leave_unbuilt(self, candidates: list[int]) -> None:
        """From now on, these candidate towers take nobody."""
        self._unbuilt = candidates
        self.mapped = without_sites(self.mapped, candidates)

    def of_case(self, case: PopulationCase) -> Study:
        """Return the study of another of the scenario's cases, with the towers built in this."""
        scenario = replace(self._as_given, shown_case=case.name)
        town = self._town.in_case(scenario.cases.index(case))
        if scenario.questions.towers is not None:
            towers = np.setdiff1d(candidate_sites(self.mapped), self._unbuilt).astype(np.int64)
            built = self.mapped.sites.iloc[towers]
            candidates = town.candidates[town.candidates["site_id"].isin(built["site_id"])]
            if town.candidates.empty:  # They were proposed, for this case's people.
                names = {column: built[column].to_numpy() for column in ("site_id", "name", "kind")}
                candidates = site_table(
                    built.geometry.to_numpy(), town.crs, capacity=np.nan, **names
                )
            town = replace(town, candidates=candidates.reset_index(drop=True), fingerprint="")
            no_more = replace(scenario.questions.towers, propose=0)
            scenario = replace(scenario, questions=replace(scenario.questions, towers=no_more))
        return Study(town, scenario, self._cache_dir)

    def vary(self, scenario: Scenario | None = None, **settings: Any) -> MappedNetwork:
        """Return the network of `scenario`, by default the study's own, with `settings` changed."""
        scenario = scenario or self.scenario
        changed = replace(scenario.settings, step_s=self.mapped.network.step_s, **settings)
        mapped = self._build(replace(scenario, settings=changed))
        return without_sites(mapped, self._unbuilt)

    def solve(
        self,
        mapped: MappedNetwork,
        slot: Slot,
        *,
        variant: Variant = "continuous",
        time_only: bool = False,
        start: Case | None = None,
    ) -> Case:
        """Return the quickest plan, checked, or the best that there is time for.

        Args:
            mapped: The study's own network, or one from `vary`.
            slot: Says when to stop, and takes the progress.
            variant: The rule that the plan must obey.
            time_only: Skip the search for the fewest cars and the earliest arrivals.
            start: A plan for a similar problem, from which to begin.
        """
        if variant == "signposts":
            if start is None or start.mapped is not mapped:
                start = self.solve(mapped, slot.part(0, 2), time_only=True)
                slot = slot.part(1, 2)
            signed = plan_with_signs(start, self.scenario, slot, earlier=self.earlier)
            return checked(mapped, signed, variant=variant)
        network = mapped.network
        plan = self._plans.find(network, variant, time_only)
        if plan is not None:
            return Case(mapped, plan)
        plan = solver.quickest_plan(
            network,
            variant=variant,
            time_only=time_only,
            start=None if start is None else start.plan,
            stop=slot.stop,
            report=slot.reporter(network.step_s),
        )
        case = checked(mapped, plan, variant=variant)
        if plan.proven and not slot.stop():
            self._plans.keep(network, variant, time_only, plan)
        return case

    def saving_trials(self, slot: Slot) -> Callable[[MappedNetwork, float], Verdict]:
        """Return a test of whether so many people can be saved on a network, with no rule.

        Each call learns from the one before, so one search should make all its trials with it.
        """
        trials = solver.SavingTrials(stop=slot.stop)

        def can_save(mapped: MappedNetwork, people: float) -> Verdict:
            verdict = self._plans.find_verdict(mapped.network, people)
            if verdict is None:
                verdict = trials.can_save(mapped.network, people)
                if verdict.possible is not None and not slot.stop():
                    self._plans.keep_verdict(mapped.network, people, verdict)
            return verdict

        return can_save

    def _build(self, scenario: Scenario) -> MappedNetwork:
        mapped = build_network(self._town, scenario, cache_dir=self._cache_dir)
        if scenario.settings.cars_only_in_need:
            mapped = with_cars_for_those_in_need(mapped)
        if self.rule in ("whole-lanes", "own-split", "signposts"):
            return with_whole_people(mapped)
        district = mapped.network.sources.district
        if self.rule in ("districts", "district-sites") and district is not None:
            # Telling a district to walk must not strand those in it who cannot. Slow walkers, who
            # are a mode of their own, get an instruction of their own too.
            kind = class_numbers(mapped.sources)
            if mapped.network.mode_count <= SLOW:
                kind = kind * mapped.sources["must_drive"].to_numpy(bool)
            apart = district + len(mapped.districts) * kind
            numbers = np.unique(apart, return_inverse=True)[1].astype(np.int64)
            return replace(mapped, network=mapped.network.with_sources(district=numbers))
        return mapped


def checked(
    mapped: MappedNetwork,
    plan: Plan,
    *,
    network: Network | None = None,
    variant: Variant = "continuous",
) -> Case:
    """Replay `plan` on the mapped network, or on a changed copy of it."""
    if network is not None:
        mapped = replace(mapped, network=network)
    check_quickest(mapped.network, plan, variant=variant)
    return Case(mapped, plan)


def candidate_sites(mapped: MappedNetwork) -> Ints:
    """Return the sites that are towers yet to be built."""
    return np.flatnonzero(mapped.sites["kind"].to_numpy() == "candidate")


def without_sites(mapped: MappedNetwork, sites: list[int]) -> MappedNetwork:
    """Return the network in which these sites take nobody."""
    capacity = mapped.network.sites.capacity.copy()
    capacity[sites] = 0
    return replace(mapped, network=mapped.network.with_sites(capacity=capacity))


def without_towers(mapped: MappedNetwork) -> MappedNetwork:
    """Return the network as the town is today, with no candidate built."""
    return without_sites(mapped, candidate_sites(mapped).tolist())


def no_worse_than(case: Case, other: Case, *, variant: Variant = "continuous") -> Case:
    """Return `case`, with the routes of `other` if a time limit left its own worse.

    `other` must solve a narrower problem on the same rows, so that its routes are valid here.
    """
    if case.plan.proven or not other.beats(case):
        return case
    better, bounds = other.plan, case.plan
    plan = replace(
        better,
        lower_bound=min(bounds.lower_bound, better.steps),
        most_saved=bounds.most_saved,
        proven=False,
        fewest_cars=False,
        ended_by=bounds.ended_by,
    )
    margin = None
    if case.margin and other.margin:
        margin = replace(other.margin, most_s=max(case.margin.most_s, other.margin.kept_s))
    return replace(checked(case.mapped, plan, variant=variant), margin=margin)
