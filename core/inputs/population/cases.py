"""Adds up the layers of people, once for each of a scenario's cases."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ....language import tr
from ...errors import InputError
from ...model import Floats
from ...scenario import PopulationInput
from ...scenario.cases import HOMES, VISITORS, PopulationCase, people_layers
from ..formats.files import layer_name
from ..formats.raster import far_away, is_raster
from ..formats.shapes import centres
from ..needs import ReadingNeeds
from ..notes import Notes
from .read import read_population

SPREAD_M, MOST_SPREAD_POINTS = 20.0, 20_000
"""People in the open stand on a grid this fine, or coarser to stay within about so many points."""


def read_cases(needs: ReadingNeeds, crs: CRS, area: Any, notes: Notes) -> list[GeoDataFrame]:
    """Return the inhabited features of each case; with no cases, of all the layers added up.

    The columns are those of `read_population`, and `layer`: the scenario's key for its layer.
    """
    layers, tables = _Layers(needs, crs, area, notes), []
    for case in needs.cases or [PopulationCase("")]:
        parts = [
            layers.taken(layer, case.part(layer)).assign(layer=layer)
            for layer in people_layers(needs)
            if case.part(layer) != 0
        ]
        table = pd.concat(parts, ignore_index=True)
        tables.append(table[table["people"] > 0].reset_index(drop=True))
    return tables


class _Layers:
    """Reads each layer once for each field that counts its people."""

    def __init__(self, needs: ReadingNeeds, crs: CRS, area: Any, notes: Notes) -> None:
        self._needs, self._crs, self._area, self._notes = needs, crs, area, notes
        self._read: dict[tuple[str, str | None], GeoDataFrame] = {}

    def taken(self, layer: str, part: str | float) -> GeoDataFrame:
        """Return the features of a layer with a case's `part` of it."""
        homes = self._features(HOMES, None)
        table = self._features(layer, part if isinstance(part, str) else None)
        people = table["people"].to_numpy() * (1 if isinstance(part, str) else part)
        if layer == HOMES:
            return self._at_home(people)
        table = table.assign(people=people)
        if layer == VISITORS:
            table = _spread_evenly(table[people > 0])
        return _with_districts(table, homes)

    def _at_home(self, people: Floats) -> GeoDataFrame:
        """Those whom a field marks as slow or unable to walk are the last to be away from home."""
        homes, spec = self._features(HOMES, None), self._needs.population
        # Where as many are at home as live there, or more, the shares stay as they are.
        times = np.maximum(homes["people"].to_numpy() / np.where(people > 0, people, np.inf), 1)
        times = np.where(homes["people"] > 0, times, np.nan)
        shares = {
            column: np.minimum(homes[column].to_numpy() * times, 1)
            for column, field in (("slow_share", spec.slow), ("must_drive_share", spec.must_drive))
            if isinstance(field, str)
        }
        return homes.assign(people=people, **shares)

    def _features(self, layer: str, field: str | None) -> GeoDataFrame:
        if (layer, field) not in self._read:
            # A further layer has no field of districts.
            spec = PopulationInput(**vars(getattr(self._needs, layer)))
            if field is not None:
                spec = _counted_by(spec, field, alone=layer == HOMES)
            self._read[layer, field] = self._open(layer, spec)
        return self._read[layer, field]

    def _open(self, layer: str, spec: PopulationInput) -> GeoDataFrame:
        own = replace(self._notes, found=[], found_fields={})
        given = getattr(self._needs, layer)
        parts = [given.count, given.slow, given.must_drive]
        parts += [case.part(layer) for case in self._needs.cases]
        parts.append(self._notes.found_fields.get(f"{layer}.count"))
        fields = [part for part in parts if isinstance(part, str)]
        table = read_population(spec, self._crs, self._area, own, also_read=fields)
        if layer != HOMES and spec.count is None and "one_per_point" in {n.code for n in own.found}:
            # A resident may well be one point, but a school is not one person.
            message = tr(
                "{layer}: Choose the field that counts its people (“count”), or one value for all.",
                layer=layer_name(spec),
            )
            raise InputError(message)
        inhabited = table.geometry.to_numpy()[table["people"].to_numpy() > 0]
        if not shapely.intersects(inhabited, shapely.box(*self._area)).any():
            raise far_away(layer_name(spec))
        said = {note.message for note in self._notes.found}
        for note in own.found:
            # The census's older people are offered for the homes, where they live.
            if note.message not in said and (layer == HOMES or note.code != "older_people_known"):
                self._notes.found.append(note)
        for key, found in own.found_fields.items():
            if layer == HOMES or key == "population.count":
                self._notes.found_fields[key.replace(HOMES, layer)] = found
        return table


def _counted_by(spec: PopulationInput, field: str, *, alone: bool) -> PopulationInput:
    """Return `spec` with another count. If `alone`, the other fields are not held against it."""
    if is_raster(spec.path):
        raise InputError(
            tr(
                "{layer}: A raster has no field “{field}”. In the case, give it a number.",
                layer=layer_name(spec),
                field=field,
            )
        )
    spec = replace(spec, count=field)
    return replace(spec, slow="", must_drive="") if alone else spec


def _spread_evenly(table: GeoDataFrame) -> GeoDataFrame:
    """Turn polygons into points all over them: people on a beach are not along its road."""
    shapes = table.geometry.to_numpy()
    spacing = max(SPREAD_M, np.sqrt(np.nansum(shapely.area(shapes)) / MOST_SPREAD_POINTS))
    places = [
        _points_in(shape, spacing) if shapely.area(shape) > 0 else [shape] for shape in shapes
    ]
    counts = np.array([len(each) for each in places], dtype=np.int64)
    rows = np.repeat(np.arange(len(table)), counts)
    spread = table.iloc[rows].assign(people=(table["people"].to_numpy() / counts)[rows])
    return spread.set_geometry([point for each in places for point in each], crs=table.crs)


def _points_in(area: Any, spacing: float) -> list[Any]:
    points: list[Any] = []
    for part in shapely.get_parts(area):  # Beaches far apart may be one feature.
        west, south, east, north = part.bounds
        xs, ys = (
            low + (np.arange(count) + 0.5) * (high - low) / count
            for low, high in ((west, east), (south, north))
            for count in [int(np.ceil((high - low) / spacing)) or 1]
        )
        x, y = (each.ravel() for each in np.meshgrid(xs, ys))
        inside = shapely.contains_xy(part, x, y)
        points += list(shapely.points(x[inside], y[inside])) or [part.point_on_surface()]
    return points


def _with_districts(table: GeoDataFrame, homes: GeoDataFrame) -> GeoDataFrame:
    """Give each feature the district of the homes' feature that it is in, or nearest to."""
    names, is_unnamed = np.full(len(table), "", dtype=object), np.ones(len(table), dtype=bool)
    shapes = table.geometry.to_numpy()
    located = np.flatnonzero(~shapely.is_missing(shapes))
    feature, home = shapely.STRtree(homes.geometry.to_numpy()).query_nearest(
        centres(shapes[located]), all_matches=False
    )
    names[located[feature]] = homes["district"].to_numpy(object)[home]
    is_unnamed[located[feature]] = homes["is_unnamed"].to_numpy(bool)[home]
    return table.assign(district=names, is_unnamed=is_unnamed)
