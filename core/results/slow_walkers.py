"""Tells the slow walkers from the others in the layers of places."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from ..model import CAR, SLOW, Bools, Ints
from ..network.demand.classes import SLOW_WALKER
from ..planning.columns import site_numbers, texts, total
from ..planning.finding import Layers
from ..planning.journeys import DUST, Journeys


def with_slow_walkers(layers: Layers, journeys: Journeys) -> Layers:
    """Return the `layers` of `journeys` with columns by class, if the town has slow walkers."""
    mapped = journeys.mapped
    if not (mapped.homes["class"] == SLOW_WALKER).any():
        return layers
    layers = dict(layers)
    slow, by_car = journeys.people * journeys.is_slow, journeys.mode == CAR
    for name, key, of_route in (
        ("vertices", "vertex", journeys.home),
        ("sites", "number", site_numbers(mapped)[journeys.site]),
        ("districts", "district", mapped.sources["district"].to_numpy()[journeys.source]),
    ):
        if name in layers:
            row = _rows(layers[name][key], of_route)
            count = len(layers[name])
            layers[name] = layers[name].assign(
                slow_by_walk=total(row, slow * ~by_car, count),
                slow_by_car=total(row, slow * by_car, count),
            )
    if "districts" in layers and journeys.network.mode_count > SLOW:
        layers["districts"] = _with_instructions(layers["districts"])
    # In the order of `places.stranded_layer`: the sources, and then those who are on no road.
    left = mapped.sources["class"].iloc[np.flatnonzero(journeys.left)]
    unplaced = mapped.homes["class"][mapped.homes["source"] < 0]
    layers["stranded"] = layers["stranded"].assign(**{"class": texts([*left, *unplaced])})
    return layers


def _rows(keys: pd.Series, wanted: Any) -> Ints:
    """Return the position of each of `wanted` among `keys`, of which some may be missing."""
    position = {key: row for row, key in enumerate(keys.tolist())}
    return np.array([position[key] for key in wanted.tolist()], np.int64)


def _with_instructions(districts: pd.DataFrame) -> pd.DataFrame:
    """Add what the slow do, and keep `mode` for the able wherever there are any."""
    slow_walk, slow_car = districts["slow_by_walk"], districts["slow_by_car"]
    walks = (districts["by_walk"] - slow_walk > DUST).to_numpy()
    drives = (districts["by_car"] - slow_car - districts["must_drive"] > DUST).to_numpy()
    slow_mode = _words((slow_walk > 0).to_numpy(), (slow_car > 0).to_numpy())
    mode = np.where(walks | drives, _words(walks, drives), districts["mode"].to_numpy(object))
    return districts.assign(mode=texts(mode), slow_mode=texts(slow_mode))


def _words(walks: Bools, drives: Bools) -> Any:
    return np.array(["none", "walk", "car", "mixed"], dtype=object)[walks + 2 * drives]
