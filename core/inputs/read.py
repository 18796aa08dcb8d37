"""Reads all the layers of a scenario."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..caveat import Caveat, Remedy
from ..scenario import Input, Scenario
from ..scenario.cases import shown_case
from ..text.digest import input_digest
from .arrival import PolygonWave, RasterWave
from .cache import cached, needs_of, stage_key
from .elevation import read_elevation
from .formats.files import layer_name, require, unreadable
from .formats.osm import CREDIT, is_osm
from .formats.raster import Grid, far_away
from .formats.vector import open_layer
from .ground import read_soft_ground, read_water
from .hazard import read_hazard
from .needs import ReadingNeeds
from .notes import Notes, Surroundings
from .population import read_buildings
from .population.cases import read_cases
from .products.overture import PRODUCT as OVERTURE
from .products.recognition import which_product
from .roads.read import marked_exits, read_roads
from .sites import read_candidates, read_sites, site_table
from .terrain import TiledElevation
from .town import Note, Town
from .wave import read_wave


def read_town(scenario: Scenario, *, cache_dir: str | Path | None = None) -> Town:
    """Return the scenario's layers as clean tables, with a note for every repair and guess.

    If the scenario has cases, the town's `population` is that of the one to be shown.

    Args:
        scenario: Names the files and their fields, and holds the settings that fill their gaps.
        cache_dir: A folder in which to keep the tables for later runs. They are used again only
            while the files, the settings that reading uses and this program are all unchanged.

    Raises:
        InputError: A file is missing, cannot be read, or does not fit the others.
    """
    town, shown = _read_once(needs_of(ReadingNeeds, scenario), cache_dir), shown_case(scenario)
    return town if shown is None else town.in_case(scenario.cases.index(shown))


def _read_once(needs: ReadingNeeds, cache_dir: str | Path | None) -> Town:
    specs = [spec for spec in vars(needs).values() if isinstance(spec, Input)]
    for spec in specs:
        require(spec)
    if cache_dir is None:
        return _read(needs)
    key = stage_key(needs, *map(_content_digest, specs))
    kinds = (Town, Note, Caveat, Remedy, Grid, RasterWave, PolygonWave, TiledElevation)
    return cached(cache_dir, key, kinds, lambda: replace(_read(needs), fingerprint=key))


def _content_digest(spec: Input) -> str:
    try:
        return input_digest(spec.path)
    except OSError as error:
        raise unreadable(layer_name(spec), error) from error


def _read(needs: ReadingNeeds) -> Town:
    notes = Notes()
    road_layer = open_layer(needs.roads, "roads", None, notes)
    roads = read_roads(road_layer, needs.roads, needs)
    crs = road_layer.crs
    area = roads.total_bounds + needs.surroundings_m * np.array([-1, -1, 1, 1])
    notes = replace(notes, surroundings=Surroundings(roads.geometry.to_numpy(), area))

    populations = read_cases(needs, crs, area, notes)
    sites = candidates = site_table([], crs)
    buildings = wave = None
    if needs.sites is not None:
        sites = read_sites(needs.sites, crs, needs, notes)
        _require_near(sites, needs.sites, area)
    if needs.candidates is not None:
        candidates = read_candidates(needs.candidates, crs, notes)
        _require_near(candidates, needs.candidates, area)
    if needs.buildings is not None:
        buildings = read_buildings(needs.buildings, crs, notes)
        _require_near(buildings, needs.buildings, area)
    # The hazard decides about everyone, also about those who live beyond the roads.
    everyone = np.concatenate([table.geometry.to_numpy() for table in populations])
    inhabited = shapely.total_bounds([shapely.box(*area), *everyone])
    hazard = read_hazard(needs.hazard, crs, inhabited, notes)
    if needs.hazard is not None and not hazard.area.intersects(shapely.box(*area)):
        raise far_away(layer_name(needs.hazard))
    if needs.wave is not None:
        wave = read_wave(needs.wave, crs, area, needs.flood_depth_m, notes)
        if isinstance(wave, PolygonWave):
            _require_near(GeoDataFrame(geometry=wave.polygons), needs.wave, area)
        elif isinstance(wave, RasterWave):
            beyond = roads.geometry[wave.leaves(roads.geometry.to_numpy())]
            message = tr(
                "Roads that go beyond this raster, where they are taken as never flooded: {count}.",
                count=len(beyond),
            )
            notes.about(layer_name(needs.wave)).add("beyond_wave", message, len(beyond), beyond)
    from_osm = (
        is_osm(needs.roads.path)
        or bool(road_layer.find("osmid", "osm_id", "@id"))
        or which_product(road_layer, "roads") is OVERTURE
    )
    town = Town(
        crs=crs,
        roads=roads,
        population=populations[0],
        sites=sites,
        candidates=candidates,
        buildings=buildings,
        hazard=hazard.area,
        depths=hazard.depths,
        unknown=hazard.unknown,
        wave=wave,
        notes=(),
        credits=(CREDIT,) if from_osm else (),
        marked_exits=marked_exits(road_layer),
        case_populations=tuple(populations) if needs.cases else (),
    )
    return _with_terrain(town, needs, area, notes)


def _with_terrain(town: Town, needs: ReadingNeeds, area: Any, notes: Notes) -> Town:
    elevation = soft_ground = water = None
    if needs.elevation is not None:
        # Tiles are slow to read, and nobody walks farther from a road than this.
        walked = town.roads.total_bounds + needs.max_walk_to_road_m * np.array([-1, -1, 1, 1])
        elevation = read_elevation(needs.elevation, town.crs, walked + [-1, -1, 1, 1], notes)
    if needs.soft_ground is not None:
        soft_ground = read_soft_ground(needs.soft_ground, town.crs, notes)
        _require_near(soft_ground, needs.soft_ground, area)
    if needs.water is not None:
        water = read_water(needs.water, town.crs, notes)
        _require_near(water, needs.water, area)
    return replace(
        town,
        elevation=elevation,
        soft_ground=soft_ground,
        water=water,
        notes=tuple(notes.found),
        found_fields=tuple(sorted(notes.found_fields.items())),
    )


def _require_near(features: GeoDataFrame, spec: Input, area: Any) -> None:
    if not shapely.intersects(features.geometry.to_numpy(), shapely.box(*area)).any():
        raise far_away(layer_name(spec))
