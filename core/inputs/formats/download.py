"""Downloads roads from OpenStreetMap, through OSMnx."""

from __future__ import annotations

import io
import math
import os
import socket
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import requests
import shapely
from pyproj import Geod

from ....language import tr
from ...errors import InputError, TooLargeError
from ...scenario import Input
from ...text.wording import amount
from ..limits import MAX_DOWNLOAD_KM2
from ..notes import Notes
from .crs import WGS84, reproject_box, resolve_crs
from .files import require, unreadable
from .osm import CREDIT, ROAD_TAGS
from .raster import is_raster
from .vector import open_layer

AROUND_HAZARD_M = 1000
"""Roads must reach well beyond the hazard for exits to be found."""
TIMEOUT_S = 180
PAUSES_S = (5.0, 15.0)
"""Before each new attempt at a busy server."""
_METRES_PER_DEGREE = 111_320


class _ServerBusyError(Exception):
    """The server asks to be tried later, or gave up half-way."""


def download_roads(
    area: Sequence[float] | str | Path,
    out_path: str | Path,
    cache_dir: str | Path | None = None,
    url: str | None = None,
    *,
    timeout_s: float = TIMEOUT_S,
    pauses_s: Sequence[float] = PAUSES_S,
) -> int:
    """Save the roads of an area as the layer `roads` of a GeoPackage, and return their number.

    Args:
        area: (west, south, east, north) in degrees, or a hazard file to download around.
        out_path: The GeoPackage to write. Its name must end in `.gpkg`.
        cache_dir: A folder that keeps the server's replies, so that an area is fetched only once.
        url: The Overpass server to ask for OpenStreetMap's data, in place of the public one.
        timeout_s: How long the server may take over one request.
        pauses_s: The wait before each new attempt at a busy server; one retry for each.
    """
    box = _around(Path(area)) if isinstance(area, (str, Path)) else tuple(area)
    _check_box(box)
    out_path = Path(out_path)
    if out_path.suffix.lower() != ".gpkg":
        raise InputError(tr("The roads are saved as a GeoPackage: end the file's name in .gpkg."))
    if isinstance(area, (str, Path)) and out_path.resolve() == Path(area).resolve():
        raise InputError(tr("The roads would replace the hazard file. Choose another name."))
    with _configured_osmnx(cache_dir, url, timeout_s) as osmnx:
        graph = _fetch(osmnx, box, pauses_s)
        edges = osmnx.convert.graph_to_gdfs(graph, nodes=False)
    # OSMnx lists a two-way road once in each direction.
    edges = edges[edges["oneway"] | ~edges["reversed"]].reset_index(drop=True)
    roads = edges[["osmid", *(tag for tag in ROAD_TAGS if tag in edges), "geometry"]]
    try:
        out_path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=out_path.parent) as scratch:
            # Through memory, because pyogrio misreads paths with characters such as "!".
            draft, content = Path(scratch, "roads.gpkg"), io.BytesIO()
            roads.to_file(
                content,
                driver="GPKG",
                layer="roads",
                engine="pyogrio",
                layer_options={"DESCRIPTION": CREDIT},
                dataset_options={"VERSION": "1.2"},
            )
            draft.write_bytes(content.getvalue())
            os.replace(draft, out_path)
    except OSError as error:
        raise InputError(
            tr("{path} cannot be written. Close it, or choose another folder.", path=out_path),
            details=str(error),
        ) from error
    return len(roads)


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


@contextmanager
def _configured_osmnx(
    cache_dir: str | Path | None, url: str | None, wait_s: float
) -> Iterator[Any]:
    """Yield OSMnx set up for one download, and put its global settings back afterwards."""
    import osmnx  # slow to import, and planning never needs it

    wanted = {
        "use_cache": cache_dir is not None,
        "cache_folder": str(Path(cache_dir or ".", "osm")),
        "doh_url_template": None,
        "overpass_url": (url or osmnx.settings.overpass_url).removesuffix("/interpreter"),
        "overpass_rate_limit": False,
        "requests_timeout": max(round(wait_s), 1),
        "requests_kwargs": {"hooks": {"response": _inspect}},
        "useful_tags_way": list(ROAD_TAGS),
    }
    before = {name: getattr(osmnx.settings, name) for name in wanted}
    resolver = socket.getaddrinfo  # OSMnx replaces it
    vars(osmnx.settings).update(wanted)
    try:
        yield osmnx
    finally:
        vars(osmnx.settings).update(before)
        socket.getaddrinfo = resolver


def _inspect(response: requests.Response, **_: Any) -> None:
    """Stop OSMnx from retrying for ever, and from taking part of a town for the whole."""
    if response.status_code in (429, 502, 503, 504):
        raise _ServerBusyError(f"HTTP {response.status_code}")
    response.raise_for_status()
    if not response.is_redirect and "remark" in response.json():
        raise _ServerBusyError(response.json()["remark"])


def _fetch(osmnx: Any, box: tuple[float, ...], pauses_s: Sequence[float]) -> Any:
    try:
        # Unsimplified, because simplifying spreads a bridge's tag over the whole street.
        return osmnx.graph.graph_from_bbox(
            box, network_type="all", simplify=False, retain_all=True, truncate_by_edge=True
        )
    except _ServerBusyError as error:
        if not pauses_s:
            message = tr("The OpenStreetMap server is busy. Try again in a few minutes.")
            raise InputError(message, details=str(error)) from error
    except requests.Timeout as error:
        message = tr("The OpenStreetMap server did not answer in time. Try a smaller area.")
        raise InputError(message, details=str(error)) from error
    except (OSError, KeyError) as error:
        message = tr(
            "No usable answer came from the OpenStreetMap server. "
            "Check the internet connection and the proxy."
        )
        raise InputError(message, details=str(error)) from error
    except ValueError as error:
        message = tr("OpenStreetMap has no roads in this area. Check the area.")
        raise InputError(message, details=str(error)) from error
    time.sleep(pauses_s[0])
    return _fetch(osmnx, box, pauses_s[1:])
