"""Which towers to build, for the budget and for smaller ones."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...language import tr
from .. import solver
from ..errors import InputError, SolverError
from ..model import Floats, Ints
from ..planning.answers import TowerOption
from ..planning.schedule import Slot
from ..planning.study import Study, candidate_sites, checked, without_sites

CURVE_PARTS = 4


def tower_options(study: Study, slot: Slot) -> list[TowerOption]:
    """Return the best choice for each budget from none up, and build the last in `study`."""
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
    study.leave_unbuilt(sorted(set(candidates.tolist()) - set(options[-1].chosen)))
    return options


def _cheaper_will_do(cheaper: TowerOption, option: TowerOption) -> bool:
    """Never recommend towers that a smaller budget matches."""
    return cheaper.case.beats(option.case) or cheaper.case.stranded <= option.case.stranded + 1e-3


def _choose(
    study: Study, candidates: Ints, costs: Floats, budget: float, slot: Slot
) -> TowerOption:
    mapped = study.mapped
    if not (costs <= budget).any():
        case = study.solve(without_sites(mapped, candidates.tolist()), slot, time_only=True)
        plan = case.plan
        return TowerOption(budget, (), case, plan.lower_bound, plan.most_saved, plan.proven)
    report = slot.reporter(mapped.network.step_s)
    choice = solver.choose_towers(
        mapped.network, candidates, costs, budget, stop=slot.stop, report=report
    )
    built = np.isin(candidates, choice.chosen)
    if costs[built].sum() > budget * (1 + 1e-9):
        raise SolverError(tr("The chosen towers cost more than the budget. Please report this."))
    # The plan is replayed on a network made here, so that it cannot lean on an unpaid tower.
    case = checked(without_sites(mapped, candidates[~built].tolist()), choice.plan)
    chosen = tuple(candidates[built].tolist())
    return TowerOption(budget, chosen, case, choice.lower_bound, choice.most_saved, choice.proven)
