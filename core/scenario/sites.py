"""The keys of the layers of evacuation sites and of candidates for towers."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from . import units
from .entries import (
    MOST_METRES,
    Column,
    Entry,
    Flag,
    Number,
    Section,
)
from .groups import Group
from .layer import NAME_HELP, Filter, Input

_NAMES = ("name", "名称", "施設・場所名", "施設名", "避難先名称", "避難場所名", "避難所名", "名前")
_CAPACITIES = ("capacity", "cap", "収容人数", "想定収容人数", "収容可能人数", "定員")
_CAPACITY_HELP = Phrase("How many people each site takes.")
_HEIGHT_HELP = Phrase(
    "Metres from the ground at the site up to the floor where people are safe; not above sea level."
)
_FILTER_HELP = Phrase("Keeps only some sites, such as those of one town in a prefecture's list.")


@dataclass(frozen=True)
class SitesInput(Input):
    """Safe places, as points or polygons."""

    filter: Filter | None = Section(
        Filter,
        parts=(
            ("field", Column(Phrase("Only where"), _FILTER_HELP, after="sites.name")),
            ("contains", Entry(Phrase("contains"), _FILTER_HELP, after="sites.name")),
        ),
    ).field()
    capacity: str | float | None = Column(
        Phrase("Capacity"), _CAPACITY_HELP, after="sites", known=_CAPACITIES, constant="number"
    ).field()
    floor_area: str | None = Column(
        Phrase("Floor area"),
        Phrase("In m². Gives the capacity of sites that have none."),
        after="sites.name",
        known=("floor_area",),
    ).field()
    blank_capacity: float | None = Number(
        Phrase("Blank capacity means"),
        Phrase("The capacity of a site whose own is blank."),
        after="sites.floor_area",
        unit=units.PEOPLE,
        unset=Phrase("no limit"),
    ).field()
    cars: bool | str = Column(
        Phrase("Can cars go to these sites?"),
        Phrase("Whether people may drive to the site. Unless you say so, they may not."),
        default=False,
        after="sites",
        report_label=Phrase("Takes cars"),
        constant="flag",
    ).field()
    name: str | None = Column(Phrase("Name"), NAME_HELP, group=Group.SITES, known=_NAMES).field()
    parking: str | float | None = Column(
        Phrase("Parking spaces"),
        Phrase("How many cars each site takes."),
        after="population.must_drive",
        constant="number",
    ).field()
    building: bool | str | None = Column(
        Phrase("Is a building"),
        Phrase("Unless you say otherwise, a site that takes no cars is an evacuation building."),
        group=Group.SITES,
        constant="flag",
    ).field()
    tsunami: str | None = Column(
        Phrase("For a tsunami"),
        Phrase("Marks the sites that are designated for a tsunami, or names each site's hazards."),
        group=Group.SITES,
        known=("津波", "災害種別_津波", "tsunami"),
    ).field()
    use_undesignated: bool = Flag(
        Phrase("Also use sites for other hazards"),
        Phrase("Unless this is on, a site that its list does not mark for a tsunami is left out."),
        default=False,
        group=Group.SITES,
    ).field()
    height: str | float | None = Column(
        Phrase("Height to climb"),
        _HEIGHT_HELP,
        group=Group.SITES,
        constant="number",
        high=MOST_METRES,
    ).field()
    stair_width: str | float | None = Column(
        Phrase("Stair width"),
        Phrase("In metres, of all its stairs together. It limits how fast the site fills."),
        group=Group.SITES,
        constant="number",
        high=MOST_METRES,
    ).field()


@dataclass(frozen=True)
class CandidatesInput(Input):
    """Places where a tower could be built."""

    capacity: str | float | None = Column(
        Phrase("Capacity"),
        _CAPACITY_HELP,
        after="candidates",
        known=_CAPACITIES,
        constant="number",
    ).field()
    cost: str | float | None = Column(
        Phrase("Cost"),
        Phrase("What the tower would cost."),
        after="candidates",
        known=("cost", "費用", "事業費"),
        constant="number",
    ).field()
    name: str | None = Column(Phrase("Name"), NAME_HELP, after="candidates", known=_NAMES).field()
