"""The maps that a result offers: which of its layers each one shows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from qgis.core import QgsRectangle, QgsVectorLayer

from ...language import tr

ALWAYS = ("closed", "stranded", "network")
"""The looks that every map shows, so that no map hides the stranded."""
BACKDROPS = ("flooded", "wave_area", "hazard")
"""Every map stands on the first of these that the run has. An older project has only the last."""
COLOURED_WATER = ("hazard", "water")
"""A map that colours the water by depth or by time needs no backdrop."""
MARGIN_SHARE, LEAST_SIDE_M = 0.08, 200
"""The margin is a share of the town's longer side. A town of one point still gets a map."""


@dataclass(frozen=True)
class View:
    """One map in the dock's list, made of looks (see `layers.py`).

    It is offered if the run has a layer for any of its `subjects`. The looks in `context` are drawn
    with them, to help the reader find their way.
    """

    key: str
    title: str
    subjects: tuple[str, ...]
    context: tuple[str, ...] = ("site_numbers",)
    in_report: bool = True

    def shows(self, look: str) -> bool:
        """Whether a layer belongs on this map."""
        return look in (*self.subjects, *self.context, *ALWAYS)


def views(layers: Mapping[str, QgsVectorLayer]) -> list[View]:
    """Return the maps that these layers can make; the first is the one to open with."""
    people = ("vertices", "car_shares")
    every = (
        View(
            "announce",
            tr("The plan to announce"),
            ("arrows",),
            ("site_numbers", "driving_districts", "street_caught"),
        ),
        View("overview", tr("Overview"), people, ("sites", "street_caught"), in_report=False),
        View(
            "figure1",
            tr("Figure 1. Inundation area, roads and sites"),
            ("network",),
            ("site_numbers", "hazard" if "hazard" in layers else "water"),
        ),
        View("water", tr("When the water comes"), ("water",), in_report="hazard" in layers),
        View("figure3", tr("Figure 3. Who walks and who drives"), people),
        View("figure4", tr("Figure 4. Arrivals at each site"), ("sites",), ()),
        View("flow", tr("People on each road"), ("roads",)),
        View("split", tr("Use of each road"), ("split",)),
        View("measures", tr("Traffic measures"), ("measures",)),
        View("signs", tr("Signs to put up"), ("signs",)),
        View("catchments", tr("Catchments on foot"), ("catchments",)),
        View("car_catchments", tr("Catchments by car"), ("car_catchments",)),
        View(
            "street",
            tr("On the street"),
            ("street_junctions", "street_caught"),
            ("roads", "site_numbers"),
        ),
        View("stress", tr("Stress test"), ("stress_roads",)),
        View("routes", tr("Routes"), ("routes",), in_report=False),
        View(
            "animation",
            tr("Animation"),
            ("flows",),
            ("site_numbers", "moving_water"),
            in_report=False,
        ),
        View("districts", tr("Districts"), ("districts",)),
        View("margins", tr("Time ahead of the water"), ("margins",)),
        View("difficult", tr("The difficult area"), ("difficult",)),
        View("least_speed", tr("Least walking speed"), ("least_speed",)),
        View("affected", tr("Affected people"), ("affected",)),
        View("bottlenecks", tr("Bottlenecks"), ("bottleneck_roads", "bottleneck_sites"), ()),
        View("towers", tr("Towers"), ("towers",), people),
        View("today", tr("Walk to the nearest site"), ("walk_minutes",)),
        View("problems", tr("Problems in the data"), ("problems",), in_report=False),
    )
    offered = [view for view in every if any(subject in layers for subject in view.subjects)]
    backdrop = [look for look in BACKDROPS if look in layers][:1]
    return [
        view
        if any(map(view.shows, COLOURED_WATER))
        else replace(view, context=(*view.context, *backdrop))
        for view in offered
    ]


def town_extent(layers: Mapping[str, QgsVectorLayer]) -> QgsRectangle:
    """Return the area that holds the people, their ways and their sites, with a margin."""
    telling = [layers[key] for key in ("vertices", "stranded", "routes", "sites") if key in layers]
    first, *others = telling or [layers["network"]]
    extent = QgsRectangle(first.extent())
    for layer in others:
        extent.combineExtentWith(layer.extent())
    extent.grow(max(extent.width(), extent.height(), LEAST_SIDE_M) * MARGIN_SHARE)
    return extent
