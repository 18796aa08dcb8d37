"""The keys of the roads layer."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ...language import Phrase
from .entries import (
    MOST_METRES,
    Column,
    Option,
)
from .groups import Group
from .layer import NAME_HELP, Input
from .meanings import Meanings

_NOT_A_ROAD = Option("not_a_road", Phrase("Not a road: leave out"))
_CLASSES = (
    Option("motorway", Phrase("Expressway: cars only")),
    Option("trunk", Phrase("Trunk road")),
    Option("primary", Phrase("Main road")),
    Option("secondary", Phrase("Secondary road")),
    Option("tertiary", Phrase("Through street")),
    Option("residential", Phrase("Residential street")),
    Option("unclassified", Phrase("Other street")),
    Option("living_street", Phrase("Shared street")),
    Option("service", Phrase("Lane or service road")),
    Option("track", Phrase("Farm or forest road")),
    Option("pedestrian", Phrase("Pedestrian street: walkers only")),
    Option("footway", Phrase("Footway: walkers only")),
    Option("steps", Phrase("Steps: walkers only")),
    Option("path", Phrase("Trail: walkers only")),
    _NOT_A_ROAD,
)
_STRUCTURES = (
    Option("ground", Phrase("On the ground")),
    Option("bridge", Phrase("Bridge")),
    Option("tunnel", Phrase("Tunnel")),
    _NOT_A_ROAD,
)
_MEANINGS_HELP = Phrase("For a field with codes or words of your own: what each value stands for.")
_OWN_SPLIT_HELP = Phrase(
    "For “Use my road split”. The roads layer of an earlier result has this field."
)


@dataclass(frozen=True)
class RoadsInput(Input):
    """Lines. Widths are in metres, times in seconds, and the speeds of cars in km/h."""

    width: str | float | None = Column(
        Phrase("Width"),
        Phrase("The road's width in metres. Without it, the width follows the road's class."),
        after="roads",
        known=("width", "width_m", "幅員", "道路幅員", "rnkwidth", "幅員区分"),
        constant="number",
        high=MOST_METRES,
    ).field()
    lanes: str | None = Column(
        Phrase("Lanes"),
        Phrase("Gives the width of roads that have none."),
        after="roads.class_values",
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
        Phrase("Speed limit"),
        Phrase("In km/h. It can slow cars down, but never speeds them up."),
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
    measured_speed: str | None = Column(
        Phrase("Measured car speed"),
        Phrase(
            "In km/h, as measured in an evacuation or a drill. It replaces the assumed speed of "
            "cars, even if it is faster."
        ),
        after="roads.speed",
    ).field()
    class_values: Mapping[str, str] | None = Meanings(
        Phrase("Values of the class"), _MEANINGS_HELP, after="roads.class", options=_CLASSES
    ).field()
    bridge_values: Mapping[str, str] | None = Meanings(
        Phrase("Values of the bridge field"),
        _MEANINGS_HELP,
        after="roads.bridge",
        options=_STRUCTURES,
    ).field()
    tunnel_values: Mapping[str, str] | None = Meanings(
        Phrase("Values of the tunnel field"),
        _MEANINGS_HELP,
        after="roads.tunnel",
        options=_STRUCTURES,
    ).field()
