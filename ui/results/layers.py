"""The map layers of a result. One table can be drawn in several ways, each a layer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ...core.text.summaries import reasons_shown
from ...language import tr
from . import (
    area_styles,
    difficult,
    point_styles,
    road_styles,
    signposts,
    site_styles,
    street,
    water_styles,
)
from .fields import describe_fields
from .run import Run, open_table

LOOK_PROPERTY = "mixevac/look"


@dataclass(frozen=True)
class Look:
    """One way to draw a table of the result. Each look becomes a layer on the map."""

    key: str
    table: str
    title: str
    draw: Callable[[QgsVectorLayer], None]
    needs: str = ""
    """An expression that some feature must meet for the look to have anything to show."""

    def apply(self, layer: QgsVectorLayer) -> None:
        """Style a layer that has the table's fields."""
        describe_fields(layer)
        self.draw(layer)

    def suits(self, layer: QgsVectorLayer) -> bool:
        """Whether the layer has anything to show in this way."""
        return next(layer.getFeatures(self.needs or "true"), None) is not None


def looks() -> tuple[Look, ...]:
    """Return every look, from the top of the map down. One named as its table is the default."""
    points, sites, lines = point_styles, site_styles, road_styles
    areas, water = area_styles, water_styles
    return (
        Look("closed", "roads", tr("Changed by the what-if"), lines.closed, '"changed"'),
        Look("stranded", "stranded", tr("STRANDED people"), points.stranded),
        Look("street_caught", "street_caught", tr("NOT SAFE in the rehearsal"), street.caught),
        Look(
            "street_junctions",
            "street_junctions",
            tr("Junctions that cost the most"),
            street.junctions,
        ),
        Look("signs", "signs", tr("Signs to put up"), signposts.signs),
        Look("towers", "towers", tr("Towers"), sites.towers),
        Look(
            "bottleneck_sites", "bottleneck_sites", tr("Bottleneck sites"), sites.bottleneck_sites
        ),
        Look("sites", "sites", tr("Arrivals at sites"), sites.site_pies),
        Look("site_numbers", "sites", tr("Sites and exits"), sites.sites),
        Look("problems", "problems", tr("Problems in the data"), points.problems),
        Look("affected", "affected", tr("Affected people"), points.affected),
        Look(
            "margins",
            "vertices",
            tr("Time ahead of the water"),
            points.margins,
            '"margin_s" is not null',
        ),
        Look("vertices", "vertices", tr("How people leave"), points.modes),
        Look(
            "bottleneck_roads", "bottleneck_roads", tr("Bottleneck roads"), lines.bottleneck_roads
        ),
        Look("flows", "flows", tr("People on the move"), lines.animation),
        Look("arrows", "arrows", tr("The way on from each junction"), signposts.arrows),
        Look("routes", "routes", tr("Routes"), lines.routes),
        Look("roads", "roads", tr("People on each road"), lines.flow),
        Look("split", "roads", tr("Use of each road"), lines.split),
        Look("measures", "roads", tr("Traffic measures"), lines.measures, '"measure" is not null'),
        Look("walk_minutes", "walk_minutes", tr("Walk to the nearest site"), lines.walk_minutes),
        Look("stress_roads", "stress_roads", tr("Chance of not reaching safety"), street.chances),
        Look("least_speed", "least_speed", tr("Least walking speed"), difficult.least_speed),
        Look("network", "roads", tr("Roads"), lines.roads),
        Look(
            "driving_districts",
            "driving_districts",
            tr("Districts that drive"),
            signposts.driving_districts,
        ),
        Look(
            "catchments",
            "catchments",
            tr("Catchments on foot"),
            signposts.walk_catchments,
            "\"mode\" = 'walk'",
        ),
        Look(
            "car_catchments",
            "catchments",
            tr("Catchments by car"),
            signposts.car_catchments,
            "\"mode\" = 'car'",
        ),
        Look("difficult", "difficult", tr("The difficult area"), difficult.area),
        Look("districts", "districts", tr("Districts"), areas.districts),
        Look("car_shares", "car_shares", tr("How people leave, by area"), areas.car_shares),
        Look("moving_water", "water", tr("The water so far"), water.moving),
        Look("water", "water", tr("Water arrives, after the earthquake"), water.arrival),
        Look("hazard", "hazard", tr("Depth of the water"), water.depths),
        Look("flooded", "hazard", tr("Inundation area"), water.flooded),
        Look("wave_area", "water", tr("Reach of the wave"), water.flooded),
    )


def result_layers(run: Run) -> dict[str, QgsVectorLayer]:
    """Return a run's styled layers by look, from the top down."""
    layers = styled_layers(
        run.package, (look for look in looks() if look.table in run.summary["layers"])
    )
    if "stranded" in layers and reasons_shown(run.summary) != run.summary["stranded_by_reason"]:
        layers["stranded"].setName(tr("People with NO ROUTE in this plan"))
    if "car_shares" in layers:
        area_styles.take_turns(layers["vertices"], layers["car_shares"])
    if "problems" in layers:
        placed = layers["problems"].uniqueValues(layers["problems"].fields().indexOf("problem"))
        for problem in reversed(run.summary["problems"]):
            if problem["problem"] in placed and problem.get("level") != "routine":
                point_styles.show_problem(layers["problems"], problem["problem"])
    return layers


def check_layers(package: Path) -> dict[str, QgsVectorLayer]:
    """Return the styled layers of a check."""
    present = tables_of(package)
    water = "flooded" if "hazard" in present else "water"
    keys = ("closed", "problems", "site_numbers", "network", water)
    return styled_layers(
        package, (look for look in looks() if look.key in keys and look.table in present)
    )


def tables_of(package: Path) -> list[str]:
    """Return the names of the tables in a GeoPackage."""
    return [part.name() for part in QgsProviderRegistry.instance().querySublayers(str(package))]


def styled_layers(package: Path, wanted: Iterable[Look]) -> dict[str, QgsVectorLayer]:
    """Return a layer for each look that has something to show."""
    layers = {}
    for look in wanted:
        layer = open_table(package, look.table, look.title)
        if look.suits(layer):
            look.apply(layer)
            layer.setReadOnly(True)  # An edited map would no longer match the numbers.
            layer.setCustomProperty(LOOK_PROPERTY, look.key)
            layers[look.key] = layer
    return layers
