"""The list of questions."""

from __future__ import annotations

from typing import Any

from ..planning.question import Question
from .bottlenecks import Bottlenecks
from .by_class import ByClass
from .car_tradeoff import CarTradeoff
from .choices import OwnChoices
from .day_and_night import DayAndNight
from .difficult_area import DifficultArea
from .habits import TodaysHabits
from .race import Race
from .rule_cost import RuleCost
from .street import OnTheStreet
from .stress import StressTest
from .today import TodaysPractice
from .todays_routes import TodaysRoutesComparison
from .towers import WhereToBuild
from .walk_only import WalkOnly
from .what_if import WhatIfComparison
from .who_drives import WhoDrives

QUESTIONS: tuple[Question[Any], ...] = (
    WalkOnly(),
    ByClass(),
    OnTheStreet(),
    TodaysHabits(),
    OwnChoices(),
    StressTest(),
    RuleCost(),
    WhoDrives(),
    Race(),
    DifficultArea(),
    WhatIfComparison(),
    WhereToBuild(),
    CarTradeoff(),
    Bottlenecks(),
    TodaysPractice(),
    TodaysRoutesComparison(),
    DayAndNight(),  # Last, so that no sentence on this plan follows those on another case.
)
"""In the order of their sections and of their sentences in the headline."""
