"""Reads all the layers of a scenario."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..scenario import Input, Scenario
from .arrival import PolygonWave, RasterWave
from .cache import cached, digest, file_digest
from .formats.files import layer_name, require
from .formats.osm import CREDIT, is_osm
from .formats.raster import Grid, far_away
from .formats.vector import open_layer
from .hazard import read_hazard
from .notes import Notes
from .population import read_buildings, read_population
from .roads.read import marked_exits, read_roads
from .sites import read_candidates, read_sites, site_table
from .town import Note, Town
from .wave import read_wave

SURROUNDINGS_M = 3000
"""How far beyond the roads the other layers are looked for."""
_INPUTS = ("roads", "population", "sites", "hazard", "wave", "buildings", "candidates")


def read_town(scenario: Scenario, *, cache_dir: str | Path | None = None) -> Town:
    """Return the scenario's layers as clean tables, with a note for every repair and guess."""
    inputs = [spec for name in _INPUTS if (spec := getattr(scenario, name)) is not None]
    for spec in inputs:
        require(spec)
    if cache_dir is None:
        return _read(scenario)
    settings = scenario.settings
    key = digest(
        [(spec, file_digest(spec)) for spec in inputs],
        (settings.class_widths_m, settings.default_width_m, settings.lane_width_m),
        (settings.people_per_m2, settings.flood_depth_m, settings.rule == "own-split"),
    )
    kinds = (Town, Note, Grid, RasterWave, PolygonWave)
    return cached(cache_dir, key, kinds, lambda: replace(_read(scenario), fingerprint=key))


def _read(scenario: Scenario) -> Town:
    notes, settings = Notes(), scenario.settings
    road_layer = open_layer(scenario.roads, "roads", None, notes)
    roads = read_roads(road_layer, scenario.roads, settings)
    crs = road_layer.crs
    margin = max(SURROUNDINGS_M, settings.max_walk_to_road_m) * np.array([-1, -1, 1, 1])
    area = roads.total_bounds + margin

    population = read_population(scenario.population, crs, area, notes)
    _require_near(population, scenario.population, area)
    sites = candidates = site_table([], crs)
    buildings = wave = None
    if scenario.sites is not None:
        sites = read_sites(scenario.sites, crs, settings, notes)
        _require_near(sites, scenario.sites, area)
    if scenario.candidates is not None:
        candidates = read_candidates(scenario.candidates, crs, notes)
        _require_near(candidates, scenario.candidates, area)
    if scenario.buildings is not None:
        buildings = read_buildings(scenario.buildings, crs, notes)
        _require_near(buildings, scenario.buildings, area)
    # The hazard decides about everyone, also about those who live beyond the roads.
    inhabited = shapely.total_bounds([shapely.box(*area), *population.geometry.to_numpy()])
    hazard = read_hazard(scenario.hazard, crs, inhabited, notes)
    if scenario.hazard is not None and not hazard.area.intersects(shapely.box(*area)):
        raise far_away(layer_name(scenario.hazard))
    if scenario.wave is not None:
        wave = read_wave(scenario.wave, crs, area, settings.flood_depth_m, notes)
        if isinstance(wave, PolygonWave):
            _require_near(GeoDataFrame(geometry=wave.polygons), scenario.wave, area)
        elif isinstance(wave, RasterWave):
            beyond = roads.geometry[wave.leaves(roads.geometry.to_numpy())]
            message = tr(
                "Roads that go beyond this raster, where they are taken as never flooded: {count}.",
                count=len(beyond),
            )
            notes.about(layer_name(scenario.wave)).add("beyond_wave", message, len(beyond), beyond)
    from_osm = is_osm(scenario.roads.path) or road_layer.find("osmid", "osm_id")
    return Town(
        crs=crs,
        roads=roads,
        population=population,
        sites=sites,
        candidates=candidates,
        buildings=buildings,
        hazard=hazard.area,
        depths=hazard.depths,
        unknown=hazard.unknown,
        wave=wave,
        notes=tuple(notes.found),
        credits=(CREDIT,) if from_osm else (),
        marked_exits=marked_exits(road_layer),
    )


def _require_near(features: GeoDataFrame, spec: Input, area: Any) -> None:
    if not shapely.intersects(features.geometry.to_numpy(), shapely.box(*area)).any():
        raise far_away(layer_name(spec))
