"""The layers of places: where people start, where they end, and who is left."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..model import CAR, CLOSED
from ..network.mapped import MappedNetwork
from ..network.naming import in_counting_order
from ..planning.columns import (
    column,
    finite,
    greatest,
    layer,
    least,
    ratio,
    site_numbers,
    texts,
    total,
)
from ..planning.journeys import DUST, Journeys


def vertices_layer(journeys: Journeys) -> GeoDataFrame:
    """Return where the people of `journeys` start. Those on no road are rows too, so all count."""
    mapped, count = journeys.mapped, journeys.network.vertex_count
    people = total(journeys.source_home, journeys.network.sources.people, count)
    by_walk, by_car = journeys.by_mode(journeys.home, count)
    placed = layer(
        mapped,
        mapped.vertices.geometry,
        vertex=pd.array(np.arange(count), dtype="Int64"),
        people=people,
        by_walk=by_walk,
        by_car=by_car,
        stranded=total(journeys.source_home, journeys.left, count),
        car_share=ratio(by_car, by_walk + by_car),
        safe_s=greatest(journeys.home, journeys.arrive_s, count),
        flood_s=finite(column(mapped.vertices, "flood_s")),
        margin_s=finite(least(journeys.home, journeys.margin_s, count)),
    )[people > 0]
    if mapped.unplaced.empty:
        return placed
    lost = column(mapped.unplaced, "people")
    unplaced = layer(
        mapped, mapped.unplaced.geometry, people=lost, by_walk=0.0, by_car=0.0, stranded=lost
    )
    return pd.concat([placed, unplaced], ignore_index=True)


def sites_layer(mapped: MappedNetwork, journeys: Journeys | None = None) -> GeoDataFrame:
    """Return the sites of `mapped` but for unbuilt towers, with any arrivals of `journeys`."""
    sites, count = mapped.network.sites, len(mapped.sites)
    columns: dict[str, Any] = {}
    if journeys is not None:
        by_walk, by_car = journeys.by_mode(journeys.site, count)
        columns = {
            "arrivals": by_walk + by_car,
            "by_walk": by_walk,
            "by_car": by_car,
            "fullness": ratio(by_walk + by_car, sites.capacity),
            "last_s": greatest(journeys.site, journeys.arrive_s, count),
        }
    table = layer(
        mapped,
        mapped.sites.geometry,
        number=site_numbers(mapped),
        **{name: texts(mapped.sites[name]) for name in ("site_id", "name", "kind")},
        capacity=finite(sites.capacity),
        cars=sites.access[:, CAR] != CLOSED,
        closed=mapped.sites["closed"].to_numpy(bool),
        **{
            name: finite(column(mapped.sites, name))
            for name in ("ground_m", "water_m", "height_m", "climb_s", "entry_per_s")
        },
        **columns,
    )
    unbuilt = (mapped.sites["kind"] == "candidate").to_numpy() & (sites.capacity == 0)
    return table[~unbuilt].sort_values("number")


def reason_text(reason: str) -> str:
    """Return the code `reason`, why people are stranded, in a planner's words."""
    return {
        "cut_off": tr("No open road leads to a site"),
        "sites_full": tr("Every site within reach is full"),
        "parking_full": tr("They need a car, and no site with room has parking left"),
        "car_limit": tr("They need a car, and the limit on who may drive leaves them none"),
        "too_late": tr("The water or the deadline comes first"),
        "unfinished": tr("The search ended before it found a way; one may exist"),
        "signs": tr("These signs do not save them; others may"),
        "off_network": tr("Beyond the road data, so not planned for"),
        "rule": tr("They could be saved without the rule"),
        "no_location": tr("They have no place on the map"),
        "no_car": tr("They cannot walk and cannot be driven"),
    }[reason]


def stranded_layer(journeys: Journeys, reasons: Mapping[int, str]) -> GeoDataFrame:
    """Return everyone who is on none of `journeys`. `reasons` says why, by source."""
    mapped, sources = journeys.mapped, np.flatnonzero(journeys.left)
    why = [reasons.get(source, "unfinished") for source in sources.tolist()]
    why += mapped.unplaced["reason"].replace("far_from_road", "off_network").tolist()
    wording = {reason: reason_text(reason) for reason in set(why)}
    return layer(
        mapped,
        [*mapped.sources.geometry.iloc[sources], *mapped.unplaced.geometry],
        people=np.concatenate([journeys.left[sources], column(mapped.unplaced, "people")]),
        reason=texts(why),
        reason_text=texts(wording[reason] for reason in why),
    )


def districts_layer(journeys: Journeys) -> GeoDataFrame | None:
    """Return what each district does in `journeys`, or `None` if people have no districts."""
    mapped, sources = journeys.mapped, journeys.network.sources
    if sources.district is None or mapped.districts.empty:
        return None
    home_district = pd.Index(mapped.districts["name"]).get_indexer(mapped.sources["district"])
    count, district = len(mapped.districts), home_district[journeys.source]
    by_walk, by_car = journeys.by_mode(district, count)
    driven = total(
        district, journeys.people * column(mapped.sources, "must_drive")[journeys.source], count
    )
    told_to_drive = (by_car > driven + DUST) | ((by_car > 0) & (by_walk == 0))
    lost = mapped.homes[mapped.homes["source"] < 0].groupby("district")["people"].sum()
    unplaced = lost.reindex(mapped.districts["name"], fill_value=0).to_numpy(float)
    people = total(home_district, sources.people, count) + unplaced
    names = mapped.sites["name"].tolist()
    sent = pd.Series(journeys.people).groupby([district, journeys.site]).sum()
    sites: list[list[str]] = [[] for _ in range(count)]
    for row, site in sent.sort_values(ascending=False, kind="stable").index:
        sites[row].append(str(names[site]))
    return layer(
        mapped,
        mapped.districts.geometry,
        district=texts(mapped.districts["name"]),
        people=people,
        by_walk=by_walk,
        by_car=by_car,
        must_drive=driven,
        stranded=total(home_district, journeys.left, count) + unplaced,
        mode=texts(np.array(["none", "walk", "car", "mixed"])[(by_walk > 0) + 2 * told_to_drive]),
        site=texts("; ".join(each) for each in sites),
        time_s=greatest(district, journeys.arrive_s, count),
    )[people > 0].sort_values("district", key=in_counting_order)


def hazard_layer(mapped: MappedNetwork) -> GeoDataFrame | None:
    """Return the hazard area of `mapped`, the deepest water last so that it is drawn on top."""
    hazard = mapped.hazard
    if hazard.empty:
        return None
    table = layer(mapped, hazard.geometry, depth_m=finite(column(hazard, "depth_m")))
    return table.sort_values("depth_m", na_position="first", kind="stable")


def problems_layer(mapped: MappedNetwork) -> GeoDataFrame:
    """Return one point for each place that a warning about `mapped` names."""
    found = [
        (number, note, geometry)
        for number, note in enumerate(mapped.notes)
        for geometry in note.geometries
        if geometry is not None and not geometry.is_empty
    ]
    geometries = np.array([geometry for _, _, geometry in found], dtype=object)
    is_line = shapely.get_type_id(geometries) == shapely.GeometryType.LINESTRING
    points = shapely.point_on_surface(shapely.make_valid(geometries))
    points[is_line] = shapely.line_interpolate_point(geometries[is_line], 0.5, normalized=True)
    return layer(
        mapped,
        points,
        problem=np.array([number for number, _, _ in found], np.int64),
        code=texts(note.code for _, note, _ in found),
        message=texts(note.message for _, note, _ in found),
        layer=texts(note.layer for _, note, _ in found),
    )
