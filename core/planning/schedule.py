"""Shares a run's time limit, and its progress bar, between the stages."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from ...language import tr
from ..model import Status, Stop, never
from ..progress import Listener, Update, ignore
from .limits import SearchLimit

RULE_LIMIT_S = 100.0
"""A search under a rule could run for days, so it ends after this unless the user sets a limit."""

ATTEND_EVERY_S = 0.02
"""A rehearsal asks whether to stop far more often than side processes need looking after."""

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
        return self.schedule.stop() or self.schedule.clock() >= self.deadline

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
        self.clock, self.started = clock, clock()
        self._stop, self._weights, self._listener = stop, dict(weights), listener
        self._deadline = math.inf if time_limit_s is None else self.started + time_limit_s
        self._time_limit_s = time_limit_s
        self._began: dict[str, float] = {}
        self._took_s: dict[str, float] = {}
        self._done: dict[str, float] = {}
        """How much of the whole progress bar each stage has filled."""
        self._in_front: str | None = None
        """The stage that this process is in. The user reads its text rather than another's."""
        self._shown = Update("", "", 0.0)
        self._attend: Callable[[bool], None] | None = None
        self._attend_at = -math.inf

    def __contains__(self, stage: str) -> bool:
        return stage in self._weights

    @property
    def timings_s(self) -> dict[str, float]:
        """How long each finished stage took. Those that ran side by side overlap."""
        return {name: self._took_s[name] for name in self._weights if name in self._took_s}

    def stop(self) -> bool:
        """Whether the user has asked the run to stop."""
        is_stopped = self._stop()
        if self._attend is not None and self.clock() >= self._attend_at:
            self._attend_at = math.inf  # It may ask whether to stop, too.
            try:
                self._attend(is_stopped)
            finally:
                self._attend_at = self.clock() + ATTEND_EVERY_S
        return is_stopped

    @contextmanager
    def meanwhile(self, attend: Callable[[bool], None]) -> Iterator[None]:
        """Call `attend` now and then from within `stop`, with its answer.

        All long work asks often whether to stop, so this looks after side processes with no thread.
        """
        self._attend = attend
        try:
            yield
        finally:
            self._attend = None

    @contextmanager
    def stage(
        self, name: str, *, text: str = "", default_limit_s: float = math.inf
    ) -> Iterator[Slot]:
        """Run the stage `name`. A question gives the `text` that the user reads meanwhile.

        `default_limit_s` applies only if the run has no limit of its own.
        """
        names = list(self._weights)
        later = [each for each in names[names.index(name) + 1 :] if each not in self._began]
        self._in_front = name
        slot = self._begin(name, text, default_limit_s, share=self._share([name], later))
        yield slot
        self._in_front = None
        self.end(slot)

    def begin_beside(self, name: str, *, text: str, default_limit_s: float) -> Slot:
        """Begin a stage in another process. It may last until it would have ended in this one."""
        names = [each for each in self._weights if each == name or each not in self._took_s]
        upto = names.index(name) + 1
        share = self._share(names[:upto], names[upto:])
        return self._begin(name, text, default_limit_s, share=share)

    def end(self, slot: Slot) -> None:
        """Note that the stage of `slot` has ended."""
        self._took_s[slot.stage] = round(self.clock() - self._began[slot.stage], 3)
        self._done[slot.stage] = slot.last - slot.first

    def report(self, update: Update) -> None:
        """Pass on an update from a stage's own stretch of the bar, which never falls back."""
        own = update.fraction - self._stretch(update.stage)[0]
        self._done[update.stage] = max(self._done.get(update.stage, 0), own)
        if self._in_front in (None, update.stage):
            self._shown = replace(update, fraction=min(round(sum(self._done.values()), 3), 1.0))
            self._listener(self._shown)

    def announce(self, **news: Any) -> None:
        """Repeat the last update, with `news` for its further fields."""
        self._listener(replace(self._shown, **news))

    def _begin(self, name: str, text: str, default_limit_s: float, *, share: float) -> Slot:
        now = self._began[name] = self.clock()
        if self._time_limit_s is None or math.isinf(self._time_limit_s):
            deadline, limit = now + default_limit_s, SearchLimit("default_limit", default_limit_s)
        else:
            deadline = now + (self._deadline - now) * share
            limit = SearchLimit("time_limit", self._time_limit_s)
        slot = Slot(self, name, text or _stage_text(name), deadline, *self._stretch(name), limit)
        slot.show(0)
        return slot

    def _share(self, stages: Sequence[str], others: Sequence[str]) -> float:
        own = sum(self._weights[name] for name in stages)
        return own / (own + sum(self._weights[name] for name in others))

    def _stretch(self, name: str) -> tuple[float, float]:
        """Return where a stage begins and ends on the bar, if the stages run one after another."""
        weights, index = list(self._weights.values()), list(self._weights).index(name)
        return sum(weights[:index]) / sum(weights), sum(weights[: index + 1]) / sum(weights)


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
