"""What a run has worked out: the hand-over from the questions to the results."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from ..model import Plan
from ..network.mapped import MappedNetwork
from ..scenario import Scenario

SAME_PEOPLE = 0.05
"""Two plans whose numbers saved differ by less than this save the same: the solver is no finer."""


@dataclass(frozen=True, eq=False)
class Case:
    """A plan that has passed the checker, and the network on which it did."""

    mapped: MappedNetwork
    plan: Plan

    @cached_property
    def evacuated(self) -> float:
        """How many are saved, free of floating-point dust."""
        everyone, saved = self.mapped.people, self.plan.evacuated
        return round(everyone if everyone - saved <= 1e-6 + 1e-9 * everyone else saved, 6)

    @property
    def stranded(self) -> float:
        """How many are not, whether or not the solver knew of them."""
        return round(round(self.mapped.people, 6) - self.evacuated, 6)

    @property
    def time_s(self) -> float:
        """When the last is safe."""
        return round(self.plan.steps * self.mapped.network.step_s, 6)

    def saves_as_many_as(self, other: Case) -> bool:
        """Whether the two times can be compared."""
        return abs(self.evacuated - other.evacuated) < SAME_PEOPLE

    def beats(self, other: Case) -> bool:
        """Whether it saves more, or as many sooner."""
        if self.saves_as_many_as(other):
            return self.plan.steps < other.plan.steps and self.stranded <= other.stranded + 1e-3
        return self.evacuated > other.evacuated


@dataclass(frozen=True)
class LongestDelay:
    """How late people may set out."""

    delay_s: float | None
    """`None` if even no delay is too long; `inf` if the water is never in anyone's way."""
    saves: float
    proven: bool


@dataclass(frozen=True)
class Relief:
    """A bottleneck, and the plan with a little more room there."""

    roads: tuple[int, ...]
    site: int | None
    extra: float
    case: Case
    proven: bool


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


@dataclass
class Answers:
    """The plan, and each question's answer if it was asked and there was time for it."""

    scenario: Scenario
    main: Case
    unrestricted: Case
    """The plan without the scenario's rule; `main` itself if there is none."""
    reasons: dict[int, str] = field(default_factory=dict)
    """Why each source's people are stranded."""
    walk_only: Case | None = None
    base: Case | None = None
    longest_delay: LongestDelay | None = None
    car_tradeoff: list[tuple[float, Case]] | None = None
    cars_needed: list[Case] | None = None
    """For times from the quickest up, the plan that meets each with the fewest cars."""
    bottlenecks: list[Relief] | None = None
    towers: list[TowerOption] | None = None
    """By rising budget. The last is built in `main`."""
    candidates: MappedNetwork | None = None
    """The network in which every candidate still has its capacity."""
    today: Case | None = None
    warnings: list[str] = field(default_factory=list)
