"""Opens a street network that OSMnx saved as GraphML."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import shapely
from geopandas import GeoDataFrame
from pyproj.exceptions import CRSError

from ....language import tr
from ...errors import InputError
from ..limits import MAX_FEATURES, check_size
from ..notes import Notes
from .barriers import with_barriers


def read_graphml(path: Path, notes: Notes) -> GeoDataFrame:
    """Return a line for each street, with the attributes of its edge."""
    import networkx  # slow to import, and no other format needs it

    try:
        graph = networkx.read_graphml(path, force_multigraph=True)
        check_size(notes.layer, tr("features"), graph.number_of_edges(), MAX_FEATURES)
        places = {
            node: shapely.Point(float(values["x"]), float(values["y"]))
            for node, values in graph.nodes(data=True)
        }
        crs = graph.graph.get("crs")
        nodes = [{**values, "geometry": places[node]} for node, values in graph.nodes(data=True)]
        streets = GeoDataFrame(_streets(graph, places), geometry="geometry", crs=crs)
        return with_barriers(streets, GeoDataFrame(nodes, geometry="geometry", crs=crs))
    except (
        *(SyntaxError, LookupError, ValueError, CRSError),
        *(networkx.NetworkXError, shapely.errors.ShapelyError),
    ) as error:
        message = tr(
            "{layer}: It is not a street network whose nodes have “x” and “y”. "
            "Save it again with OSMnx's save_graphml.",
            layer=notes.layer,
        )
        raise InputError(message, details=repr(error)) from error


def _streets(graph: Any, places: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the edges, of which a two-way street has one in each direction, once each."""
    streets: dict[object, dict[str, Any]] = {}
    for tail, head, values in graph.edges(data=True):
        drawn = values.get("geometry")
        line = (
            shapely.from_wkt(drawn) if drawn else shapely.LineString([places[tail], places[head]])
        )
        oneway = values.get("oneway", graph.is_directed() and not graph.has_edge(head, tail))
        is_two_way = str(oneway).lower() in ("false", "no", "0")
        key = (shapely.normalize(line), str(values.get("highway"))) if is_two_way else len(streets)
        streets.setdefault(key, {**values, "oneway": str(oneway), "geometry": line})
    return list(streets.values())
