"""What goes wrong in the stress test."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from . import units
from .entries import Choice, Number, Option
from .groups import Group

_DEPARTURES = (
    Option("tokyo", Phrase("70 % at 5 min, 30 % at 15 (Tokyo)")),
    Option("cabinet-office", Phrase("20 % at 5 min, 50 % at 15, 30 % at the water")),
    Option("rayleigh", Phrase("Gradually (Rayleigh)")),
    Option("together", Phrase("All at once, as planned")),
)


@dataclass(frozen=True)
class Stress:
    """The stress test is asked for by giving it some `runs`."""

    runs: int = Number(
        Phrase("Days to rehearse"),
        Phrase("Plays the same plan on so many days that go wrong by chance. Try 20; 0 is off."),
        default=0,
        group=Group.STRESS,
        high=1000,
        whole=True,
    ).field()
    departures: str = Choice(
        Phrase("People set out"),
        Phrase(
            "The first is from Tokyo's estimate of 2022. The second is reported as the Cabinet "
            "Office's for low awareness. The third is the shape used in models of Seaside. "
            "Nobody leaves before “Set out after”."
        ),
        default="tokyo",
        group=Group.STRESS,
        options=_DEPARTURES,
    ).field()
    spread_s: float = Number(
        Phrase("If gradually, within"),
        Phrase("99 % have left this long after “Set out after”. Our choice."),
        default=600.0,
        group=Group.STRESS,
        report_label=Phrase("Length of a gradual departure"),
        unit=units.SECONDS_AS_MINUTES,
        high=86_400,
        decimals=1,
        parameter="STRESS_SPREAD_MIN",
    ).field()
    speed_deviation: float = Number(
        Phrase("Spread of walking speeds"),
        Phrase("The standard deviation. Published models of Seaside use 0.2 m/s."),
        default=0.2,
        group=Group.STRESS,
        unit=units.M_PER_S,
        high=2,
        decimals=2,
    ).field()
    collapsed_share: float = Number(
        Phrase("Buildings that fall"),
        Phrase(
            "Those collapsed, plus half of those half collapsed. Tokyo's formulas of 2022 turn it "
            "into blocked roads. 10 % is our choice: use your prefecture's damage estimate."
        ),
        default=0.1,
        group=Group.STRESS,
        unit=units.SHARE_AS_PERCENT,
        high=1,
        decimals=1,
        parameter="STRESS_COLLAPSED_PERCENT",
    ).field()
    driving_share: float = Number(
        Phrase("Drive although told to walk"),
        Phrase("Our choice. Of all who left in July 2025, 55 % are reported to have driven."),
        default=0.2,
        group=Group.STRESS,
        unit=units.SHARE_AS_PERCENT,
        high=1,
        decimals=1,
        parameter="STRESS_DRIVING_PERCENT",
    ).field()
    outside_cars: int | None = Number(
        Phrase("Cars from outside the zone"),
        Phrase(
            "If automatic, 30 % of the people outside drive too, as is reported to have left in "
            "Toyama in 2024. No more people are counted outside than inside."
        ),
        group=Group.STRESS,
        high=200_000,
        whole=True,
        unset=Phrase("automatic"),
    ).field()
    seed: int = Number(
        Phrase("Seed of the chances"),
        Phrase("The same seed gives the same days. Try another to see how much is luck."),
        default=1,
        group=Group.STRESS,
        high=1_000_000,
        whole=True,
    ).field()
