"""Reads where people are."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ....language import tr
from ...model import Bools, Floats
from ...scenario import Input, PopulationInput
from ...text import wording
from ..formats.crs import reproject
from ..formats.files import layer_name
from ..formats.layer import Layer, Texts
from ..formats.raster import is_raster, read_grid
from ..formats.shapes import LINE, POINT, POLYGON, centres, simple_parts, valid_polygons
from ..formats.vector import open_layer
from ..limits import MAX_FEATURES, check_size
from ..notes import NEGLIGIBLE, Notes, examples
from ..products.recognition import recognise
from ..products.unused import mention_unused
from . import census, repeats
from .older import offer_older_people

MOST_PEOPLE = 50_000_000
"""A larger total means that the field holds something else, such as a code or an area."""
SMALL_CELL_M2 = 900
"""A raster's cell up to 30 m square is taken as a point, at its centre."""
_DECISIVE = (
    r"人口|人数|jinko|^pop|people|persons|residents|^pt[n0]_?\d|^t\d{6}001$|要支援|must_drive"
)


def read_population(
    spec: PopulationInput, crs: CRS, area: Any, notes: Notes, *, also_read: Iterable[str] = ()
) -> GeoDataFrame:
    """Return points and polygons, empty ones too; the geometry is missing where the file's is.

    The columns are `people`, `district` (a name, or empty), `car_share`, `must_drive_share` and
    `slow_share` (NaN where the settings decide), and `is_unnamed` (the district is only a number).
    The fields `also_read` are used elsewhere, and so are not mentioned as unused.
    """
    if is_raster(spec.path):
        layer = _cells(spec, crs, area, notes.about(layer_name(spec)))
        people = layer.table["people"].to_numpy(float)
        district, is_unnamed = layer.texts(None), np.ones(len(people), bool)
    else:
        layer = recognise(valid_polygons(open_layer(spec, "population", crs, notes)), "population")
        if (shapely.get_dimensions(layer.geometry) == LINE).any():
            raise layer.error(tr("It holds lines. Choose a layer of points or polygons."))
        people = _counts(layer, spec, also_read)
        district, is_unnamed = _districts(layer, spec)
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
        "is_unnamed": is_unnamed,
        "car_share": _car_shares(layer, spec),
        "must_drive_share": _must_drive_shares(layer, spec, people),
        "slow_share": _slow_shares(layer, spec, people),
    }
    geometry = layer.geometry.copy()
    geometry[~layer.located()] = None
    return GeoDataFrame(columns, geometry=geometry, crs=crs)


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


def _counts(layer: Layer, spec: PopulationInput, also_read: Iterable[str]) -> Floats:
    if isinstance(spec.count, (int, float)):
        return np.full(len(layer), float(spec.count))
    field = layer.field(spec.count, "population.count")
    if field is None and spec.count is None:
        field = layer.found_for("population.count", census.total_field(layer))
    chosen = (spec.district, spec.car_share, spec.must_drive, spec.slow, *also_read)
    used = [field, *(layer.field(other) for other in chosen if isinstance(other, str))]
    if field is None:
        has_areas = (shapely.get_dimensions(layer.geometry) == POLYGON).any()
        if has_areas or (spec.count is None and census.table_fields(layer)):
            raise layer.error(
                tr(
                    "Choose the field that counts the people (“count”) from: {fields}.",
                    fields=examples(layer.fields, 40) or "-",
                )
            )
        layer.notes.add("one_per_point", tr("With no count field, each point is one person."))
        mention_unused(layer, decisive=_DECISIVE, used=used)
        return np.asarray(np.maximum(shapely.get_num_geometries(layer.geometry), 1), dtype=float)
    if spec.count is None:
        layer.notes.add("field_guessed", tr("People were counted from “{field}”.", field=field))
    mention_unused(layer, decisive=_DECISIVE, used=used)
    stated = layer.amounts(field)
    blank = np.isnan(stated) & ~census.note_counted_elsewhere(layer, field, stated)
    message = tr(
        "Features whose “{field}” is blank or suppressed, counted as nobody: {count}.",
        field=field,
        count=blank.sum(),
    )
    layer.note("count_missing", message, blank)
    people = np.nan_to_num(repeats.counted_once(layer, field, stated))
    repeats.warn_of_lookalikes(layer, field, np.where(people == stated, people, 0))
    census.note_people_on_water(layer, people)
    return people


def _districts(layer: Layer, spec: PopulationInput) -> tuple[Texts, Bools]:
    """Return each row's district, and whether the layer gives it no name."""
    field = layer.field(spec.district)
    if field is not None:
        names = layer.texts(field)
        return np.where(names == "", tr("No district"), names), np.zeros(len(names), bool)
    names = layer.texts(layer.field(None, "population.name"))
    shared = pd.Series(names).duplicated(keep=False).to_numpy()
    is_unnamed = names == ""
    for row in np.flatnonzero(shared | is_unnamed):
        number = layer.table.index[row]
        names[row] = f"{names[row]} ({number})" if names[row] else tr("District {n}", n=number)
    return np.where(shapely.get_dimensions(layer.geometry) == POLYGON, names, ""), is_unnamed


def _car_shares(layer: Layer, spec: PopulationInput) -> Floats:
    if isinstance(spec.car_share, (int, float)):
        return np.full(len(layer), float(spec.car_share))
    field = layer.field(spec.car_share)
    if field is None:
        return np.full(len(layer), np.nan)
    return _or_setting(layer, field, layer.amounts(field, most=1))


def _must_drive_shares(layer: Layer, spec: PopulationInput, people: Floats) -> Floats:
    field = layer.field(spec.must_drive)
    if field is None:
        return np.full(len(layer), np.nan)
    return _shares_of_counts(layer, field, people)


def _slow_shares(layer: Layer, spec: PopulationInput, people: Floats) -> Floats:
    if isinstance(spec.slow, (int, float)):
        return np.full(len(layer), float(spec.slow))
    field = layer.field(spec.slow)
    if field is None:
        if spec.slow is None:
            offer_older_people(layer)
        return np.full(len(layer), np.nan)
    values = layer.amounts(field)
    stated = values[~np.isnan(values)]
    if (stated > 1).any():
        return _shares_of_counts(layer, field, people)
    if ((stated > 0) & (stated < 1)).any():
        message = tr("“{field}” was read as the share of slow walkers, from 0 to 1.", field=field)
        layer.notes.add("slow_read_as", message)
        return _or_setting(layer, field, values)
    if ((values == 1) & (people > 1)).any():
        message = tr("“{field}” was read as the number of slow walkers, not a share.", field=field)
        layer.notes.add("slow_read_as", message)
    return _shares_of_counts(layer, field, people)


def _shares_of_counts(layer: Layer, field: str, people: Floats) -> Floats:
    """Return the share of each feature's `people` that `field` counts."""
    part = repeats.counted_once(layer, field, layer.amounts(field))
    part = _or_setting(layer, field, census.shared_with_secret_areas(layer, part, people))
    if (part > people + NEGLIGIBLE).any():
        raise layer.error(
            tr(
                "Field “{field}” of feature {feature} is more than all its people. Correct it.",
                field=field,
                feature=layer.table.index[np.argmax(part > people + NEGLIGIBLE)],
            )
        )
    return np.minimum(part / np.where(people > 0, people, 1), 1)


def _or_setting(layer: Layer, field: str, values: Floats) -> Floats:
    """Return `values`, having said where they are blank."""
    blank = np.isnan(values)
    message = tr(
        "Features whose “{field}” is blank, where the setting applies: {count}.",
        field=field,
        count=blank.sum(),
    )
    layer.note("value_missing", message, blank)
    return values
