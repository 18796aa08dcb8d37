"""Downloads roads from OpenStreetMap into a GeoPackage, and keeps them with their date."""

from __future__ import annotations

import io
import math
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import shapely
from numpy.typing import NDArray
from pyproj import Geod

from ....language import tr
from ...errors import InputError, TooLargeError
from ...progress import Listener, ignore
from ...scenario import Input
from ...text.digest import code_digest, digest
from ...text.whole_file import whole_file
from ...text.wording import amount
from ..cache import cached
from ..limits import MAX_DOWNLOAD_KM2
from ..notes import Notes
from .barriers import with_barriers
from .crs import WGS84, reproject_box, resolve_crs
from .files import require, unreadable
from .osm import CREDIT, ROAD_TAGS
from .overpass import fetch_graph
from .raster import is_raster
from .vector import open_layer

AROUND_HAZARD_M = 1000
"""Roads must reach well beyond the hazard for exits to be found."""
TIMEOUT_S = 180
PAUSES_S = (5.0, 15.0)
"""Before each new attempt at a busy server."""
_METRES_PER_DEGREE = 111_320


@dataclass(frozen=True, eq=False)
class Download:
    """The roads of an area, as the server gave them at one time."""

    package: NDArray[np.uint8]
    """The bytes of the GeoPackage."""
    roads: int
    downloaded: str
    """When, in ISO 8601 with this computer's time zone."""
    from_cache: bool = False


def download_roads(
    area: Sequence[float] | str | Path,
    out_path: str | Path,
    cache_dir: str | Path | None = None,
    url: str | None = None,
    *,
    timeout_s: float = TIMEOUT_S,
    pauses_s: Sequence[float] = PAUSES_S,
    refresh: bool = False,
    listener: Listener = ignore,
) -> int:
    """Save the roads of an area as the layer `roads` of a GeoPackage, and return their number.

    Each road's field `downloaded` says when it came from the server.

    Args:
        area: (west, south, east, north) in degrees, or a hazard file to download around.
        out_path: The GeoPackage to write. Its name must end in `.gpkg`.
        cache_dir: A folder that keeps downloads, so that an area is fetched only once.
        url: The Overpass server to ask for OpenStreetMap's data, in place of the public one.
        timeout_s: How long the server may take over one request.
        pauses_s: The least wait before each new attempt at a busy server; one retry for each. A
            server that asks for a longer one gets it.
        refresh: Ask the server even if the area is in the cache. If that fails, the cache is kept.
        listener: Hears of each request and, once a second, of a wait. It may raise to cancel.
    """
    return save_roads(
        area,
        out_path,
        cache_dir=cache_dir,
        url=url,
        timeout_s=timeout_s,
        pauses_s=pauses_s,
        refresh=refresh,
        listener=listener,
    ).roads


def save_roads(
    area: Sequence[float] | str | Path,
    out_path: str | Path,
    *,
    cache_dir: str | Path | None,
    url: str | None,
    refresh: bool,
    listener: Listener,
    timeout_s: float = TIMEOUT_S,
    pauses_s: Sequence[float] = PAUSES_S,
) -> Download:
    """Do what `download_roads` does, and return the download with its date."""
    box = _around(Path(area)) if isinstance(area, (str, Path)) else tuple(area)
    _check_box(box)
    out_path = Path(out_path)
    if out_path.suffix.lower() != ".gpkg":
        raise InputError(tr("The roads are saved as a GeoPackage: end the file's name in .gpkg."))
    if isinstance(area, (str, Path)) and out_path.resolve() == Path(area).resolve():
        raise InputError(tr("The roads would replace the hazard file. Choose another name."))
    from_cache = True

    def fetch() -> Download:
        nonlocal from_cache
        from_cache = False
        graph = fetch_graph(
            box,
            url=url,
            timeout_s=timeout_s,
            pauses_s=pauses_s,
            cache_dir=cache_dir,
            listener=listener,
        )
        return _packed(graph)

    if cache_dir is None:
        download = fetch()
    else:
        key = digest(tuple(map(float, box)), url, code_digest())
        download = cached(Path(cache_dir, "osm"), key, [Download], fetch, refresh=refresh)
    try:
        with whole_file(out_path) as file:
            file.write(download.package.tobytes())
    except OSError as error:
        raise InputError(
            tr("{path} cannot be written. Close it, or choose another folder.", path=out_path),
            details=str(error),
        ) from error
    return replace(download, from_cache=from_cache)


def _packed(graph: Any) -> Download:
    """Return OSMnx's graph as a GeoPackage with one line for each stretch of road."""
    import osmnx  # slow to import, and planning never needs it

    downloaded = datetime.fromtimestamp(time.time()).astimezone().isoformat(timespec="minutes")
    nodes, edges = osmnx.convert.graph_to_gdfs(graph)
    edges = edges.reset_index(drop=True)
    if "oneway" in edges:  # OSMnx has turned these ways round, and left their tag as it was.
        edges["oneway"] = edges["oneway"].replace(["-1", "reverse", "T"], "yes")
    tags = ["osmid", *(tag for tag in ROAD_TAGS if tag in edges), "geometry"]
    roads = with_barriers(edges[tags], nodes).reset_index(drop=True)
    # Through memory, because pyogrio misreads paths with characters such as "!".
    content = io.BytesIO()
    roads.assign(downloaded=downloaded).to_file(
        content,
        driver="GPKG",
        layer="roads",
        engine="pyogrio",
        layer_options={"DESCRIPTION": CREDIT},
        dataset_options={"VERSION": "1.2"},
    )
    return Download(np.frombuffer(content.getvalue(), np.uint8), len(roads), downloaded)


def _around(path: Path) -> tuple[float, ...]:
    spec = Input(path)
    require(spec)
    if is_raster(path):
        try:
            with rasterio.open(path) as raster:
                crs = resolve_crs(path.name, raster.crs.to_wkt() if raster.crs else None, None)
                bounds = raster.bounds
        except OSError as error:
            raise unreadable(path.name, error) from error
    else:
        layer = open_layer(spec, "hazard", None, Notes())
        crs, bounds = layer.crs, shapely.total_bounds(layer.geometry)
    west, south, east, north = reproject_box(bounds, crs, WGS84)
    up = AROUND_HAZARD_M / _METRES_PER_DEGREE
    across = up / np.cos(np.radians(north))
    return west - across, south - up, east + across, north + up


def _check_box(box: tuple[float, ...]) -> None:
    west, south, east, north = box
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise InputError(tr("Give the area as west, south, east and north, in degrees."))
    middle = (south + north) / 2
    width_m = Geod(ellps="WGS84").line_length([west, (west + east) / 2, east], [middle] * 3)
    km2 = width_m * (north - south) * _METRES_PER_DEGREE / 1e6
    if km2 > MAX_DOWNLOAD_KM2:
        raise TooLargeError(
            tr(
                "The area is {area} km², and at most {limit} km² are downloaded at once. "
                "Zoom in to one town.",
                area=amount(math.ceil(km2)),
                limit=amount(MAX_DOWNLOAD_KM2),
            )
        )
