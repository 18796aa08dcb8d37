"""Reads where people are."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import tr
from ..model import Floats
from ..scenario import Input, PopulationInput
from ..text import wording
from .formats.crs import reproject
from .formats.files import layer_name
from .formats.layer import LARGEST_AMOUNT, Layer, Texts
from .formats.raster import is_raster, read_grid
from .formats.shapes import LINE, POINT, POLYGON, centres, simple_parts, valid_polygons
from .formats.vector import open_layer
from .limits import MAX_FEATURES, check_size
from .notes import Notes, examples

MOST_PEOPLE = 50_000_000
"""A larger total means that the field holds something else, such as a code or an area."""
SMALL_CELL_M2 = 900
"""A raster's cell up to 30 m square is taken as a point, at its centre."""


def read_population(spec: PopulationInput, crs: CRS, area: Any, notes: Notes) -> GeoDataFrame:
    """Return inhabited points and polygons; the geometry is missing where the file's is.

    The columns are `people`, `district` (a name, or empty), `car_share` and `must_drive_share`
    (NaN where the settings decide).
    """
    if is_raster(spec.path):
        layer = _cells(spec, crs, area, notes.about(layer_name(spec)))
        people = layer.table["people"].to_numpy(float)
        district = layer.texts(None)
    else:
        layer = valid_polygons(open_layer(spec, "population", crs, notes))
        if (shapely.get_dimensions(layer.geometry) == LINE).any():
            raise layer.error(tr("It holds lines. Choose a layer of points or polygons."))
        people = _counts(layer, spec)
        district = _districts(layer, spec)
    if not 0 < people.sum() <= MOST_PEOPLE:
        raise layer.error(
            tr(
                "It holds {count} people in all. Choose the field that counts the people.",
                count=wording.count(people.sum()),
            )
        )
    columns = {
        "people": people,
        "district": district,
        "car_share": _car_shares(layer, spec),
        "must_drive_share": _must_drive_shares(layer, spec, people),
    }
    geometry = layer.geometry.copy()
    geometry[~layer.located()] = None
    frame = GeoDataFrame(columns, geometry=geometry, crs=crs)
    return frame[people > 0].reset_index(drop=True)


def read_buildings(spec: Input, crs: CRS, notes: Notes) -> GeoDataFrame:
    """Return a point for each building, with its footprint as `weight` (1 for a point)."""
    layer = valid_polygons(open_layer(spec, "buildings", crs, notes))
    parts = np.concatenate([simple_parts(layer.geometry, kind)[0] for kind in (POINT, POLYGON)])
    if not len(parts):
        raise layer.error(tr("It holds lines. Choose a layer of points or polygons."))
    area = shapely.area(parts)
    typical = np.median(area[area > 0]) if area.any() else 1.0
    weight = np.where(area > 0, area, typical)
    return GeoDataFrame({"weight": weight}, geometry=centres(parts), crs=crs)


def _cells(spec: PopulationInput, crs: CRS, area: Any, notes: Notes) -> Layer:
    grid = read_grid(spec.path, spec, crs, area, notes)
    if grid.clipped:
        notes.add("raster_clipped", tr("Only the part of this raster around the roads was read."))
    negative = int((grid.values < 0).sum())
    message = tr("Cells with a negative count, taken as nobody: {count}.", count=negative)
    notes.add("count_missing", message, negative)
    rows, columns = np.nonzero(grid.values > 0)
    check_size(notes.layer, tr("inhabited cells"), len(rows), MAX_FEATURES)
    corners = [grid.position(rows + i, columns + j) for i, j in ((0, 0), (0, 1), (1, 1), (1, 0))]
    cells = reproject(shapely.polygons(np.stack(corners, axis=1)), CRS(grid.crs), crs)
    cells = np.where(shapely.area(cells) <= SMALL_CELL_M2, shapely.centroid(cells), cells)
    return Layer(pd.DataFrame({"people": grid.values[rows, columns]}), cells, crs, notes)


def _counts(layer: Layer, spec: PopulationInput) -> Floats:
    if isinstance(spec.count, (int, float)):
        return np.full(len(layer), float(spec.count))
    field = layer.field(spec.count, "population.count")
    if field is None:
        if (shapely.get_dimensions(layer.geometry) == POLYGON).any():
            raise layer.error(
                tr(
                    "Choose the field that counts the people (“count”) from: {fields}.",
                    fields=examples(layer.fields, 40) or "-",
                )
            )
        layer.notes.add("one_per_point", tr("With no count field, each point is one person."))
        return np.asarray(np.maximum(shapely.get_num_geometries(layer.geometry), 1), dtype=float)
    if spec.count is None:
        layer.notes.add("field_guessed", tr("People were counted from “{field}”.", field=field))
    people = layer.amounts(field)
    blank = np.isnan(people)
    message = tr(
        "Features whose “{field}” is blank or suppressed, counted as nobody: {count}.",
        field=field,
        count=blank.sum(),
    )
    layer.note("count_missing", message, blank)
    twins = pd.DataFrame({"shape": shapely.to_wkb(layer.geometry), "people": people}).duplicated()
    repeated = twins.to_numpy() & (people > 0) & (shapely.area(layer.geometry) > 0)
    message = tr(
        "Polygons that repeat another one, whose people are counted again: {count}.",
        count=repeated.sum(),
    )
    layer.note("duplicate_polygon", message, repeated)
    return np.where(blank, 0.0, people)


def _districts(layer: Layer, spec: PopulationInput) -> Texts:
    field = layer.field(spec.district)
    if field is not None:
        names = layer.texts(field)
        return np.where(names == "", tr("No district"), names)
    names = layer.texts(layer.field(None, "population.name"))
    shared = pd.Series(names).duplicated(keep=False).to_numpy()
    for row in np.flatnonzero(shared | (names == "")):
        number = layer.table.index[row]
        names[row] = f"{names[row]} ({number})" if names[row] else tr("District {n}", n=number)
    return np.where(shapely.get_dimensions(layer.geometry) == POLYGON, names, "")


def _car_shares(layer: Layer, spec: PopulationInput) -> Floats:
    if isinstance(spec.car_share, (int, float)):
        return np.full(len(layer), float(spec.car_share))
    field = layer.field(spec.car_share)
    return np.full(len(layer), np.nan) if field is None else _or_setting(layer, field, 1)


def _must_drive_shares(layer: Layer, spec: PopulationInput, people: Floats) -> Floats:
    field = layer.field(spec.must_drive)
    if field is None:
        return np.full(len(layer), np.nan)
    must = _or_setting(layer, field, LARGEST_AMOUNT)
    if (must > people).any():
        raise layer.error(
            tr(
                "Field “{field}” of feature {feature} is more than all its people. Correct it.",
                field=field,
                feature=layer.table.index[np.argmax(must > people)],
            )
        )
    return must / np.where(people > 0, people, 1)


def _or_setting(layer: Layer, field: str, most: float) -> Floats:
    values = layer.amounts(field, most=most)
    blank = np.isnan(values)
    message = tr(
        "Features whose “{field}” is blank, where the setting applies: {count}.",
        field=field,
        count=blank.sum(),
    )
    layer.note("value_missing", message, blank)
    return values
