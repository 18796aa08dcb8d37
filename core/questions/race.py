"""How far ahead of the water or the deadline are people, and how late may they set out?"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...language import tr
from .. import solver
from ..caveat import Caveat, Remedy
from ..model import Network
from ..network.mapped import MappedNetwork
from ..planning.case import SAME_PEOPLE, Case
from ..planning.finding import (
    Contribution,
    Finding,
    Layers,
    rule_caveat,
)
from ..planning.outcomes import margin_text
from ..planning.question import Answers, Question
from ..planning.schedule import Slot
from ..planning.study import Study
from ..scenario import Scenario
from ..text.wording import count, duration

THIN_MARGIN_S = 120
"""A smaller margin is a caveat: towns' own guesses of the delay differ by more. Our choice."""


@dataclass(frozen=True)
class LongestDelay:
    """How late people may set out."""

    delay_s: float | None
    """`None` if even no delay is too long; `inf` if the water is never in anyone's way."""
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
        return scenario.questions.longest_delay and _is_timed(scenario)

    def solve(self, study: Study, answers: Answers, slot: Slot) -> LongestDelay | None:
        return _longest_delay(study, answers.unrestricted, slot)

    def report(self, answer: LongestDelay, answers: Answers, layers: Layers) -> Contribution:
        return Contribution([_race(answers, answer)], caveats=_thin_margin(answers))

    def report_unanswered(self, answers: Answers) -> Contribution:
        if not _is_timed(answers.scenario):
            return Contribution()
        return Contribution([_race(answers, None)], caveats=_thin_margin(answers))


def _is_timed(scenario: Scenario) -> bool:
    return scenario.wave is not None or scenario.settings.deadline_s is not None


def _longest_delay(study: Study, main: Case, slot: Slot) -> LongestDelay | None:
    """Bisect on the delay, to within a time step. `None` if stopped before anything is known.

    "Everyone" leaves out those whom no amount of time would save, since they are cut off or the
    sites are full. The delay returned is backed by a checked plan.
    """
    step_s, own_s = main.mapped.network.step_s, study.scenario.settings.delay_s
    lost, settled = _lost_anyway(study, main, slot)
    target = main.mapped.people - lost

    def enough(mapped: MappedNetwork, saved: float) -> bool:
        # By those left, not those saved: rounding to whole people can move each delay's total.
        return mapped.people - saved < lost + 2 * solver.TOLERANCE

    end_s = _last_event_s(study)
    # The grid passes through the scenario's own delay, so the two answers cannot disagree.
    grid = np.arange(-math.ceil(own_s / step_s), max(end_s - own_s, 0) / step_s + 2)
    delays = np.maximum(own_s + grid * step_s, 0).tolist()
    own = math.ceil(own_s / step_s)

    good, bad = -1, len(delays)
    if enough(main.mapped, main.evacuated):
        good = own
    elif not enough(main.mapped, main.plan.most_saved):
        bad = own
    rounds = len(delays).bit_length()
    for done in range(rounds):
        if bad - good <= 1 or slot.stop():
            break
        slot.show(done / (rounds + 1))
        middle = (good + bad) // 2
        probe = study.vary(delay_s=delays[middle])
        lower, upper = solver.most_saved(probe.network, stop=slot.stop)
        if enough(probe, lower):
            good = middle
        elif not enough(probe, upper) or not slot.stop():
            bad = middle
    proven = settled and bad - good <= 1
    if good < 0:
        return LongestDelay(None, target, True) if proven else None
    if good != own:
        witness = study.solve(study.vary(delay_s=delays[good]), slot, time_only=True)
        if not enough(witness.mapped, witness.evacuated):
            own_will_do = enough(main.mapped, main.evacuated)
            return LongestDelay(own_s, target, False) if own_will_do else None
    return LongestDelay(math.inf if good == len(delays) - 1 else delays[good], target, proven)


def _lost_anyway(study: Study, main: Case, slot: Slot) -> tuple[float, bool]:
    """Return how many would be stranded if the water never came, and whether that is certain."""
    if main.stranded == 0:
        return 0.0, True
    earliest = study.vary(delay_s=0.0)
    lower, upper = solver.most_saved(_without_clock(earliest.network), stop=slot.stop)
    return max(earliest.people - lower - _overtaken(earliest), 0.0), upper - lower < SAME_PEOPLE


def _overtaken(mapped: MappedNetwork) -> float:
    """Return how many the water reaches before they can join a road."""
    unplaced = mapped.unplaced
    return float(unplaced["people"][unplaced["reason"] == "too_late"].sum())


def _without_clock(network: Network) -> Network:
    """Return the network in which nothing ever floods, narrows or closes."""
    calm = replace(network, last_dry=None).with_sites(last_arrival=None)
    return calm.with_roads(last_entry=None, narrow_from=None, narrow_factor=None)


def _last_event_s(study: Study) -> float:
    """Return the time after which nothing more floods or closes."""
    mapped, scenario = study.mapped, study.scenario
    tables = (mapped.vertices, mapped.roads, mapped.sites, mapped.sources)
    floods = np.concatenate([table["flood_s"].to_numpy(float) for table in tables])
    closures = [change.from_s or 0.0 for change in scenario.what_if.roads]
    last = max([floods[np.isfinite(floods)].max(initial=0), *closures])
    deadline = scenario.settings.deadline_s
    return float(last if deadline is None else deadline)


def _thin_margin(answers: Answers) -> list[Caveat]:
    journeys = answers.journeys
    people = float(journeys.people[journeys.margin_s < THIN_MARGIN_S].sum())
    if people < SAME_PEOPLE:
        return []
    text = tr(
        "{count} people are less than {thin} ahead of the water or the deadline; the narrowest "
        "margin is {least}.",
        count=count(people),
        thin=duration(THIN_MARGIN_S),
        least=margin_text(journeys.least_margin_s),
    )
    remedy = Remedy(tr("For wider margins, plan with a longer delay than you expect."))
    return [Caveat("thin_margin", text, people, remedy)]


def _race(answers: Answers, longest: LongestDelay | None) -> Finding:
    """Give the least margin and the longest delay."""
    margin_s = answers.journeys.least_margin_s
    value: dict[str, Any] = {"least_margin_s": margin_s if margin_s < math.inf else None}
    text = [
        tr(
            "Setting out {delay} after the earthquake, {saved} people are saved and {stranded} "
            "are not.",
            delay=duration(answers.scenario.settings.delay_s, round_down=True),
            saved=count(answers.main.evacuated),
            stranded=count(answers.main.stranded),
        )
    ]
    if margin_s < math.inf:
        text.append(
            tr(
                "The narrowest margin of those saved is {time}.",
                time=margin_text(margin_s),
            )
        )
        text.append(tr("For wider margins, plan with a longer delay than you expect."))
    if longest is not None:
        unlimited = longest.delay_s == math.inf
        value |= {
            "longest_delay_s": None if unlimited else longest.delay_s,
            "longest_delay_unlimited": unlimited,
            "longest_delay_saves": round(longest.saves, 6) if longest.delay_s is not None else None,
            "longest_delay_proven": longest.proven,
        }
        text += [*_delay_text(longest, answers.main.mapped.people), *rule_caveat(answers.scenario)]
    elif answers.scenario.questions.longest_delay:
        text.append(tr("The longest safe delay was not found in the time allowed."))
    return Finding("wave", value, tr("Racing the water"), text)


def _delay_text(longest: LongestDelay, people: float) -> list[str]:
    if longest.delay_s is None:
        return [tr("Even setting out at once, not everyone can be saved.")]
    if longest.delay_s == math.inf:
        text = [tr("The water is in nobody's way, however late they set out. Check the wave data.")]
    else:
        text = [
            tr(
                "{count} people can still be saved if they set out {delay} after the earthquake, "
                "with a plan made for that delay.",
                count=count(longest.saves),
                delay=duration(longest.delay_s, round_down=True),
            ),
            tr("One time step later, they cannot.")
            if longest.proven
            else tr("The search was stopped, so a longer delay may do."),
        ]
    if people - longest.saves > SAME_PEOPLE:
        others = count(people - longest.saves)
        text.append(tr("The other {count} are stranded whatever the delay.", count=others))
    return text
