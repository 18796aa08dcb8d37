"""The headings under which the dock and Processing show the scenario's keys."""

from __future__ import annotations

from enum import Enum

from ...language import Phrase


class Group(Enum):
    """A heading: the part of the dock that it is in, and its title.

    Processing lists its parameters in this order.
    """

    DATA = "data", Phrase("Data")
    ASSUMPTIONS = "assumptions", Phrase("Assumptions")
    ROADS = "more data", Phrase("Roads")
    POPULATION = "more data", Phrase("Population")
    CASES = "more data", Phrase("Day and night")
    HAZARD = "more data", Phrase("Inundation area")
    SITES = "more data", Phrase("Evacuation sites")
    TERRAIN = "more data", Phrase("Hills and ground")
    CAPACITIES = "more assumptions", Phrase("Capacities")
    CALCULATION = "more assumptions", Phrase("Calculation")
    WIDTHS = "more assumptions", Phrase("Width by road class")
    RULES = "announce", Phrase("Other rules")
    WAVE = "wave", Phrase("Race the water")
    CARS = "best case", Phrase("Who can drive")
    DIAGNOSIS = "test", Phrase("Bottlenecks and today's practice")
    STRESS = "test", Phrase("Stress test")
    TOWERS = "best case", Phrase("Where to build towers")

    @property
    def title(self) -> str:
        """The heading, translated."""
        return self.value[1].translated()

    @classmethod
    def within(cls, part: str) -> list[Group]:
        """Return the headings of one part of the dock, such as `more data`."""
        return [group for group in cls if group.value[0] == part]
