"""The headings under which the dock and Processing show the scenario's keys."""

from __future__ import annotations

from enum import Enum

from ...language import Phrase


class Group(Enum):
    """A heading, in the order of the dock: the part of the dock that it is in, and its title."""

    DATA = "data", Phrase("1. Data")
    ASSUMPTIONS = "assumptions", Phrase("2. Assumptions")
    ROADS = "more data", Phrase("Roads")
    POPULATION = "more data", Phrase("Population")
    HAZARD = "more data", Phrase("Inundation area")
    SITES = "more data", Phrase("Evacuation sites")
    TERRAIN = "more data", Phrase("Hills and ground")
    CAPACITIES = "more assumptions", Phrase("Capacities")
    CALCULATION = "more assumptions", Phrase("Calculation")
    WIDTHS = "more assumptions", Phrase("Width by road class")
    RULES = "questions", Phrase("A plan that can be announced")
    WAVE = "questions", Phrase("Race the water")
    CARS = "questions", Phrase("Who can drive")
    DIAGNOSIS = "questions", Phrase("Bottlenecks and today's practice")
    STRESS = "questions", Phrase("Stress test")
    TOWERS = "questions", Phrase("Where to build towers")

    @property
    def title(self) -> str:
        """The heading, translated."""
        return self.value[1].translated()

    @classmethod
    def within(cls, part: str) -> list[Group]:
        """Return the headings of one part of the dock, such as `more data`."""
        return [group for group in cls if group.value[0] == part]
