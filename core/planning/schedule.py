"""Shares a run's time limit, and its progress bar, between the stages."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace

from ...language import tr
from ..model import Status, Stop, never
from ..progress import Listener, Update, ignore
from .limits import SearchLimit

RULE_LIMIT_S = 100.0
"""A search under a rule could run for days, so it ends after this unless the user sets a limit."""

_SOLVER_FRACTIONS = {"saving": 0.0, "time": 0.1, "cars": 0.5, "arrival": 0.8, "routes": 0.95}
"""How far along a slot's progress bar each of the solver's stages begins."""
_GAP_POWER = 4
"""The last of the gap between the bounds is slowest, so the bar follows a power of their ratio."""


@dataclass(frozen=True)
class Slot:
    """A piece of a run: when it must end, and which part of the progress bar is its own."""

    schedule: Schedule
    stage: str
    text: str
    deadline: float
    first: float
    last: float
    limit: SearchLimit
    """What set the `deadline`."""

    def stop(self) -> bool:
        """Whether the work should end now, with the best that it has."""
        return self.schedule.clock() >= self.deadline or self.schedule.stop()

    def limit_reached(self) -> SearchLimit | None:
        """Return why the work should end now, if it should."""
        if self.schedule.stop():
            return SearchLimit("stop")
        return self.limit if self.stop() else None

    def part(self, index: int, count: int, *, weight: float = 1.0) -> Slot:
        """Return the slot of the `index`-th of `count` jobs, as it starts.

        It gets `weight` times as much of the time left as each of the jobs after it.
        """
        now, later, span = self.schedule.clock(), count - index - 1, self.last - self.first
        part = replace(
            self,
            deadline=now + (self.deadline - now) * weight / (weight + later),
            first=self.first + span * index / count,
            last=self.first + span * (index + 1) / count,
        )
        part.show(0)
        return part

    def show(
        self, fraction: float, low_s: float | None = None, high_s: float | None = None
    ) -> None:
        """Report that `fraction` of this slot's work is done."""
        overall = self.first + (self.last - self.first) * fraction
        self.schedule.report(Update(self.stage, self.text, overall, low_s, high_s))

    def reporter(self, step_s: float) -> Callable[[Status], None]:
        """Return the function through which the solver reports."""

        def report(status: Status) -> None:
            low, high = status.lower_bound, status.upper_bound
            fraction = _SOLVER_FRACTIONS[status.stage]
            if status.stage == "time" and high:
                span = _SOLVER_FRACTIONS["cars"] - fraction
                fraction += span * min(low / high, 1) ** _GAP_POWER
            named = self
            if self.stage == "plan":
                named = replace(self, text=_solver_text(status) or self.text)
            named.show(fraction, low * step_s, None if high is None else high * step_s)

        return report


class Schedule:
    """The stages of a run, in order, with weights. Time that one leaves goes to the later ones."""

    def __init__(
        self,
        weights: Mapping[str, float],
        *,
        time_limit_s: float | None = None,
        stop: Stop = never,
        listener: Listener = ignore,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.stop, self.clock = stop, clock
        self.timings_s: dict[str, float] = {}
        self._weights, self._listener = dict(weights), listener
        self._deadline = math.inf if time_limit_s is None else clock() + time_limit_s
        self._time_limit_s, self._fraction = time_limit_s, 0.0

    def __contains__(self, stage: str) -> bool:
        return stage in self._weights

    @contextmanager
    def stage(
        self, name: str, *, text: str = "", default_limit_s: float = math.inf
    ) -> Iterator[Slot]:
        """Run the stage `name`. A question gives the `text` that the user reads meanwhile.

        `default_limit_s` applies only if the run has no limit of its own.
        """
        weights = list(self._weights.values())
        index, started = list(self._weights).index(name), self.clock()
        weight, left, total = weights[index], sum(weights[index:]), sum(weights)
        allowed = (self._deadline - started) * weight / left
        limit = SearchLimit("default_limit", default_limit_s)
        if self._time_limit_s is not None:
            limit = SearchLimit("time_limit", self._time_limit_s)
        slot = Slot(
            self,
            name,
            text or _stage_text(name),
            deadline=started + (default_limit_s if math.isinf(allowed) else allowed),
            first=(total - left) / total,
            last=(total - left + weight) / total,
            limit=limit,
        )
        slot.show(0)
        yield slot
        self.timings_s[name] = round(self.clock() - started, 3)

    def report(self, update: Update) -> None:
        """Pass an update on, without ever letting the bar fall back."""
        self._fraction = max(self._fraction, min(round(update.fraction, 3), 1.0))
        self._listener(replace(update, fraction=self._fraction))


def _stage_text(name: str) -> str:
    """Return what the user reads during a stage that is not a question's."""
    return {
        "reading": tr("Reading the layers"),
        "network": tr("Building the road network"),
        "plan": tr("Finding the quickest plan"),
        "writing": tr("Writing the result"),
    }.get(name, name)


def _solver_text(status: Status) -> str | None:
    return {
        "saving": tr("Finding how many can be saved"),
        "cars": tr("Reducing the number of cars"),
        "arrival": tr("Bringing people in early"),
        "routes": tr("Tracing the routes"),
    }.get(status.stage)
