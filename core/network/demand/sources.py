"""Merges homes that start alike into sources, and accounts for those who cannot start."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...inputs.notes import Notes
from ...model import CAR, CLOSED, SLOW, WALK, Bools, Floats, Ints, Sources
from ...scenario import Settings
from ...text import wording
from ..layout import Layout
from ..time.flooding import last_step_before
from ..time.rounding import steps_up, whole
from ..topology.graph import first_of_each
from .classes import CANNOT_WALK, CLASSES, SLOW_WALKER, people_by_class
from .starts import Starts


@dataclass(frozen=True, eq=False)
class People:
    """The model's sources, and the tables of `MappedNetwork` that are about people."""

    model: Sources
    sources: GeoDataFrame
    homes: GeoDataFrame
    unplaced: GeoDataFrame


def group_people(
    layout: Layout,
    starts: Starts,
    to_safety_s: Floats,
    step_s: float,
    settings: Settings,
    notes: Notes,
    *,
    by_district: bool,
    slow_starts: Starts | None = None,
) -> People:
    """Return the sources. `to_safety_s[mode, vertex]` is what the roads' steps were rounded by.

    With `slow_starts`, slow walkers go on foot in the mode `SLOW`.
    """
    table = _divide(layout.homes, settings)
    home, must_drive = table["home"].to_numpy(), table["must_drive"].to_numpy()
    people, points = table["people"].to_numpy(), layout.homes.geometry.to_numpy()[home]
    kind = table["class"].to_numpy(object)
    is_slow = kind == SLOW_WALKER
    # Until the sources are made, the two columns are each row's own way on foot, and the car.
    starts = _starts_by_row(starts, slow_starts or starts, home, is_slow)
    modes = np.tile([WALK, CAR], (len(table), 1))
    modes[is_slow, WALK] = WALK if slow_starts is None else SLOW
    time_s, vertex = starts.time_s, starts.vertex
    time_s[must_drive, WALK] = np.inf
    onward_s = np.nan_to_num(to_safety_s[modes, vertex], posinf=0)
    start = whole(steps_up(time_s + onward_s, step_s) - steps_up(onward_s, step_s))
    # A mode that is of no use borrows the other's vertex, so that it divides no sources.
    vertex = np.where(start == CLOSED, vertex[:, ::-1], vertex)
    district = layout.homes["district"].to_numpy()[home]
    names = layout.districts["name"].to_numpy(object)
    if not by_district:
        district, names = np.zeros_like(district), np.array([""], dtype=object)

    placed = (start != CLOSED).any(axis=1)
    # Those who must drive and those who may not are kept apart from the rest.
    share = (table["car_limit"] / table["people"]).to_numpy()
    keys = np.column_stack([vertex, start, district, must_drive, is_slow, share > 0])
    if settings.goal == "safest":
        # A margin shuts a mode to a whole source, so all in it must have as much time to leave.
        last_start = last_step_before(starts.latest_s - settings.delay_s, step_s)
        keys = np.column_stack([keys, np.where(start == CLOSED, -1, last_start)])
    keys = keys[placed]
    distinct, first, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    member = np.flatnonzero(placed)[first]  # one home of each source, alike in all the keys
    group = group.ravel()
    source = np.full(len(table), -1)
    source[placed] = group

    def total(values: Floats) -> Floats:
        return np.bincount(group, values[placed], len(distinct)).astype(float)

    def largest_of(values: Floats) -> Floats:
        return np.asarray(values[placed][first_of_each(group, -values[placed])])

    if slow_starts is not None:
        vertex, start = vertex[:, [WALK, CAR, WALK]], start[:, [WALK, CAR, WALK]]
        start[is_slow, WALK] = start[~is_slow, SLOW] = CLOSED
    model = Sources(
        vertex=vertex[member],
        people=total(people),
        start=start[member],
        car_limit=total(table["car_limit"].to_numpy()) if (share < 1).any() else None,
        district=district[member] if by_district else None,
    )
    flood_s = np.full(len(home), np.inf) if layout.floods is None else layout.floods.home[home]
    columns = {
        "people": model.people,
        "district": names[district[member]],
        "walk_access_s": largest_of(time_s[:, WALK]),
        "car_access_s": largest_of(time_s[:, CAR]),
        "walk_latest_s": -largest_of(-starts.latest_s[:, WALK]),
        "car_latest_s": -largest_of(-starts.latest_s[:, CAR]),
        "must_drive": must_drive[member],
        "class": kind[member],
        "flood_s": -largest_of(-flood_s),
    }
    crs = layout.homes.crs
    largest = points[placed][first_of_each(group, -people[placed])]
    everyone = {
        "people": people,
        "district": names[district],
        "source": source,
        "walk_access_s": time_s[:, WALK],
        "class": kind,
        "flood_s": flood_s,
    }
    reason = _reasons(layout, starts, table)[~placed]
    unplaced = GeoDataFrame(
        {"people": people[~placed], "reason": reason}, geometry=points[~placed], crs=crs
    )
    _note_unplaced(unplaced, notes)
    return People(
        model,
        GeoDataFrame(columns, geometry=largest, crs=crs),
        GeoDataFrame(everyone, geometry=points, crs=crs),
        unplaced,
    )


def _starts_by_row(usual: Starts, slow: Starts, home: Ints, is_slow: Bools) -> Starts:
    """Return the starts of the rows of `_divide`, each at its own pace."""
    return Starts(
        **{
            name: np.where(is_slow[:, None], getattr(slow, name)[home], values[home])
            for name, values in vars(usual).items()
        }
    )


def _divide(homes: GeoDataFrame, settings: Settings) -> pd.DataFrame:
    """Divide each home into its classes of people, with the most of each who may drive.

    Those who must be driven always may. They use up the home's share of drivers first, and slow
    walkers next.
    """
    able, slow, must = people_by_class(homes, settings)
    share = np.fmin(homes["car_share"].to_numpy(), settings.car_share_limit)
    seats = np.maximum(homes["people"].to_numpy() * share - must, 0)
    slow_seats = np.minimum(seats, slow)
    kind = np.repeat(CLASSES, len(homes))
    table = pd.DataFrame(
        {
            "home": np.tile(np.arange(len(homes)), len(CLASSES)),
            "class": kind,
            "must_drive": kind == CANNOT_WALK,
            "people": np.concatenate([able, slow, must]),
            "car_limit": np.concatenate([seats - slow_seats, slow_seats, must]),
        }
    )
    return table[table["people"] > 0]


def _reasons(layout: Layout, starts: Starts, table: pd.DataFrame) -> np.ndarray:
    home, must_drive = table["home"].to_numpy(), table["must_drive"].to_numpy()
    joins, late = layout.home_access.link[home] >= 0, starts.too_late
    reasons = {
        "no_location": shapely.is_missing(layout.homes.geometry.to_numpy()[home]),
        "far_from_road": ~joins.any(axis=1),
        "no_car": must_drive & ~joins[:, CAR],
        "too_late": late[:, CAR] | (late[:, WALK] & ~must_drive),
    }
    return np.select(list(reasons.values()), list(reasons), "cut_off").astype(object)


def _note_unplaced(unplaced: GeoDataFrame, notes: Notes) -> None:
    no_car = unplaced[unplaced["reason"] == "no_car"]
    message = tr(
        "People who must be driven but have no road for cars nearby, counted as stranded: {count}.",
        count=wording.count(no_car["people"].sum()),
    )
    notes.add("no_car", message, no_car["people"].sum(), no_car.geometry)
    cut_off = unplaced[unplaced["reason"] == "cut_off"]
    message = tr(
        "People who start on a closed stretch of road, counted as stranded: {count}.",
        count=wording.count(cut_off["people"].sum()),
    )
    notes.add("on_closed_road", message, cut_off["people"].sum(), cut_off.geometry)
