"""Which questions a scenario asks beside the plan."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from . import units
from .entries import (
    Flag,
    Number,
    Section,
)
from .groups import Group
from .stress import Stress


@dataclass(frozen=True)
class Towers:
    """How many towers may be built, or for how much."""

    count: int | None = Number(
        Phrase("Towers to build"),
        Phrase("Chooses the towers that save the most people, and then the most time."),
        group=Group.TOWERS,
        high=1000,
        whole=True,
        unset=Phrase("not asked"),
    ).field()
    budget: float | None = Number(
        Phrase("Or a budget"),
        Phrase("In the unit of the candidates' cost."),
        group=Group.TOWERS,
        decimals=1,
        unset=Phrase("not asked"),
    ).field()
    capacity: float = Number(
        Phrase("Size of a tower"),
        Phrase("For candidates that have no capacity of their own."),
        default=500.0,
        group=Group.TOWERS,
        unit=units.PEOPLE,
    ).field()
    propose: int = Number(
        Phrase("Places to propose"),
        Phrase("Used when there is no layer of candidates."),
        default=20,
        group=Group.TOWERS,
        low=1,
        high=200,
        whole=True,
    ).field()
    height_m: float | None = Number(
        Phrase("Height of a tower"),
        Phrase("Metres to climb in each new tower."),
        after="questions.towers.capacity",
        unit=units.METRES,
        high=1000,
        decimals=1,
        unset=Phrase("no climb"),
    ).field()


@dataclass(frozen=True)
class Questions:
    """What to work out beside the plan."""

    car_tradeoff: bool = Flag(
        Phrase("Chart time against the share who may drive"),
        Phrase("Plans again for several shares, so it takes several times as long."),
        default=False,
        after="sites.parking",
    ).field()
    bottlenecks: int = Number(
        Phrase("Bottlenecks to find"),
        Phrase("Ranks the roads and sites that hold people back, and what enlarging each gains."),
        default=0,
        group=Group.DIAGNOSIS,
        high=100,
        whole=True,
    ).field()
    today: bool = Flag(
        Phrase("Compare with walking to the nearest site"),
        Phrase("Today's practice, with the same roads and sites, and a map of walking minutes."),
        default=True,
        group=Group.DIAGNOSIS,
    ).field()
    longest_delay: bool = Flag(
        Phrase("Find the latest safe start"),
        Phrase("The longest delay before setting out at which everyone is still saved."),
        default=True,
        after="settings.deadline_s",
    ).field()
    towers: Towers | None = Section(Towers).field()
    street: bool = Flag(
        Phrase("Rehearse the plan on the street"),
        Phrase("Plays it with queues and giving way, to see what it really takes."),
        default=True,
        group=Group.DIAGNOSIS,
    ).field()
    stress: Stress = Section(Stress, Stress()).field()
