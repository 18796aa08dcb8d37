"""Reads evacuation sites and candidates for towers."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import tr
from ..model import Floats
from ..scenario import CandidatesInput, Input, SitesInput
from ..scenario.field_names import KNOWN_FIELDS, fold
from ..text.wording import amount
from .formats.layer import Layer
from .formats.shapes import LINE, valid_polygons
from .formats.vector import open_layer
from .needs import ReadingNeeds
from .notes import Notes, examples


def site_table(geometry: Any, crs: CRS, **columns: Any) -> GeoDataFrame:
    """Return sites; a column that is not given has its default.

    `parking` is in cars. `open_ground` marks sites stated not to be buildings, and a NaN
    `capacity` is that of a candidate which states none.
    """
    defaults = {"site_id": "", "name": "", "kind": "site", "capacity": np.inf, "cars": False}
    values = {**defaults, "parking": np.inf, "cost": 0.0, "open_ground": False, **columns}
    table = {name: np.broadcast_to(value, len(geometry)).copy() for name, value in values.items()}
    return GeoDataFrame(table, geometry=np.asarray(geometry, dtype=object), crs=crs)


def read_sites(spec: SitesInput, crs: CRS, needs: ReadingNeeds, notes: Notes) -> GeoDataFrame:
    """Return points and polygons with the columns of `site_table`."""
    layer = _places(spec, "sites", crs, notes)
    cars = layer.flags(spec.cars)
    building = ~cars if spec.building is None else layer.flags(spec.building)
    return site_table(
        layer.geometry,
        crs,
        site_id=[f"site-{number}" for number in layer.table.index],
        name=_names(layer, layer.field(spec.name, "sites.name"), tr("Site")),
        kind=np.where(building, "building", "site"),
        capacity=_capacities(layer, spec, needs),
        cars=cars,
        parking=_parking(layer, spec),
        open_ground=~building & (spec.building is not None),
    )


def read_candidates(spec: CandidatesInput, crs: CRS, notes: Notes) -> GeoDataFrame:
    """Return the places where a tower could stand. Without a cost field each costs 1."""
    layer = _places(spec, "candidates", crs, notes)
    capacity = _values(layer, spec.capacity, "candidates.capacity")
    cost = _values(layer, spec.cost, "candidates.cost")
    if cost is not None and np.isnan(cost).any():
        raise layer.error(
            tr(
                "Candidate {feature} has no cost. Give it one.",
                feature=layer.table.index[np.argmax(np.isnan(cost))],
            )
        )
    return site_table(
        layer.geometry,
        crs,
        site_id=[f"candidate-{number}" for number in layer.table.index],
        name=_names(layer, layer.field(spec.name, "candidates.name"), tr("Candidate")),
        kind="candidate",
        capacity=np.nan if capacity is None else capacity,
        cost=1.0 if cost is None else cost,
    )


def _places(spec: Input, role: str, crs: CRS, notes: Notes) -> Layer:
    layer = valid_polygons(open_layer(spec, role, crs, notes))
    if (shapely.get_dimensions(layer.geometry) == LINE).any():
        raise layer.error(tr("It holds lines. Choose a layer of points or polygons."))
    lost = ~layer.located()
    message = tr(
        "Features with no location left out ({features}): {count}.",
        features=examples(layer.table.index[lost]),
        count=lost.sum(),
    )
    layer.note("site_without_location", message, lost)
    return layer.take(~lost)


def _names(layer: Layer, field: str | None, word: str) -> list[str]:
    """Return the sites' names. The unnamed are numbered from 1, as on the map, not by their ids."""
    return [name or f"{word} {n}" for n, name in enumerate(layer.texts(field), 1)]


def _values(layer: Layer, chosen: str | float | None, key: str = "") -> Floats | None:
    if isinstance(chosen, (int, float)):
        return np.full(len(layer), float(chosen))
    field = layer.field(chosen, key)
    if field is not None and chosen is None:
        layer.notes.add("field_guessed", tr("Its field “{field}” was used.", field=field))
    return None if field is None else layer.amounts(field)


def _capacities(layer: Layer, spec: SitesInput, needs: ReadingNeeds) -> Floats:
    alike = [
        field
        for field in layer.fields
        if any(word in fold(field) for word in KNOWN_FIELDS["sites.capacity"])
    ]
    # Lists often give several capacities, for a night's stay and for the first hours.
    recognise = len(alike) < 2 and not spec.floor_area
    capacity = _values(layer, spec.capacity, "sites.capacity" if recognise else "")
    area = _values(layer, spec.floor_area, "sites.floor_area" if capacity is None else "")
    if area is not None:
        by_area = np.floor(area * needs.people_per_m2 + 1e-9)
        capacity = (
            by_area
            if capacity is None
            else np.where((capacity > 0) | np.isnan(by_area), capacity, by_area)
        )
    fallback = np.inf if spec.blank_capacity is None else spec.blank_capacity
    if capacity is None:
        if alike and spec.capacity is None:
            message = tr(
                "No capacity field is chosen, although it has {fields}.", fields=examples(alike)
            )
            layer.notes.add("capacity_not_chosen", message)
        if spec.blank_capacity is None:
            layer.notes.add("no_capacity", tr("With no capacity given, its sites have no limit."))
        return np.full(len(layer), fallback)
    blank, zero = np.isnan(capacity), capacity == 0
    message = tr(
        "Sites with a blank capacity, taken as {capacity}: {count}.",
        capacity=tr("unlimited") if spec.blank_capacity is None else amount(fallback),
        count=blank.sum(),
    )
    layer.note("capacity_blank", message, blank)
    message = tr("Sites with a capacity of 0, which take nobody: {count}.", count=zero.sum())
    layer.note("capacity_zero", message, zero)
    return np.where(blank, fallback, capacity)


def _parking(layer: Layer, spec: SitesInput) -> Floats:
    parking = _values(layer, spec.parking)
    if parking is None:
        return np.full(len(layer), np.inf)
    blank = np.isnan(parking)
    message = tr("Sites with blank parking, taken as unlimited: {count}.", count=blank.sum())
    layer.note("parking_blank", message, blank)
    return np.where(blank, np.inf, parking)
