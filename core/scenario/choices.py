"""The planner's own say in a plan to announce, and the routes that the town has today."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from ...language import Phrase, tr
from ..text import schema
from ..text.schema import key, many, record
from .entries import Column
from .layer import Input


@dataclass(frozen=True)
class ArrowChoice:
    """The way on from one junction. Places are (longitude, latitude)."""

    at: tuple[float, float] = key(schema.lon_lat)
    towards: tuple[float, float] = key(schema.lon_lat)
    """A place on the road to take."""
    mode: str = key(schema.one_of("walk", "car"), "walk")

    def describe(self) -> str:
        """Return it in a planner's words."""
        at, towards = (f"{x:.5f}, {y:.5f}" for x, y in (self.at, self.towards))
        if self.mode == "car":
            return tr("Cars at {at} go towards {towards}", at=at, towards=towards)
        return tr("Walkers at {at} go towards {towards}", at=at, towards=towards)


@dataclass(frozen=True)
class DistrictChoice:
    """What one district is told."""

    name: str = key(schema.label)
    site: str | None = key(schema.label, None)
    """A name or a site id."""
    drives: bool = key(schema.flag, False)
    at: tuple[float, float] | None = key(schema.lon_lat, None)
    """A place in it. Districts that are only numbered get other numbers when the data change."""

    def describe(self) -> str:
        """Return it in a planner's words."""
        if self.site is None:
            if self.drives:
                return tr("“{district}” drives", district=self.name)
            return tr("“{district}” may not drive", district=self.name)
        if self.drives:
            return tr("“{district}” drives to “{site}”", district=self.name, site=self.site)
        return tr("“{district}” walks to “{site}”", district=self.name, site=self.site)


@dataclass(frozen=True)
class Choices:
    """What a plan under the rule `signposts` must keep, and what becomes of the rest."""

    arrows: tuple[ArrowChoice, ...] = key(many(record(ArrowChoice)), ())
    districts: tuple[DistrictChoice, ...] = key(many(record(DistrictChoice)), ())
    earlier: Path | None = key(schema.file_path, None)
    """A result under that rule, whose arrows and driving districts are the start."""
    plan_again: bool = key(schema.flag, False)
    """Whether to search on from `earlier`, or only to rehearse it with the choices."""

    def __bool__(self) -> bool:
        return bool(self.arrows or self.districts or self.earlier)

    @property
    def only_rehearsed(self) -> bool:
        """Whether there is no search."""
        return self.earlier is not None and not self.plan_again

    def describe(self) -> list[str]:
        """Return each choice in a planner's words."""
        return [each.describe() for each in self.arrows] + [
            each.describe() for each in self.districts
        ]


@dataclass(frozen=True)
class TodaysRoutesInput(Input):
    """Evacuation routes as lines, or catchments as polygons."""

    site: str | None = Column(
        Phrase("Site that it leads to"),
        Phrase("The name of the site. Polygons need it; lines without it lead to the nearest."),
        after="todays_routes",
        known=("site", "shelter", "destination", "避難先", "避難場所"),
    ).field()
    mode: str | None = Column(
        Phrase("On foot or by car"),
        Phrase("Says “walk” or “car” for each route or catchment. Without it, all are walked."),
        after="todays_routes.site",
        known=("mode", "避難手段", "手段"),
    ).field()
