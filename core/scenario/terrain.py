"""The keys of the layers that describe the ground: its height, and where it is soft."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from .entries import Choice, Column, Option
from .layer import Input


@dataclass(frozen=True)
class ElevationInput(Input):
    """The height of the ground: a raster, GSI's XML or its zip file, or a folder of such tiles."""

    unit: str | None = Choice(
        Phrase("Heights are in"),
        Phrase("The unit of the ground's heights. It replaces what the file states."),
        after="elevation",
        options=(
            Option("", Phrase("metres, unless stated")),
            Option("m", Phrase("metres")),
            Option("ft", Phrase("feet")),
        ),
    ).field()


@dataclass(frozen=True)
class SoftGroundInput(Input):
    """Polygons in which everyone is slower."""

    factor: str | float | None = Column(
        Phrase("Speed factor"),
        Phrase(
            "Speeds are multiplied by it. The USGS is reported to use 0.556 on sand and wetland, "
            "and 0.91 on grass and gravel."
        ),
        after="soft_ground",
        known=("factor", "speed_factor", "速度係数"),
        constant="share",
    ).field()
