"""Which towers should be built, for the budget and for smaller ones?"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...language import tr
from .. import solver
from ..errors import InputError, SolverError
from ..model import Floats, Ints
from ..network.mapped import MappedNetwork
from ..planning.case import STRANDED_TOLERANCE, Case
from ..planning.columns import column, finite, layer, texts, total
from ..planning.finding import (
    Contribution,
    Finding,
    FindingLayer,
    Layers,
    rule_caveat,
)
from ..planning.outcomes import (
    difference_text,
    outcome,
    outcome_cells,
    outcome_columns,
)
from ..planning.question import Answers, Question, Turn
from ..planning.safest import plan_for_goal, safest_plan, seeks_margin
from ..planning.schedule import Slot
from ..planning.study import Study, candidate_sites, checked, without_sites
from ..scenario import Scenario
from ..text.wording import NOTHING, amount, count, duration

TOWER_LIMIT_S = 240.0
"""The search could run for days, so it ends after this long, unless the user sets a limit."""
CURVE_PARTS = 4
"""The budget is cut into this many equal steps, to show what each further step gains."""
COST_TOLERANCE = 1e-9
"""The share by which floating-point error may take a sum of costs over the budget."""


@dataclass(frozen=True)
class TowerOption:
    """The towers to build for one budget."""

    budget: float
    chosen: tuple[int, ...]
    case: Case
    lower_bound: int
    """In steps, over every choice within the budget, as is `most_saved`."""
    most_saved: float
    proven: bool


@dataclass(frozen=True)
class TowerChoices:
    """The best choice for each budget from none up. The last is built in the main plan."""

    options: list[TowerOption]
    mapped: MappedNetwork
    """The network in which every candidate still has its capacity."""

    @property
    def unbuilt(self) -> list[int]:
        """The candidates that the whole budget does not build."""
        return sorted(set(candidate_sites(self.mapped).tolist()) - set(self.options[-1].chosen))

    def no_worse_than(self, case: Case) -> TowerChoices:
        """Return the choices with `case`, a plan for the built towers, if it beats their own."""
        *cheaper, built = self.options
        if case.beats(built.case):
            built = replace(built, case=case)
        return replace(self, options=[*cheaper, built])


class WhereToBuild(Question[TowerChoices]):
    """`main_plan.py` calls `choose` before any other plan is made."""

    key = "towers"
    weight = 20
    turn = Turn.BUILDING

    def progress_text(self) -> str:
        return tr("Choosing towers")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.towers is not None

    def default_limit_s(self, study: Study) -> float:
        return TOWER_LIMIT_S

    def choose(self, study: Study, slot: Slot) -> TowerChoices:
        """Return the best of the candidates in `study` for each budget, as far as `slot` allows."""
        return TowerChoices(_tower_options(study, slot), study.mapped)

    def report(self, answer: TowerChoices, answers: Answers, layers: Layers) -> Contribution:
        best, headline = answer.options[-1], []
        if best.chosen:
            built = len(best.chosen)
            headline.append(tr("It counts on towers not yet built: {count}.", count=built))
            if not best.proven:
                headline.append(tr("The choice of towers is not proven to be the best."))
        return Contribution([_recommendation(answers, answer)], headline=headline)


def _tower_options(study: Study, slot: Slot) -> list[TowerOption]:
    mapped, asked = study.mapped, study.scenario.questions.towers
    candidates = candidate_sites(mapped)
    if asked is None or (asked.count is None) == (asked.budget is None):
        raise InputError(tr("To choose towers, give either their number or a budget, not both."))
    if asked.budget is None:
        costs, most = np.ones(len(candidates)), float(min(asked.count or 0, len(candidates)))
        budgets = np.unique(np.round(np.linspace(0, most, CURVE_PARTS + 1))).tolist()
    else:
        costs = mapped.sites["cost"].to_numpy(float)[candidates]
        budgets = np.unique(np.linspace(0, asked.budget, CURVE_PARTS + 1)).tolist()

    # The budget that was asked for comes first and gets most of the time, then no tower at all.
    order = [budgets[-1], *budgets[:-1]]
    options: list[TowerOption] = []
    for index, budget in enumerate(order):
        if index < 2 or not slot.stop():
            part = slot.part(index, len(order), weight=CURVE_PARTS if index == 0 else 1)
            options.append(_choose(study, candidates, costs, budget, part))
    options.sort(key=lambda option: option.budget)
    for index in range(1, len(options)):
        cheaper, option = options[index - 1], options[index]
        if not option.case.beats(cheaper.case) and _cheaper_will_do(cheaper, option):
            options[index] = replace(option, chosen=cheaper.chosen, case=cheaper.case)
    return options


def _cheaper_will_do(cheaper: TowerOption, option: TowerOption) -> bool:
    """Never recommend towers that a smaller budget matches."""
    strands_no_more = cheaper.case.stranded <= option.case.stranded + STRANDED_TOLERANCE
    return cheaper.case.beats(option.case) or strands_no_more


def _choose(
    study: Study, candidates: Ints, costs: Floats, budget: float, slot: Slot
) -> TowerOption:
    mapped = study.mapped
    if not (costs <= budget).any():
        case = plan_for_goal(
            study, without_sites(mapped, candidates.tolist()), slot, time_only=True
        )
    else:

        def solve(network: MappedNetwork, part: Slot, time_only: bool = True) -> Case:
            return _with_best_towers(network, candidates, costs, budget, part)

        safest = seeks_margin(study.scenario)
        case = safest_plan(study, mapped, slot, solve) if safest else solve(mapped, slot)
    chosen = tuple(candidates[case.mapped.network.sites.capacity[candidates] > 0].tolist())
    plan = case.plan
    return TowerOption(budget, chosen, case, plan.lower_bound, plan.most_saved, plan.proven)


def _with_best_towers(
    mapped: MappedNetwork, candidates: Ints, costs: Floats, budget: float, slot: Slot
) -> Case:
    """Return the quickest plan within the budget. Its claims hold for every choice of towers."""
    report = slot.reporter(mapped.network.step_s)
    choice = solver.choose_towers(
        mapped.network, candidates, costs, budget, stop=slot.stop, report=report
    )
    built = np.isin(candidates, choice.chosen)
    if costs[built].sum() > budget * (1 + COST_TOLERANCE):
        raise SolverError(tr("The chosen towers cost more than the budget. Please report this."))
    # The plan is replayed on a network made here, so that it cannot lean on an unpaid tower.
    return checked(without_sites(mapped, candidates[~built].tolist()), choice.plan)


def _recommendation(answers: Answers, choices: TowerChoices) -> Finding:
    """Name the towers to build, and give the benefit against the budget."""
    mapped, options, journeys = choices.mapped, choices.options, answers.journeys
    best = options[-1]
    asked = answers.scenario.questions.towers
    by_count = asked is not None and asked.budget is None
    names, size = mapped.sites["name"].astype(str).tolist(), len(mapped.sites)
    costs = np.ones(size) if by_count else column(mapped.sites, "cost")
    curve = [
        {
            **outcome(option.case),
            "lower_bound_s": round(option.lower_bound * mapped.network.step_s, 6),
            "most_saved": max(round(float(option.most_saved), 6), option.case.evacuated),
            "proven": bool(option.proven),
            "budget": option.budget,
            "cost": float(costs[list(option.chosen)].sum()),
            "chosen": [names[site] for site in option.chosen],
        }
        for option in options
    ]
    if best.chosen:
        subject = tr("Building {names}", names=", ".join(curve[-1]["chosen"]))
        text = [difference_text(subject, best.case, options[0].case)]
    else:
        text = [tr("No tower within the budget was found to help.")]
    if not best.proven:
        text.append(
            tr(
                "The choice is not proven. None within the budget saves more than {count} people, "
                "or as many as this one before {time}.",
                count=count(curve[-1]["most_saved"]),
                time=duration(curve[-1]["lower_bound_s"], round_down=True),
            )
        )
    table = layer(
        mapped,
        mapped.sites.geometry,
        name=texts(names),
        capacity=finite(mapped.network.sites.capacity),
        cost=column(mapped.sites, "cost"),
        chosen=np.isin(np.arange(size), best.chosen),
        arrivals=total(journeys.site, journeys.people, size),
    )
    return Finding(
        "towers",
        {**{key: curve[-1][key] for key in ("chosen", "cost", "budget", "proven")}, "curve": curve},
        tr("Where to build"),
        [*text, *rule_caveat(answers.scenario, fits_goal=True)],
        [tr("Towers allowed") if by_count else tr("Budget"), tr("Build"), *outcome_columns()],
        [
            [
                amount(option.budget),
                ", ".join(point["chosen"]) or NOTHING,
                *outcome_cells(option.case, proven=option.proven),
            ]
            for option, point in zip(options, curve)
        ],
        [FindingLayer("towers", "Point", table.iloc[candidate_sites(mapped)])],
    )
