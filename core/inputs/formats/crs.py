"""Chooses the CRS to work in, and catches coordinate systems that are missing or wrong."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from ....language import tr
from ...errors import InputError
from ..town import Geometries

WGS84 = CRS.from_epsg(4326)
MAX_SCALE_ERROR = 0.01
"""A CRS is worked in only if its metre is within this share of a metre on the ground."""


def resolve_crs(layer: str, own: Any, chosen: str | None) -> CRS:
    """Return the CRS that the user chose, or else the file's own; never a guess."""
    try:
        crs = CRS.from_user_input(chosen or own) if chosen or own else None
    except ProjError as error:
        raise InputError(
            tr(
                "{layer}: The coordinate system “{crs}” is unknown. Give a code like EPSG:6674.",
                layer=layer,
                crs=str(chosen or own)[:60],
            ),
            details=str(error),
        ) from error
    undefined = crs is not None and crs.name.lower().startswith("undefined")
    if crs is None or undefined or not (crs.is_geographic or crs.is_projected):
        raise InputError(
            tr(
                "{layer}: The coordinate system (CRS) is missing. Set the layer's CRS in QGIS, "
                "restore its .prj file, or give “crs” in the scenario.",
                layer=layer,
            )
        )
    return crs.to_2d()


def check_coordinates(layer: str, crs: CRS, bounds: Any) -> None:
    """Refuse coordinates that cannot be in `crs`."""
    west, south, east, north = bounds
    if np.isnan(west):
        return
    like_degrees = max(-west, east) <= 360 and max(-south, north) <= 90
    # Degrees read as metres make a town smaller than a room.
    tiny = 0 < max(east - west, north - south) < 2
    if (crs.is_geographic and not like_degrees) or (crs.is_projected and like_degrees and tiny):
        raise wrong_crs(layer, crs, west, north)


def wrong_crs(layer: str, crs: CRS, x: float, y: float) -> InputError:
    """Return the error for coordinates that do not fit their CRS."""
    return InputError(
        tr(
            "{layer}: Coordinates such as ({x}, {y}) do not fit the coordinate system (CRS) it "
            "claims, {crs}. Set its true CRS in QGIS or with “crs” in the scenario, and check "
            "that x and y are not swapped.",
            layer=layer,
            x=f"{x:.8g}",
            y=f"{y:.8g}",
            crs=crs.name,
        )
    )


def working_crs(layer: str, crs: CRS, geometry: Geometries) -> CRS:
    """Return `crs` if its unit is a metre on the ground here, or else the local UTM zone."""
    points = shapely.get_coordinates(geometry)
    x, y = points[np.argsort(points[:, 0])[len(points) // 2]]
    lon, lat = Transformer.from_crs(crs, WGS84, always_xy=True).transform(
        [x, x + 100, x], [y, y, y + 100]
    )
    if not np.isfinite([lon[0], lat[0]]).all():
        raise wrong_crs(layer, crs, x, y)
    if crs.is_projected:
        metres = Geod(ellps="WGS84").inv([lon[0]] * 2, [lat[0]] * 2, lon[1:], lat[1:])[2]
        if (np.abs(np.array(metres) / 100 - 1) < MAX_SCALE_ERROR).all():
            return crs
    zone = int((lon[0] + 180) % 360 // 6) + 1
    return CRS.from_epsg((32600 if lat[0] >= 0 else 32700) + zone)


def reproject(geometry: Any, source: CRS, target: CRS) -> Any:
    """Return one geometry, or an array, in the `target` CRS."""
    if source == target:
        return geometry
    transformer = Transformer.from_crs(source, target, always_xy=True)
    return shapely.transform(geometry, lambda xy: np.column_stack(transformer.transform(*xy.T)))


def reproject_box(bounds: Any, source: CRS, target: CRS) -> tuple[float, ...]:
    """Return the bounds, in `target`, of a box in `source`."""
    return tuple(Transformer.from_crs(source, target, always_xy=True).transform_bounds(*bounds))
