"""Applies a scenario's settings to the layout of a town."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...language import tr
from ..inputs.notes import Notes
from ..inputs.town import Town
from ..model import CAR, SLOW, WALK, Network, Roads, Sites
from ..scenario import Scenario, Settings
from . import tables
from .candidates import with_proposed_candidates
from .demand.sources import group_people
from .demand.starts import find_slow_starts, find_starts
from .layout import Layout, layout_for
from .mapped import MappedNetwork
from .slow_walkers import slowest_pace, with_slow_mode
from .split import given_split
from .terrain.stairs import climb_seconds, with_stairs
from .time.closing import with_time_limits
from .time.step import choose_step_s, expected_time_s
from .time.timing import time_network
from .time.travel import Arcs, road_seconds
from .what_if import closed_sites, road_changes

DISTRICT_RULES = ("districts", "district-sites", "signposts")
"""The rules that give each district an instruction."""


def build_network(
    town: Town, scenario: Scenario, *, cache_dir: str | Path | None = None
) -> MappedNetwork:
    """Return the dynamic network of `town`.

    The geometry is worked out once per town, so calling again with other speeds, another delay
    or a what-if is cheap.

    Args:
        town: The scenario's layers, as read by `inputs`. It is not changed.
        scenario: The settings, exits, what-if and questions to apply.
        cache_dir: A folder that keeps the geometry between runs, or None to keep it in memory only.
    """
    settings, towers, notes = scenario.settings, scenario.questions.towers, Notes()
    layout = with_stairs(layout_for(town, scenario, cache_dir), settings)
    graph = layout.graph
    road_s = road_seconds(graph, settings) * layout.effort.road
    if towers is not None and scenario.candidates is None:
        layout = with_proposed_candidates(layout, road_s[:, WALK], towers)
    sites = layout.sites
    # Between the road and a site, those who came by car walk too.
    climb_s = climb_seconds(sites, scenario)
    site_s = layout.site_distance / settings.walk_speed + climb_s[:, None]
    slowly = slowest_pace(layout, settings)
    has_slow_mode = slowly is not settings
    if has_slow_mode:
        layout, road_s, site_s = with_slow_mode(layout, road_s, site_s, settings)
    arcs = [
        Arcs.of(graph, road_s[:, m], layout.site_vertex[:, m], site_s[:, m])
        for m in range(road_s.shape[1])
    ]
    expected_s = expected_time_s(layout, [arcs[SLOW if has_slow_mode else WALK], arcs[CAR]], slowly)
    step_s = choose_step_s(layout, expected_s, slowly)

    changes = road_changes(graph, scenario, town.crs, notes)
    unused = (sites["kind"] == "building").to_numpy() & (not settings.use_buildings)
    closed = unused | closed_sites(sites, scenario.what_if.closed_sites, notes)
    built = (sites["kind"] != "candidate").to_numpy()
    timing = time_network(layout, arcs, step_s, built & ~unused, built & ~closed, changes.width > 0)
    starts = find_starts(layout, road_s[:, :SLOW], timing.to_safety_s, changes, settings)
    slow_starts = None
    if has_slow_mode:
        slow_starts = find_slow_starts(layout, road_s, timing.to_safety_s, changes, slowly)
    # Districts made up by position would only multiply the sources, unless the rule needs them.
    by_district = settings.rule in DISTRICT_RULES or (town.population["district"] != "").any()
    people = group_people(
        layout,
        starts,
        timing.base_s,
        step_s,
        settings,
        notes,
        by_district=by_district,
        slow_starts=slow_starts,
    )

    capacity = sites["capacity"].fillna(towers.capacity if towers else 0).to_numpy(float)
    capacity = np.where(closed, 0.0, capacity)
    parking = sites["parking"].to_numpy(float) * settings.people_per_car
    split = None
    if settings.rule == "own-split":
        split = given_split(graph, arcs, capacity, capacity > 0, changes.width, notes)
    network = Network(
        vertex_count=len(graph.xy),
        roads=Roads(graph.tail, graph.head, changes.width, timing.transit, split=split),
        sources=people.model,
        sites=Sites(
            layout.site_vertex,
            capacity,
            timing.access,
            None if np.isinf(parking).all() else parking,
        ),
        step_s=step_s,
        q_walk=settings.walkers_per_m_s * step_s,
        q_car=people_by_car_per_m_s(settings) * step_s,
        lane_width=settings.lane_width_m,
    )
    network = with_time_limits(network, layout, changes, timing.base_s, settings, notes)
    _note_districts(town, layout, settings, notes)
    must_leave = float(layout.homes["people"].sum())
    if abs(must_leave - round(must_leave)) < 1e-6:
        must_leave = float(round(must_leave))
    return MappedNetwork(
        network=network,
        crs=town.crs,
        vertices=tables.vertex_table(layout, timing.to_safety_s),
        roads=tables.road_table(layout, road_s, changes),
        road_s=road_s,
        sites=tables.site_table(layout, site_s, climb_s, closed, settings),
        sources=people.sources,
        homes=people.homes,
        unplaced=people.unplaced,
        hazard=town.depths,
        wave=town.wave,
        districts=layout.districts if by_district else layout.districts.iloc[:0],
        people=must_leave,
        people_outside=round(layout.people_outside, 6),
        people_in_layer=float(town.population["people"].sum()),
        notes=(*town.notes, *layout.notes, *notes.found),
        credits=town.credits,
        found_fields=town.found_fields,
        expected_s=expected_s,
    )


def people_by_car_per_m_s(settings: Settings) -> float:
    """Return how many people in cars enter one metre of width each second."""
    return settings.cars_per_lane_h / 3600 * settings.people_per_car / settings.lane_width_m


def _note_districts(town: Town, layout: Layout, settings: Settings, notes: Notes) -> None:
    if settings.rule in DISTRICT_RULES and (town.population["district"] == "").any():
        message = tr(
            "The population has no districts, so it was divided by position into {count} areas. "
            "Choose a “district” field to use your own.",
            count=len(layout.districts),
        )
        notes.add("districts_made", message, len(layout.districts))
