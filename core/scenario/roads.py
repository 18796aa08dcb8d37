"""The keys of the roads layer."""

from __future__ import annotations

from dataclasses import dataclass

from ...language import Phrase
from .entries import (
    MOST_METRES,
    Column,
)
from .groups import Group
from .layer import NAME_HELP, Input

_OWN_SPLIT_HELP = Phrase(
    "For “Use my road split”. The roads layer of an earlier result has this field."
)


@dataclass(frozen=True)
class RoadsInput(Input):
    """Lines. Widths are in metres, times in seconds, and `speed` (of cars) in km/h."""

    width: str | float | None = Column(
        Phrase("Width"),
        Phrase("The road's width in metres. Without it, the width follows the road's class."),
        after="roads",
        known=("width", "width_m", "幅員", "道路幅員", "rnkwidth", "幅員区分", "n13_006"),
        constant="number",
        high=MOST_METRES,
    ).field()
    lanes: str | None = Column(
        Phrase("Lanes"),
        Phrase("Gives the width of roads that have none."),
        after="roads.class",
        known=("lanes", "車線数"),
    ).field()
    road_class: str | None = Column(
        Phrase("Class"),
        Phrase("OpenStreetMap classes, such as residential."),
        group=Group.ROADS,
        known=("highway", "road_class", "fclass", "class", "道路種別"),
    ).field(name="class")
    oneway: str | None = Column(
        Phrase("One-way"),
        Phrase("yes/no, 1/0/-1 or F/T/B. It binds cars only."),
        group=Group.ROADS,
        known=("oneway", "one_way", "一方通行"),
    ).field()
    speed: str | None = Column(
        Phrase("Car speed"),
        Phrase("The speed of cars on the road, in km/h."),
        group=Group.ROADS,
        known=("maxspeed", "speed", "speed_kph", "制限速度"),
    ).field()
    walk_time: str | None = Column(
        Phrase("Walking time"),
        Phrase("Seconds to walk the whole feature."),
        group=Group.ROADS,
        known=("walk_time",),
    ).field()
    car_time: str | None = Column(
        Phrase("Driving time"),
        Phrase("Seconds to drive the whole feature."),
        group=Group.ROADS,
        known=("car_time",),
    ).field()
    bridge: str | None = Column(
        Phrase("Bridge"),
        Phrase("A bridge does not join the roads it crosses."),
        group=Group.ROADS,
        known=("bridge", "is_bridge", "橋", "橋梁"),
    ).field()
    tunnel: str | None = Column(
        Phrase("Tunnel"),
        Phrase("A tunnel does not join the roads it crosses."),
        group=Group.ROADS,
        known=("tunnel", "is_tunnel", "トンネル"),
    ).field()
    name: str | None = Column(
        Phrase("Name"), NAME_HELP, group=Group.ROADS, known=("name", "路線名", "名称")
    ).field()
    walk_width: str | None = Column(
        Phrase("Width for walkers"),
        _OWN_SPLIT_HELP,
        after="settings.rule",
        known=("walk_width",),
    ).field()
    car_width: str | None = Column(
        Phrase("Width for cars"), _OWN_SPLIT_HELP, after="settings.rule", known=("car_width",)
    ).field()
    car_direction: str | None = Column(
        Phrase("Direction of cars"),
        _OWN_SPLIT_HELP,
        after="settings.rule",
        known=("car_direction",),
    ).field()
