"""What happens when people follow the plan on the street?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ...language import tr
from ..network.demand.classes import class_name
from ..planning.case import Case
from ..planning.finding import Contribution, Finding, Layers
from ..planning.outcomes import heads
from ..planning.question import Answers, Question, Turn
from ..planning.rehearsed import Rehearsed, plan_script
from ..planning.schedule import Slot
from ..planning.study import Study
from ..scenario import Scenario
from ..street import RehearsalStoppedError
from ..street.habits import OBSERVED_DRIVING_SHARE
from ..text.wording import count, duration, whole, whole_parts
from .street_losses import loss_caveats
from .street_places import caught_layer, costly_junctions

HABITS = {"all_walk": 0.0, "some_drive": OBSERVED_DRIVING_SHARE}
"""What towns do today, by key in the summary: the share who drive to the nearest site."""
_TIMES = ("time_50_s", "time_95_s", "time_s")
CLEARLY_SOONER = 0.95
"""A habit is said to beat the plan only if it takes less than this share of its time."""


@dataclass(frozen=True)
class Rehearsals:
    """The plan, and those of `HABITS` for which there was time: `habits.py` adds them."""

    plan: Rehearsed
    habits: dict[str, Rehearsed]


class OnTheStreet(Question[Rehearsals]):
    """Plays the plan forward with queues and giving way, everyone setting out at once."""

    key = "street"
    weight = 0.5
    turn = Turn.ESSENTIAL
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Rehearsing on the street")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.street

    def solve(self, study: Study, answers: Answers, slot: Slot) -> Rehearsals | None:
        script = plan_script(answers.main, answers.scenario.settings)
        try:
            # The time limit may cost the comparisons, but not the plan's own rehearsal.
            plan = Rehearsed.of(answers.main.mapped, script, stop=slot.schedule.stop)
        except RehearsalStoppedError:
            return None
        return Rehearsals(plan, {})

    def report(self, answer: Rehearsals, answers: Answers, layers: Layers) -> Contribution:
        plan, habits = answer.plan, answer.habits
        value = {
            **_numbers(plan),
            "rounded_roads": int(plan.script.lanes.rounded.sum()),
            **{key: _numbers(habits[key]) if key in habits else None for key in HABITS},
        }
        named = {tr("This plan"): plan, **{_habit_name(key): habits[key] for key in habits}}
        verdict = _verdict(answer, answers)
        street = Finding(
            "street",
            value,
            tr("On the street"),
            [*verdict, *_explanation(answer, answers)],
            [tr("Plan"), tr("Half are safe"), tr("95 % are safe"), tr("Time"), tr("Not safe")],
            [row for name, each in named.items() for row in _rows(name, each, answers.main)],
            caught_layer(plan),
        )
        return Contribution(
            [street, costly_junctions(plan)], headline=verdict, caveats=loss_caveats(plan, answers)
        )

    def report_unanswered(self, answers: Answers) -> Contribution:
        if not self.is_asked(answers.scenario) or self.key in answers.pending:
            return Contribution()
        return Contribution(headline=[tr("The plan was not rehearsed on the street.")])


def main_rehearsal(answers: Answers) -> Rehearsed:
    """Return the main plan's rehearsal, which is played now if `answers` do not hold it."""
    if street := OnTheStreet().answer_in(answers):
        return street.plan
    return answers.rehearsed_now


def _habit_name(key: str) -> str:
    if not HABITS[key]:
        return tr("All walk to the nearest site")
    return tr("{share} drive to the nearest site", share=f"{100 * HABITS[key]:.0f} %")


def _numbers(rehearsed: Rehearsed) -> dict[str, Any]:
    by_class = rehearsed.class_numbers()
    return {**rehearsed.numbers(), **({"by_class": by_class} if by_class else {})}


def _rows(name: str, rehearsed: Rehearsed, main: Case) -> list[list[str]]:
    numbers, lost = _numbers(rehearsed), rehearsed.outcome.lost
    # The rehearsal rounds its people up, and so takes part of a person from those left out.
    left_out = rehearsed.not_safe - lost
    as_planned = abs(left_out - main.stranded) < 1
    not_safe = lost + (heads(main).not_saved if as_planned else whole(left_out))
    classes = numbers.get("by_class", {})
    shares = whole_parts([own["not_safe"] for own in classes.values()], not_safe, at_risk=True)
    parts = [
        [tr("{plan}: {group}", plan=name, group=class_name(code)), *_cells(own, share)]
        for (code, own), share in zip(classes.items(), shares)
    ]
    return [[name, *_cells(numbers, not_safe)], *parts]


def _cells(numbers: dict[str, Any], not_safe: int) -> list[str]:
    times = (numbers[key] if numbers["safe"] else None for key in _TIMES)
    return [*map(duration, times), count(not_safe)]


def _verdict(answer: Rehearsals, answers: Answers) -> list[str]:
    """Return the sentences for the headline. Anyone who is not safe comes before any time."""
    outcome, text = answer.plan.outcome, []
    if not outcome.people.any():
        return []
    if outcome.caught and answers.scenario.settings.deadline_s is None:
        message = tr(
            "In a rehearsal on the street, the water catches {count} whom the plan counts as safe.",
            count=count(outcome.caught),
        )
        text.append(message)
    elif outcome.caught:
        message = tr(
            "In a rehearsal on the street, {count} whom the plan counts as safe are too late.",
            count=count(outcome.caught),
        )
        text.append(message)
    if outcome.in_gridlock.any():
        message = tr(
            "In the rehearsal the traffic locks solid, and {count} people never get out of it.",
            count=count(outcome.people[outcome.in_gridlock].sum()),
        )
        text.append(message)
    if nowhere := outcome.people[
        ~outcome.is_safe & ~outcome.is_caught & ~outcome.in_gridlock
    ].sum():
        message = tr(
            "In the rehearsal {count} people find no way to a site with room.", count=count(nowhere)
        )
        text.append(message)
    if not text and answer.plan.script.stranded is not None:
        message = tr(
            "Rehearsed on the street, with the others in the queues too, the {count} who are saved "
            "take {time}.",
            count=count(heads(answers.main).saved),
            time=duration(answer.plan.numbers()["time_s"]),
        )
        text.append(message)
    elif not text and answer.plan.not_safe:
        message = tr(
            "Rehearsed on the street without the others, the {count} who are saved take {time}.",
            count=count(heads(answers.main).saved),  # The rehearsal rounds its people up.
            time=duration(answer.plan.numbers()["time_s"]),
        )
        text.append(message)
    elif not text:
        message = tr(
            "Rehearsed on the street, with queues and giving way, it takes {time}.",
            time=duration(answer.plan.numbers()["time_s"]),
        )
        text.append(message)
    return [*text, *_better_on_foot(answer)]


def _better_on_foot(answer: Rehearsals) -> list[str]:
    if "all_walk" not in answer.habits:
        return []
    planned, walked = answer.plan.outcome, answer.habits["all_walk"].outcome
    if walked.safe > planned.safe:
        message = tr(
            "There, {count} more are safe if all walk to the nearest site.",
            count=count(walked.safe - planned.safe),
        )
        return [message]
    if walked.safe == planned.safe and walked.time_s < CLEARLY_SOONER * planned.time_s:
        message = tr(
            "There, it is quicker if all walk to the nearest site: {time}.",
            time=duration(answer.habits["all_walk"].numbers()["time_s"]),
        )
        return [message]
    return []


def _explanation(answer: Rehearsals, answers: Answers) -> list[str]:
    outcome, rounded = answer.plan.outcome, answer.plan.script.lanes.rounded.sum()
    text = [
        tr(
            "In the rehearsal everyone sets out at once and follows their route. It is a "
            "simulation, not a proof, and real people will do less well."
        )
    ]
    if rounded:
        message = tr(
            "The plan gives cars fractions of a lane, so it was rehearsed on the nearest whole "
            "lanes, and on one wherever a car goes, even if the road is too narrow for both it "
            "and the walkers. Roads changed: {count}.",
            count=count(rounded),
        )
        text.append(message)
    if sent_on := outcome.people[outcome.sent_on].sum():
        text.append(tr("People sent on by a full site or car park: {count}.", count=count(sent_on)))
    margin_s = answer.plan.numbers()["least_margin_s"]
    if margin_s is not None and not outcome.caught:
        text.append(
            tr("The narrowest margin there is {time}.", time=duration(margin_s, round_down=True))
        )
    if any(each.not_safe for each in (answer.plan, *answer.habits.values())):
        message = tr(
            "“Not safe” counts the stranded too. Those who are caught are timed as if they had "
            "gone on, so that losing them cannot shorten the time."
        )
        text.append(message)
    if len(answer.habits) < len(HABITS) and "habits" not in answers.pending:
        text.append(tr("There was no time to rehearse all that the town does today."))
    return text
