"""The form's questions about layers."""

from __future__ import annotations

from ...language import tr
from .spec import Column, Group, Number, Source, Text


def main_data() -> Group:
    """Return what every plan needs."""
    items = (
        Source("roads", tr("Roads"), tr("Centre lines of roads and paths."), ("line",), True),
        Column(
            "roads.width",
            tr("Width"),
            tr("The road's width in metres. Without it, the width follows the road's class."),
            "number",
        ),
        Source(
            "population",
            tr("Population"),
            tr("Census areas, buildings, points, a raster, or a CSV file with coordinates."),
            ("point", "polygon", "raster", "table"),
            True,
        ),
        Column("population.count", tr("People"), tr("How many people each feature has."), "number"),
        Source(
            "hazard",
            tr("Inundation area"),
            tr(
                "Polygons or a depth raster. The people inside must leave, and roads that reach "
                "dry land become exits. Without it, everyone must go to a site."
            ),
            ("polygon", "raster"),
        ),
        Source(
            "sites",
            tr("Evacuation sites"),
            tr("Evacuation buildings, towers and hilltops: points, polygons or a CSV file."),
            ("point", "polygon", "table"),
        ),
        Column("sites.capacity", tr("Capacity"), tr("How many people each site takes."), "number"),
        Column(
            "sites.cars",
            tr("Takes cars"),
            tr("Whether people may drive to the site. Unless you say so, they may not."),
            "flag",
        ),
    )
    return Group(tr("1. Data"), items)


def more_data() -> tuple[Group, ...]:
    """Return what refines a plan."""
    return (
        Group(tr("Roads"), _roads()),
        Group(tr("Population"), _population()),
        Group(tr("Inundation area"), _hazard()),
        Group(tr("Evacuation sites"), _sites()),
    )


def _roads() -> tuple[Column, ...]:
    return (
        Column("roads.class", tr("Class"), tr("OpenStreetMap classes, such as residential.")),
        Column("roads.lanes", tr("Lanes"), tr("Gives the width of roads that have none.")),
        Column("roads.oneway", tr("One-way"), tr("yes/no, 1/0/-1 or F/T/B. It binds cars only.")),
        Column("roads.speed", tr("Car speed"), tr("The speed of cars on the road, in km/h.")),
        Column("roads.walk_time", tr("Walking time"), tr("Seconds to walk the whole feature.")),
        Column("roads.car_time", tr("Driving time"), tr("Seconds to drive the whole feature.")),
        Column("roads.bridge", tr("Bridge"), tr("A bridge does not join the roads it crosses.")),
        Column("roads.tunnel", tr("Tunnel"), tr("A tunnel does not join the roads it crosses.")),
        Column("roads.name", tr("Name"), tr("The name shown in the results.")),
    )


def _population() -> tuple[Column | Source, ...]:
    return (
        Column(
            "population.district",
            tr("District"),
            tr("Features with the same value form one district."),
        ),
        Source(
            "buildings",
            tr("Homes"),
            tr("Building outlines or points. The people of each census area are placed in them."),
            ("point", "polygon"),
        ),
    )


def _hazard() -> tuple[Column | Number, ...]:
    return (
        Column("hazard.depth", tr("Depth"), tr("The depth of the water in metres, or its class.")),
        Number(
            "hazard.min_depth_m",
            tr("Ignore water under"),
            tr("Shallower water does not count as inundation."),
            *("m", 0, 1000, 2),
            unset=tr("any depth counts"),
        ),
    )


def _sites() -> tuple[Column | Number | Text, ...]:
    keep = tr("Keeps only some sites, such as those marked for tsunami in a list of all shelters.")
    return (
        Column("sites.name", tr("Name"), tr("The name shown in the results.")),
        Column("sites.filter.field", tr("Only where"), keep),
        Text("sites.filter.contains", tr("contains"), keep),
        Column(
            "sites.floor_area",
            tr("Floor area"),
            tr("In m². Gives the capacity of sites that have none."),
        ),
        Number(
            "sites.blank_capacity",
            tr("Blank capacity means"),
            tr("The capacity of a site whose own is blank."),
            *(tr("people"), 0, 10**9),
            unset=tr("no limit"),
        ),
        Column(
            "sites.building",
            tr("Is a building"),
            tr("Unless you say otherwise, a site that takes no cars is an evacuation building."),
            "flag",
        ),
    )
