"""What a town must announce and put up for a plan under the rule `signposts`."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..caveat import Caveat, Remedy
from ..model import CAR, MODE_NAMES, WALK, Floats, Ints
from ..planning.columns import finite, layer, site_numbers, texts, total
from ..planning.finding import Contribution, Finding, FindingLayer
from ..planning.journeys import Journeys
from ..signposts import Ground
from ..signposts.preferences import areas_of, neighbours
from ..signposts.starts import plan_loads
from ..street import Parties, script_of
from ..text.wording import NOTHING, count

CATCHMENT_REACH_M = 80.0
"""A catchment is drawn this far around its homes and junctions, or halfway to another's."""


def announcement(journeys: Journeys) -> Contribution:
    """Return the section, the layers and the sentence that say what to announce."""
    mapped, plan = journeys.mapped, journeys.case.plan
    ground = Ground(mapped, journeys.settings)
    cars = script_of(mapped, plan, journeys.settings, streets=ground.streets).parties
    cars = cars.take(np.flatnonzero(cars.mode == CAR))
    followed = _followed(journeys, ground)
    driving = _driving_districts(journeys, ground, cars)
    catchments = _catchments(journeys, ground, followed, cars)
    signs = _signs(ground, followed)
    value = {
        "cars": len(cars),
        "driving_districts": driving["district"].tolist(),
        "driving_areas": int(driving["area"].nunique()),
        "signs": len(signs),
    }
    sentence = tr(
        "Districts told to drive: {districts}. Cars: {cars}. Signs to put up: {signs}.",
        districts=count(len(driving)),
        cars=count(len(cars)),
        signs=count(len(signs)),
    )
    text = [
        tr(
            "At each junction there is one way on for walkers and one for cars. Everyone sets "
            "out at once. A sign is needed only where that way is not the shortest to the "
            "nearest site."
        ),
        sentence,
        tr(
            "The plan was chosen by its rehearsal on the street, so the rehearsal flatters it a "
            "little. Ask SUMO for a second opinion before you announce it."
        ),
    ]
    if len(driving):
        message = tr(
            "Separate areas that drive: {count}. Those in them who have no car, or no road for "
            "one, walk.",
            count=count(value["driving_areas"]),
        )
        text.append(message)
    words = {"walk": tr("On foot"), "car": tr("By car")}
    rows = [
        [
            f"{row.site_number}. {row.site}",
            words[row.mode],
            count(row.people),
            count(row.car_count) if row.car_count else NOTHING,
        ]
        for row in catchments.itertuples()
    ]
    layers = [
        FindingLayer("arrows", "LineString", _arrows(ground, followed)),
        FindingLayer("catchments", "MultiPolygon", catchments),
        FindingLayer("driving_districts", "MultiPolygon", driving),
        FindingLayer("signs", "Point", signs),
    ]
    columns = [tr("Site"), tr("How they go"), tr("People"), tr("Cars")]
    finding = Finding("signposts", value, tr("What to announce"), text, columns, rows, layers)
    caveats = _driven_unannounced(journeys, ground, driving)
    return Contribution([finding], headline=[sentence], caveats=caveats)


def _driven_unannounced(journeys: Journeys, ground: Ground, driving: GeoDataFrame) -> list[Caveat]:
    """Count those who could walk but have no way on foot, where their district is told to walk."""
    mapped, source = journeys.mapped, journeys.source
    names = mapped.districts["name"].to_numpy(object)[ground.district[source]]
    could_walk = ~mapped.sources["must_drive"].to_numpy(bool)[source]
    untold = (journeys.mode == CAR) & could_walk & ~np.isin(names, driving["district"])
    if not untold.any():
        return []
    people = float(journeys.people[untold].sum())
    text = tr(
        "People who have no way on foot and are counted as driving, though their district is "
        "told to walk: {count}. They live in: {districts}.",
        count=count(people),
        districts=", ".join(sorted(set(map(str, names[untold])))),
    )
    remedy = tr("Tell them to drive, or add the paths that the road layer lacks.")
    return [Caveat("driven_unannounced", text, people, Remedy(remedy))]


def _followed(journeys: Journeys, ground: Ground) -> pd.DataFrame:
    """Return a row for each arrow that anyone follows."""
    loads = plan_loads(ground, journeys.case.plan)
    site = np.zeros(loads.shape, np.int64)
    site[:, ground.first_site :] = np.arange(len(journeys.mapped.sites))
    arc = 2 * journeys.leg_road + journeys.leg_direction
    site[_kind(journeys.leg_mode), arc] = journeys.site[journeys.leg_route]
    mode, arrow = np.nonzero(loads)
    columns = {"vertex": ground.origin, "site": site, "people": loads}
    return pd.DataFrame(
        {"mode": mode, "arrow": arrow, **{name: of[mode, arrow] for name, of in columns.items()}}
    )


def _described(ground: Ground, rows: pd.DataFrame) -> dict[str, object]:
    """Return the columns that arrows, signs and catchments share."""
    site = rows["site"].to_numpy(np.int64)
    return {
        "mode": texts(MODE_NAMES[mode] for mode in rows["mode"]),
        "site": texts(ground.mapped.sites["name"].to_numpy()[site]),
        "site_number": site_numbers(ground.mapped)[site],
        "people": rows["people"],
    }


def _arrows(ground: Ground, followed: pd.DataFrame) -> GeoDataFrame:
    rows = followed[followed["arrow"] < ground.first_site]
    road, backward = np.divmod(rows["arrow"].to_numpy(), 2)
    lines = ground.streets.lines[road]
    return layer(
        ground.mapped,
        np.where(backward, shapely.reverse(lines), lines),
        **_described(ground, rows),
        vertex=rows["vertex"],
        road=road,
        length_m=ground.streets.length_m[road],
    )


def _signs(ground: Ground, followed: pd.DataFrame) -> GeoDataFrame:
    """Return the junctions at which the way is not the obvious one, the busiest first."""
    mode, vertex, arrow = (followed[name].to_numpy() for name in ("mode", "vertex", "arrow"))
    ways = np.stack([total(of, np.ones(len(of)), ground.safety) for of in ground.origin])
    comes_along = np.zeros(ways.shape, dtype=bool)
    on_road = arrow < ground.first_site
    comes_along[mode[on_road], ground.target[arrow[on_road]]] = True
    # Along a street with no turning, people keep going: only its first stretch needs the sign.
    has_choice = (ways[mode, vertex] > 2) | ~comes_along[mode, vertex]
    rows = followed[(ground.obvious[mode, vertex] != arrow) & has_choice]
    rows = rows.sort_values("people", ascending=False, kind="stable")
    streets, arrow = ground.streets, rows["arrow"].to_numpy()
    no_road = np.full(len(streets.sites.capacity), np.nan)
    bearing = np.append(streets.bearing.ravel(), no_road)[arrow]
    names = np.append(np.repeat(ground.mapped.roads["name"].to_numpy(object), 2), no_road)
    return layer(
        ground.mapped,
        shapely.points(streets.xy[rows["vertex"].to_numpy()]),
        rank=np.arange(1, len(rows) + 1),
        **_described(ground, rows),
        vertex=rows["vertex"],
        name=texts(names[arrow]),
        bearing=((90 - np.degrees(bearing)) % 360).round(),
    )


def _driving_districts(journeys: Journeys, ground: Ground, cars: Parties) -> GeoDataFrame:
    district, size = ground.district[journeys.source], ground.district_count
    by_walk, by_car = journeys.by_mode(district, size)
    chooses = (journeys.mode == CAR) & ground.can_walk[journeys.source]
    area = areas_of(set(district[chooses].tolist()), neighbours(ground))
    rows = np.array(sorted(area, key=lambda each: (area[each], each)), np.int64)
    table = journeys.mapped.districts.iloc[rows]
    return layer(
        journeys.mapped,
        table.geometry,
        district=texts(table["name"]),
        area=np.array([area[row] for row in rows.tolist()], np.int64),
        by_car=by_car[rows],
        by_walk=by_walk[rows],
        car_count=np.bincount(ground.district[cars.source], minlength=size)[rows],
    )


def _catchments(
    journeys: Journeys, ground: Ground, followed: pd.DataFrame, cars: Parties
) -> GeoDataFrame:
    mapped = journeys.mapped
    rows = followed[followed["arrow"] >= ground.first_site]
    rows = rows.iloc[np.lexsort((rows["mode"], site_numbers(mapped)[rows["site"].to_numpy()]))]
    homes = shapely.get_coordinates(mapped.sources.geometry)[journeys.source]
    shapes = {}
    for mode in (WALK, CAR):
        goes = _kind(journeys.mode) == mode
        # Anyone may have to walk, so the walkers' catchments also cover the streets they pass.
        passed = followed[(followed["mode"] == mode) & (mode == WALK)]
        xy = np.concatenate([homes[goes], ground.streets.xy[passed["vertex"].to_numpy()]])
        shapes[mode] = _nearest_areas(xy, np.append(journeys.site[goes], passed["site"]))
    site, by_car = rows["site"].to_numpy(), rows["mode"].to_numpy() == CAR
    return layer(
        mapped,
        [shapes[mode].get(each) for mode, each in zip(rows["mode"], site)],
        **_described(ground, rows),
        car_count=np.bincount(cars.site, minlength=len(mapped.sites))[site] * by_car,
        capacity=finite(mapped.network.sites.capacity)[site],
    )


def _nearest_areas(xy: Floats, owner: Ints) -> dict[int, shapely.Geometry]:
    """Return the land around each owner's points that is nearer to them than to any other's."""
    xy, first = np.unique(xy.round(1), axis=0, return_index=True)
    points, owner = shapely.points(xy), owner[first]
    cells = shapely.buffer(points, CATCHMENT_REACH_M, quad_segs=3)
    if len(points) > 1:
        frame = shapely.box(*shapely.total_bounds(cells))
        parts = shapely.get_parts(
            shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=frame)
        )
        part, point = shapely.STRtree(points).query(shapely.make_valid(parts), "contains")
        cells[point] = shapely.intersection(cells[point], shapely.make_valid(parts[part]))
    # The buffer closes the hairline gaps between cells, and leaves only polygons.
    return {
        each: shapely.union_all(shapely.buffer(cells[owner == each], 0.01, quad_segs=1))
        for each in np.unique(owner).tolist()
    }


def _kind(mode: Ints) -> Ints:
    return np.where(mode == CAR, CAR, WALK)
