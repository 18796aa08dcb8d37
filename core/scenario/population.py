"""The keys of the population layer."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from .entries import (
    Column,
)
from .groups import Group
from .layer import Input

DISTRICT_NAMES = ("district", "地区", "地区名", "s_name", "moji", "name", "label", "名称")
"""Fields that name a census area, if no `district` is chosen."""
COUNT_NAMES = (
    *("population", "people", "jinko", "人口", "人口総数", "総人口", "人数"),
    *("pop", "persons", "residents", "count"),
)


@dataclass(frozen=True)
class PopulationInput(Input):
    """Points, polygons or a raster."""

    count: str | float | None = Column(
        Phrase("People"),
        Phrase("How many people each feature has."),
        after="population",
        known=COUNT_NAMES,
        constant="number",
    ).field()
    district: str | None = Column(
        Phrase("District"),
        Phrase("Features with the same value form one district."),
        group=Group.POPULATION,
    ).field()
    car_share: str | float | None = Column(
        Phrase("… by area"),
        Phrase("The share who may go by car, from 0 to 1, in each population feature."),
        after="settings.car_share_limit",
        constant="share",
    ).field()
    must_drive: str | None = Column(
        Phrase("… by area"),
        Phrase("The number of people who must be driven, in each population feature."),
        after="settings.must_drive_share",
    ).field()
    slow: str | float | None = Column(
        Phrase("… by area"),
        Phrase(
            "The number of slow walkers in each population feature, such as the census's people "
            "of 65 or 75 and over, or their share from 0 to 1."
        ),
        after="settings.slow_share",
        constant="share",
    ).field()
