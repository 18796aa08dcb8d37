"""The keys of the hazard, which says who must leave, and of the wave, which says when."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from . import units
from .entries import (
    MOST_METRES,
    Choice,
    Column,
    Number,
    Option,
)
from .groups import Group
from .layer import Input


@dataclass(frozen=True)
class HazardInput(Input):
    """The area to leave: polygons, a depth raster or a mesh of points."""

    depth: str | None = Column(
        Phrase("Depth"),
        Phrase("The depth of the water in metres, or its class."),
        group=Group.HAZARD,
        known=("depth", "depth_m", "depth_min_m", "浸水深", "最大浸水深"),
    ).field()
    min_depth_m: float | None = Number(
        Phrase("Ignore water under"),
        Phrase("Shallower water does not count as inundation."),
        group=Group.HAZARD,
        unit=units.METRES,
        high=MOST_METRES,
        decimals=2,
        unset=Phrase("any depth counts"),
    ).field()
    unit: str | None = Choice(
        Phrase("Depths are in"),
        Phrase("The unit of depths that do not state their own."),
        group=Group.HAZARD,
        options=(
            Option("", Phrase("metres, unless stated")),
            Option("m", Phrase("metres")),
            Option("cm", Phrase("centimetres")),
            Option("ft", Phrase("feet")),
        ),
    ).field()


@dataclass(frozen=True)
class WaveInput(Input):
    """When the water comes: arrival times, or rasters of the depth as time passes."""

    time: str | None = Column(
        Phrase("Arrival time"),
        Phrase("When the water reaches each polygon."),
        after="wave",
        known=(
            *("arrival_s", "time_s", "arrival_min", "arrival", "arrival_time", "time"),
            *("到達時間", "津波到達時間", "到達時間(分)", "到達時間(秒)"),
        ),
    ).field()
    unit: str | None = Choice(
        Phrase("Times are in"),
        Phrase("The unit of arrival times that do not state their own."),
        after="wave",
        options=(
            Option("", Phrase("seconds, unless stated")),
            Option("s", Phrase("seconds")),
            Option("min", Phrase("minutes")),
            Option("h", Phrase("hours")),
        ),
    ).field()
