"""How far ahead of the water or the deadline are people, and how late may they set out?"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...language import tr
from .. import solver
from ..network.mapped import MappedNetwork
from ..planning.case import SAME_PEOPLE, Case
from ..planning.finding import (
    Contribution,
    Finding,
    Layers,
    rule_caveat,
)
from ..planning.journeys import Journeys
from ..planning.margins import Bracket, bounded, narrowed
from ..planning.outcomes import finite_or_none, heads, margin_text, outcome
from ..planning.question import Answers, Question
from ..planning.safest import is_timed, seeks_margin, until_saved
from ..planning.schedule import Slot
from ..planning.study import Study, checked
from ..scenario import Scenario
from ..text.summaries import head_count
from ..text.wording import count, duration
from .margin_caveats import margin_caveats
from .rule_cost import RuleCost


@dataclass(frozen=True)
class LongestDelay:
    """How late people may set out."""

    delay_s: float | None
    """`None` if no delay was found to be short enough; `inf` if the water is in nobody's way."""
    saves: float
    """How many are saved: all but those who are stranded whatever the delay."""
    proven: bool


class Race(Question[LongestDelay]):
    """Solves for the longest delay. The margins are reported even if that is not asked."""

    key = "longest_delay"
    weight = 4
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Finding the longest safe delay")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.longest_delay and is_timed(scenario)

    def needs_plan(self, scenario: Scenario) -> bool:
        """The search for the widest margin has done most of its work."""
        return seeks_margin(scenario)

    def solve(self, study: Study, answers: Answers, slot: Slot) -> LongestDelay:
        return _longest_delay(study, RuleCost().answer_in(answers) or answers.main, slot)

    def solve_alone(self, study: Study, slot: Slot) -> LongestDelay:
        return _longest_delay(study, None, slot)

    def record(self, answer: LongestDelay, answers: Answers) -> Answers:
        """A search that was cut short may not have got as far as the main plan's own delay."""
        main, own_s = answers.unrestricted, answers.scenario.settings.delay_s
        is_shorter = answer.delay_s is None or answer.delay_s < own_s
        if not answer.proven and is_shorter and main.evacuated > answer.saves - SAME_PEOPLE:
            answer = LongestDelay(own_s, main.evacuated, False)
        is_known = answer.proven or answer.delay_s is not None
        return super().record(answer, answers) if is_known else answers

    def report(self, answer: LongestDelay, answers: Answers, layers: Layers) -> Contribution:
        possible_s = None
        if answer.delay_s is not None and answer.saves > answers.main.evacuated - SAME_PEOPLE:
            possible_s = answer.delay_s - answers.scenario.settings.delay_s
        return Contribution([_race(answers, answer)], caveats=margin_caveats(answers, possible_s))

    def report_unanswered(self, answers: Answers) -> Contribution:
        if not is_timed(answers.scenario):
            return Contribution()
        return Contribution([_race(answers, None)], caveats=margin_caveats(answers, None))


def _longest_delay(study: Study, safest: Case | None, slot: Slot) -> LongestDelay:
    """Search the delays, to within a time step. `safest` is the plan of widest margin, if any.

    "Everyone" leaves out those whom no amount of time would save, since they are cut off or the
    sites are full. The delay returned is backed by a checked plan.
    """
    step_s, own_s = study.mapped.network.step_s, study.scenario.settings.delay_s
    lost, settled = (0.0, True) if safest and not safest.stranded else _lost_anyway(study, slot)
    target = study.mapped.people - lost

    def enough(mapped: MappedNetwork, saved: float) -> bool:
        # By those left, not those saved: rounding to whole people can move each delay's total.
        return mapped.people - saved < lost + 2 * solver.TOLERANCE

    end_s = _last_event_s(study)
    # The grid passes through the scenario's own delay, so the two answers cannot disagree.
    own = math.ceil(own_s / step_s)
    size = own + math.ceil(max(end_s - own_s, 0) / step_s + 2)

    def delay_s(index: int) -> float:
        # Not a list: with a code such as 99999999 for dry land, that would fill the memory.
        return max(own_s + (index - own) * step_s, 0.0)

    known = Bracket(-1, size)
    if safest and enough(safest.mapped, safest.evacuated):
        known = Bracket(own, size)
        later_changes = any((change.from_s or 0) > own_s for change in study.scenario.what_if.roads)
        if safest.margin and not later_changes:
            # Nothing but the water moves with the delay, so the search for the margin was this one.
            margins_s = (safest.margin.kept_s, safest.margin.most_s)
            kept, most = (round(min(own + s / step_s, size - 1)) for s in margins_s)
            known = Bracket(kept, most + 1)
    elif safest and not enough(safest.mapped, safest.plan.most_saved):
        known = Bracket(-1, own)
    witnessed, can_save = {known.good}, study.saving_trials(slot)

    def in_reach(index: int) -> bool:
        mapped = study.vary(delay_s=delay_s(index))
        return enough(mapped, solver.saved_on_empty_roads(mapped.network))

    def will_do(index: int) -> bool | None:
        mapped = study.vary(delay_s=delay_s(index))
        needed = mapped.people - lost - 1.5 * solver.TOLERANCE
        possible, plan = can_save(mapped, needed)
        if plan is not None and enough(mapped, checked(mapped, plan).evacuated):
            witnessed.add(index)
        return possible

    good, bad = narrowed(bounded(known, in_reach, slot), will_do, slot)
    if good not in witnessed:
        witness = study.solve(study.vary(delay_s=delay_s(good)), until_saved(slot), time_only=True)
        good = good if enough(witness.mapped, witness.evacuated) else max(witnessed)
    proven = settled and bad - good <= 1
    if good < 0:
        return LongestDelay(None, target, proven)
    return LongestDelay(math.inf if good == size - 1 else delay_s(good), target, proven)


def _lost_anyway(study: Study, slot: Slot) -> tuple[float, bool]:
    """Return how many would be stranded if the water never came, and whether that is certain."""
    earliest = study.vary(delay_s=0.0)
    lower, upper = solver.most_saved(earliest.network.without_closures(), stop=slot.stop)
    return max(earliest.people - lower - _overtaken(earliest), 0.0), upper - lower < SAME_PEOPLE


def _overtaken(mapped: MappedNetwork) -> float:
    """Return how many the water reaches before they can join a road."""
    unplaced = mapped.unplaced
    return float(unplaced["people"][unplaced["reason"] == "too_late"].sum())


def _last_event_s(study: Study) -> float:
    """Return the time after which nothing more floods or closes."""
    mapped, scenario = study.mapped, study.scenario
    tables = (mapped.vertices, mapped.roads, mapped.sites, mapped.sources)
    floods = np.concatenate([table["flood_s"].to_numpy(float) for table in tables])
    closures = [change.from_s or 0.0 for change in scenario.what_if.roads]
    last = max([floods[np.isfinite(floods)].max(initial=0), *closures])
    deadline = scenario.settings.deadline_s
    return float(last if deadline is None else deadline)


def _race(answers: Answers, longest: LongestDelay | None) -> Finding:
    """Give the least margin and the longest delay."""
    margin_s, mapped = answers.journeys.least_margin_s, answers.main.mapped
    value: dict[str, Any] = {"least_margin_s": finite_or_none(margin_s)}
    text = [_saved_text(answers)]
    if margin_s < math.inf:
        text.append(
            tr(
                "The narrowest margin of those saved is {time}.",
                time=margin_text(margin_s),
            )
        )
    if answers.main.margin:
        quickest = answers.unrestricted
        least_s = Journeys(quickest, answers.scenario.settings).least_margin_s
        value |= {
            "margin_proven": answers.main.margin.proven,
            "quickest": {**outcome(quickest), "least_margin_s": finite_or_none(least_s)},
        }
        if quickest.evacuated and quickest.saves_as_many_as(answers.main):
            text.append(
                tr(
                    "The quickest plan found with no rule takes {time}, with a margin of {margin}.",
                    time=duration(quickest.time_s),
                    margin=margin_text(least_s),
                )
            )
    if longest is not None:
        unlimited = longest.delay_s == math.inf
        value |= {
            "longest_delay_s": None if unlimited else longest.delay_s,
            "longest_delay_unlimited": unlimited,
            "longest_delay_saves": round(longest.saves, 6) if longest.delay_s is not None else None,
            "longest_delay_proven": longest.proven,
        }
        text += _delay_text(longest, mapped.people, mapped.people_unplanned)
        text += rule_caveat(answers.scenario, fits_goal=True)
    elif answers.scenario.questions.longest_delay and Race.key not in answers.pending:
        text.append(tr("The longest safe delay was not found in the time allowed."))
    if mapped.people_unplanned:
        beyond = count(mapped.people_unplanned)
        text.append(tr("The {count} who live beyond the data are not counted here.", count=beyond))
    return Finding("wave", value, tr("Racing the water"), text)


def _saved_text(answers: Answers) -> str:
    main = answers.main
    figures = {
        "delay": duration(answers.scenario.settings.delay_s, round_down=True),
        "saved": count(heads(main).saved),
        "stranded": count(main.left_behind),
    }
    if main.may_save_more:
        return tr(
            "Setting out {delay} after the earthquake, {saved} people are saved. The search ended "
            "with no way found for {stranded}.",
            **figures,
        )
    return tr(
        "Setting out {delay} after the earthquake, {saved} people are saved and {stranded} "
        "are not.",
        **figures,
    )


def _delay_text(longest: LongestDelay, people: float, unplanned: float) -> list[str]:
    left = people - unplanned - longest.saves
    whole = head_count(longest.saves, unplanned + (left if left > SAME_PEOPLE else 0), unplanned)
    if longest.delay_s is None:
        return [tr("Even setting out at once, not everyone can be saved.")]
    if longest.delay_s == math.inf:
        text = [tr("The water is in nobody's way, however late they set out. Check the wave data.")]
    else:
        text = [
            tr(
                "{count} people can still be saved if they set out {delay} after the earthquake, "
                "with a plan made for that delay.",
                count=count(whole.saved),
                delay=duration(longest.delay_s, round_down=True),
            ),
            tr("One time step later, they cannot.")
            if longest.proven
            else tr("The search was stopped, so a longer delay may do."),
        ]
    if whole.stranded:
        others = count(whole.stranded)
        text.append(
            tr("The other {count} are stranded whatever the delay.", count=others)
            if longest.proven
            else tr("No way was found for the other {count}.", count=others)
        )
    return text
