"""A checked plan with its network, and how two of them compare."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from ..model import Plan
from ..network.mapped import MappedNetwork

SAME_PEOPLE = 0.05
"""Two plans whose numbers saved differ by less than this save the same: the solver is no finer."""
STRANDED_TOLERANCE = 1e-3
"""A quicker plan counts as better only if it strands at most this many more people."""


@dataclass(frozen=True)
class Margin:
    """How far a plan that was made to be safest stays ahead of the water; `inf` is unlimited."""

    kept_s: float
    """In whole time steps, which is what the search widens."""
    most_s: float
    """No plan that saves as many keeps more whole steps."""
    least_s: float
    """By the exact times of the routes, which is what is reported."""

    @property
    def proven(self) -> bool:
        """Whether it is the widest."""
        return self.kept_s >= self.most_s


@dataclass(frozen=True, eq=False)
class Case:
    """A plan that has passed the checker, and the network on which it did."""

    mapped: MappedNetwork
    plan: Plan
    margin: Margin | None = None
    """Only for the goal `safest`. The plan's `proven` is then about that goal."""

    @cached_property
    def evacuated(self) -> float:
        """How many are saved. A shortfall of mere floating-point error counts as everyone."""
        everyone, saved = self.mapped.people, self.plan.evacuated
        return round(everyone if everyone - saved <= 1e-6 + 1e-9 * everyone else saved, 6)

    @property
    def stranded(self) -> float:
        """How many are not saved, including those who could not be placed on a road."""
        return round(round(self.mapped.people, 6) - self.evacuated, 6)

    @property
    def left_behind(self) -> float:
        """The stranded, without those who live beyond the data and were never planned for."""
        left = round(self.stranded - self.mapped.people_unplanned, 6)
        return left if left > STRANDED_TOLERANCE or not self.mapped.people_unplanned else 0.0

    @property
    def may_save_more(self) -> bool:
        """Whether the search ended before it knew how many can be saved."""
        return not self.plan.proven and self.plan.most_saved - self.evacuated >= SAME_PEOPLE

    @property
    def time_s(self) -> float:
        """When the last is safe."""
        return round(self.plan.steps * self.mapped.network.step_s, 6)

    def saves_as_many_as(self, other: Case) -> bool:
        """Whether both plans save the same number; only then can their times be compared."""
        return abs(self.evacuated - other.evacuated) < SAME_PEOPLE

    def beats(self, other: Case) -> bool:
        """Whether it saves more, or as many sooner. Against a safest plan, margin comes first."""
        if self.saves_as_many_as(other):
            if other.margin and (not self.margin or self.margin.kept_s != other.margin.kept_s):
                return self.margin is not None and self.margin.kept_s > other.margin.kept_s
            return (
                self.plan.steps < other.plan.steps
                and self.stranded <= other.stranded + STRANDED_TOLERANCE
            )
        return self.evacuated > other.evacuated
