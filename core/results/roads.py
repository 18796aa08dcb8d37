"""The layers of roads: their split and traffic, in all and through time."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from ..model import BACKWARD, CAR, CLOSED, FORWARD, WALK, Floats
from ..network.mapped import MappedNetwork
from ..planning.columns import column, finite, layer, texts, total
from ..planning.journeys import DUST, Journeys
from ..shares import share_number, total_by_share

MIN_SLICES, MAX_SLICES = 10, 60
MAX_FLOW_FEATURES = 100_000
"""A town with many used roads gets fewer slices of time, to keep its animation this small."""
ANIMATION_START = pd.Timestamp("2000-01-01", tz="UTC")
"""QGIS animates by dates, so this arbitrary one stands for the moment of setting out."""


def plain_roads_layer(mapped: MappedNetwork) -> GeoDataFrame:
    """Return the roads of `mapped` as they were understood, with no plan."""
    roads = mapped.roads
    return layer(
        mapped,
        roads.geometry,
        road=np.arange(len(roads)),
        name=texts(roads["name"]),
        road_class=texts(roads["road_class"]),
        length_m=column(roads, "length_m"),
        width=mapped.network.roads.width,
        oneway=roads["oneway"].to_numpy(np.int32),
        bridge=roads["bridge"].to_numpy(bool),
        tunnel=roads["tunnel"].to_numpy(bool),
        exit_end=texts(roads["exit_end"]),
        changed=roads["changed"].to_numpy(bool),
    )


def roads_layer(journeys: Journeys) -> GeoDataFrame:
    """Return the roads with the split and the traffic of `journeys`."""
    network, rule = journeys.network, journeys.settings.rule
    count = len(network.roads.width)
    share = share_number(network, journeys.leg_road, journeys.leg_mode, journeys.leg_direction)
    flow = _on_foot_and_by_car(total_by_share(network, share, journeys.leg_people))
    slow = {}
    if journeys.is_slow.any():
        slow_people = journeys.leg_people * journeys.is_slow[journeys.leg_route]
        slow_flow = _on_foot_and_by_car(total_by_share(network, share, slow_people)).sum(axis=2)
        slow = {"slow_by_walk": slow_flow[:, WALK], "slow_by_car": slow_flow[:, CAR]}
    widths = _shown_widths(journeys, flow)
    has_lane = widths[:, CAR] > 0
    directions = np.array(["none", "forward", "backward", "both"])

    open_to_cars = network.roads.transit[:, CAR] != CLOSED
    measure = np.full(count, None, dtype=object)
    if rule in ("whole-lanes", "own-split", "signposts"):
        used = flow.sum(axis=(1, 2)) > 0
        measure[used & open_to_cars.any(axis=1) & ~has_lane.any(axis=1)] = "closed_to_cars"
        measure[used & open_to_cars.all(axis=1) & (has_lane.sum(axis=1) == 1)] = "one_way"
    lanes = np.round(widths[:, CAR].sum(axis=1) / network.lane_width)
    seconds = finite(journeys.mapped.road_s)
    return plain_roads_layer(journeys.mapped).assign(
        walk_width=widths[:, WALK].sum(axis=1),
        car_width=widths[:, CAR].sum(axis=1),
        people=flow.sum(axis=(1, 2)),
        by_walk=flow[:, WALK].sum(axis=1),
        by_car=flow[:, CAR].sum(axis=1),
        walk_forward=flow[:, WALK, FORWARD],
        walk_backward=flow[:, WALK, BACKWARD],
        car_forward=flow[:, CAR, FORWARD],
        car_backward=flow[:, CAR, BACKWARD],
        walk_width_forward=widths[:, WALK, FORWARD],
        walk_width_backward=widths[:, WALK, BACKWARD],
        car_width_forward=widths[:, CAR, FORWARD],
        car_width_backward=widths[:, CAR, BACKWARD],
        walk_forward_s=seconds[:, WALK, FORWARD],
        walk_backward_s=seconds[:, WALK, BACKWARD],
        car_forward_s=seconds[:, CAR, FORWARD],
        car_backward_s=seconds[:, CAR, BACKWARD],
        car_direction=texts(directions[has_lane[:, FORWARD] + 2 * has_lane[:, BACKWARD]]),
        lanes=pd.array(
            lanes if rule in ("whole-lanes", "signposts") else [None] * count, dtype="Int32"
        ),
        measure=texts(measure),
        **slow,
    )


def _on_foot_and_by_car(values: Floats) -> Floats:
    """Return an array whose second axis is the mode, with slow walkers added to the walkers."""
    return np.stack([np.delete(values, CAR, axis=1).sum(axis=1), values[:, CAR]], axis=1)


def _shown_widths(journeys: Journeys, flow: Floats) -> Floats:
    """Return the plan's widths without lanes that no car uses; walkers get what is left."""
    roads, widths = journeys.network.roads, np.maximum(journeys.case.plan.widths, 0)
    widths = _on_foot_and_by_car(widths)
    if journeys.settings.rule == "own-split":
        return widths
    widths = np.where(flow > 0, widths, 0.0)
    spare = np.maximum(roads.width - widths.sum(axis=(1, 2)), 0)
    takers = np.where(flow[:, WALK].any(axis=1, keepdims=True), flow[:, WALK] > 0, True)
    takers &= roads.transit[:, WALK] != CLOSED
    widths[:, WALK] += takers * (spare / np.maximum(takers.sum(axis=1), 1))[:, None]
    return widths


def flows_layer(journeys: Journeys) -> GeoDataFrame:
    """Return how many of `journeys` are on each road in each slice of time, for the animation."""
    steps = journeys.case.plan.steps + 1
    used, row = np.unique(journeys.leg_road, return_inverse=True)
    slices = min(MAX_SLICES, max(MIN_SLICES, MAX_FLOW_FEATURES // max(len(used), 1)))
    length = math.ceil(steps / slices)
    slices = math.ceil(steps / length)

    first = journeys.leg_enter // length
    after = np.maximum(journeys.leg_enter, journeys.leg_leave - 1) // length + 1
    shape = (len(used), journeys.network.mode_count, slices + 1)
    base, size = (row * shape[1] + journeys.leg_mode) * shape[2], math.prod(shape)
    change = total(base + first, journeys.leg_people, size)
    change -= total(base + after, journeys.leg_people, size)
    present = _on_foot_and_by_car(change.reshape(shape)).cumsum(axis=2)
    present[present < DUST] = 0
    row, piece = np.nonzero(present.sum(axis=1))

    slice_s = length * float(journeys.network.step_s)
    start_s, end_s = piece * slice_s, (piece + 1) * slice_s
    return layer(
        journeys.mapped,
        journeys.mapped.roads.geometry.to_numpy()[used[row]],
        road=used[row],
        start_s=start_s,
        end_s=end_s,
        start_time=ANIMATION_START + pd.to_timedelta(np.round(start_s * 1000), unit="ms"),
        end_time=ANIMATION_START + pd.to_timedelta(np.round(end_s * 1000), unit="ms"),
        people=present[row, :, piece].sum(axis=1),
        by_walk=present[row, WALK, piece],
        by_car=present[row, CAR, piece],
    )
