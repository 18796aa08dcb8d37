"""Reads evacuation sites and candidates for towers."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ....language import tr
from ...model import Floats
from ...scenario import CandidatesInput, Input, SitesInput
from ...scenario.field_names import fold
from ..formats.layer import Layer
from ..formats.shapes import LINE, valid_polygons
from ..formats.vector import open_layer
from ..needs import ReadingNeeds
from ..notes import Notes, examples
from ..products.recognition import recognise
from ..products.unused import mention_unused
from . import capacities, designation, repeats, stairs

_DECISIVE = (
    rf"{capacities.CAPACITY_WORDS}|面積|floor_?area|p20_006|駐車|parking|^cars?$|車両|自動車"
    r"|津波|tsunami|災害|hazard|disaster|廃止|閉鎖|休止|使用可|利用可|closed"
)


def site_table(geometry: Any, crs: CRS, **columns: Any) -> GeoDataFrame:
    """Return sites; a column that is not given has its default.

    `parking` is in cars. `open_ground` marks sites stated not to be buildings, and a NaN
    `capacity` is that of a candidate which states none. `height_m` is to be climbed, or NaN;
    `ground_m` and `water_m` are the heights of the ground and of the water nearby, once known.
    `numbered_name` is an exit's other name, such as "Exit 12", which a scenario may use.
    """
    defaults = {"site_id": "", "name": "", "kind": "site", "capacity": np.inf, "cars": False}
    defaults |= dict.fromkeys(("height_m", "ground_m", "water_m"), np.nan)
    defaults |= {"stair_width_m": np.inf, "numbered_name": ""}
    values = {**defaults, "parking": np.inf, "cost": 0.0, "open_ground": False, **columns}
    table = {name: np.broadcast_to(value, len(geometry)).copy() for name, value in values.items()}
    return GeoDataFrame(table, geometry=np.asarray(geometry, dtype=object), crs=crs)


def read_sites(spec: SitesInput, crs: CRS, needs: ReadingNeeds, notes: Notes) -> GeoDataFrame:
    """Return the sites for a tsunami, each once, with the columns of `site_table`."""
    layer = recognise(_places(spec, "sites", crs, notes), "sites")
    tsunami_field = designation.designation_field(layer, spec)
    layer = designation.keep_designated(layer, tsunami_field, spec)
    name_field = layer.field(spec.name, "sites.name")
    capacity_field = capacities.capacity_field(layer, spec)
    area_field = layer.field(spec.floor_area, "sites.floor_area")
    _mention_unused(layer, spec, tsunami_field, [name_field, capacity_field, area_field])

    capacity = _values(layer, spec.capacity, capacity_field)
    if (area_m2 := _values(layer, spec.floor_area, area_field)) is not None:
        capacity = capacities.with_floor_area(capacity, area_m2, needs.people_per_m2)
    parking = _values(layer, spec.parking, _field(layer, spec.parking, "sites.parking"))
    cars = layer.flags(spec.cars)
    building = ~cars if spec.building is None else layer.flags(spec.building)
    height_m, stair_width_m = stairs.read_stairs(layer, spec)

    limits = [values for values in (capacity, parking) if values is not None]
    first = repeats.first_rows(layer, name_field, limits)
    layer = layer.take(np.unique(first))
    capacity, parking = (
        None if values is None else repeats.combined(values, first, "min")
        for values in (capacity, parking)
    )
    cars = repeats.combined(cars, first, "min")
    building = repeats.combined(building, first, "min" if spec.building is not None else "max")
    height_m = repeats.combined(height_m, first, "max")
    stair_width_m = repeats.combined(stair_width_m, first, "min")
    if capacity is not None and capacity_field is not None:
        repeats.warn_of_lookalikes(layer, name_field, capacity)
    return site_table(
        layer.geometry,
        crs,
        site_id=[f"site-{number}" for number in layer.table.index],
        name=_names(layer, name_field, tr("Site")),
        kind=np.where(building, "building", "site"),
        capacity=capacities.without_blanks(layer, capacity, spec),
        cars=stairs.without_cars_at_stairs(layer, cars, stair_width_m),
        height_m=height_m,
        stair_width_m=stair_width_m,
        parking=_parking(layer, parking),
        open_ground=~building & (spec.building is not None),
    )


def read_candidates(spec: CandidatesInput, crs: CRS, notes: Notes) -> GeoDataFrame:
    """Return the places where a tower could stand. Without a cost field each costs 1.

    Rows at one place are kept apart: they may be towers of different sizes.
    """
    layer = _places(spec, "candidates", crs, notes)
    capacity_field = _field(layer, spec.capacity, "candidates.capacity")
    cost_field = _field(layer, spec.cost, "candidates.cost")
    capacity = _values(layer, spec.capacity, capacity_field)
    cost = _values(layer, spec.cost, cost_field)
    decisive = f"{capacities.CAPACITY_WORDS}|cost|費"
    mention_unused(layer, decisive=decisive, used=[capacity_field, cost_field])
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


def _field(layer: Layer, chosen: str | float | None, key: str) -> str | None:
    return None if isinstance(chosen, (int, float)) else layer.field(chosen, key)


def _values(layer: Layer, chosen: str | float | None, field: str | None) -> Floats | None:
    """Return the one number that was `chosen` for all, or else the numbers in `field`."""
    if isinstance(chosen, (int, float)):
        return np.full(len(layer), float(chosen))
    if field is not None and chosen is None:
        layer.notes.add("field_guessed", tr("Its field “{field}” was used.", field=field))
    return None if field is None else layer.amounts(field)


def _parking(layer: Layer, parking: Floats | None) -> Floats:
    if parking is None:
        return np.full(len(layer), np.inf)
    blank = np.isnan(parking)
    message = tr("Sites with blank parking, taken as unlimited: {count}.", count=blank.sum())
    layer.note("parking_blank", message, blank)
    return np.where(blank, np.inf, parking)


def _mention_unused(
    layer: Layer, spec: SitesInput, tsunami_field: str | None, used: list[str | None]
) -> None:
    chosen = (
        spec.cars,
        spec.parking,
        spec.building,
        spec.filter and spec.filter.field,
        spec.height,
        spec.stair_width,
    )
    used = [*used, *(layer.field(field) for field in chosen if isinstance(field, str))]
    if tsunami_field is not None:
        used += [tsunami_field, *designation.other_hazard_fields(layer)]
        telling = []
    else:
        # Whatever their headings, these suggest that some sites are for other hazards.
        named = designation.fields_naming_hazards(layer)
        telling = [field for field in named if designation.undesignated(layer, field).any()]
        telling += designation.other_hazard_fields(layer)
    decisive = "|".join([_DECISIVE, *(f"^{re.escape(fold(field))}$" for field in telling)])
    mention_unused(layer, decisive=decisive, used=used)
