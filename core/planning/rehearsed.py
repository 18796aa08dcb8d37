"""A rehearsal in the numbers by which rehearsals are compared."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..model import CAR, Stop, never
from ..network.demand.classes import CLASSES
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from ..street import Outcome, Scene, Script, play, script_of
from ..street.gathering import group_size
from .case import Case
from .classes_rehearsed import ClassOutcome, classes_to_report, left_out_by_class

CURVE_POINTS = 120


def plan_script(case: Case, settings: Settings) -> Script:
    """Return the script by which a plan is rehearsed, with walkers in groups that suit its town."""
    return script_of(case.mapped, case.plan, settings, largest_group=group_size(case.mapped))


@dataclass(frozen=True, eq=False)
class Rehearsed:
    """A script, what came of it, and the town in which it was played."""

    mapped: MappedNetwork
    script: Script
    outcome: Outcome

    @staticmethod
    def of(
        mapped: MappedNetwork, script: Script, *, scene: Scene | None = None, stop: Stop = never
    ) -> Rehearsed:
        """Play `script`, on `scene` if its streets are already prepared."""
        scene = scene or Scene(script.streets)
        outcome = play(scene, script.lanes, script.parties, stranded=script.stranded, stop=stop)
        return Rehearsed(mapped, script, outcome)

    @property
    def not_safe(self) -> float:
        """How many of all who must leave are not safe, those who never set out included."""
        outcome = self.outcome
        left_out = round(max(self.mapped.people - int(outcome.people.sum()), 0), 2)
        return left_out + outcome.caught + outcome.stuck

    def numbers(self) -> dict[str, Any]:
        """Return its part of the summary. Times are rounded up and the margin down."""
        outcome, margin_s = self.outcome, self.outcome.least_margin_s
        return {
            "time_s": _whole_seconds(outcome.time_s),
            **{f"time_{n}_s": _whole_seconds(outcome.safe_by_s(n / 100)) for n in (50, 95, 100)},
            "people": int(outcome.people.sum()),
            "safe": outcome.safe,
            "caught": outcome.caught,
            "stuck": outcome.stuck,
            "not_safe": self.not_safe,
            "gridlock": bool(outcome.in_gridlock.any()),
            "sent_on": int(outcome.people[outcome.sent_on].sum()),
            "cars": int((self.script.parties.mode == CAR).sum()),
            "least_margin_s": math.floor(margin_s + 1e-6) if math.isfinite(margin_s) else None,
            "curve": self._curve(),
        }

    def class_numbers(self) -> dict[str, dict[str, Any]]:
        """Return the main `numbers` for each class, if the town has slow walkers."""
        by_class, numbers = ClassOutcome.of(self.outcome, self.script.parties), {}
        left_out = self.not_safe - self.outcome.lost
        not_safe = by_class.lost + left_out_by_class(self.mapped, self.script.parties, left_out)
        for code in classes_to_report(self.mapped):
            kind = CLASSES.index(code)
            people = by_class.people[:, kind]
            numbers[code] = {
                "time_s": _whole_seconds(by_class.time_s(kind)),
                "time_50_s": _whole_seconds(by_class.safe_by_s(kind, 0.5)),
                "time_95_s": _whole_seconds(by_class.safe_by_s(kind, 0.95)),
                "safe": round(float(people[self.outcome.is_safe].sum()), 2),
                "caught": round(float(people[self.outcome.is_caught].sum()), 2),
                "not_safe": round(float(not_safe[kind]), 2),
            }
        return numbers

    def _curve(self) -> dict[str, list[float]]:
        arrive_s, safe = self.outcome.curve()
        end_s = math.ceil(arrive_s.max(initial=0) - 1e-6)
        time_s = np.append(np.arange(0, end_s, max(math.ceil(end_s / CURVE_POINTS), 1)), end_s)
        so_far = np.append(0, safe)[np.searchsorted(arrive_s, time_s + 2e-6)]
        return {"time_s": time_s.tolist(), "safe": so_far.tolist()}


def _whole_seconds(time_s: float) -> int | None:
    return math.ceil(time_s - 1e-6) if math.isfinite(time_s) else None
