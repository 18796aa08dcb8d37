"""What each sheet says. Minutes that are needed are rounded up, and those that are left, down."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...model import CAR, MODE_NAMES, WALK, Bools
from ...network.mapped import BEYOND_THE_DATA, MappedNetwork
from ...network.naming import coordinates, in_counting_order, letters
from ...planning.columns import column, finite, layer, site_numbers, texts
from ...signposts import Ground
from ...signposts.signs import NO_WAY
from ...text.wording import EXACT_DECIMALS

ONE_MARK_M = 40.0
"""Homes within a square of this size share one mark, or the marks would hide the streets."""
_TOTALS = dict.fromkeys(("people", "cannot_walk", "not_safe", "cars"), "sum")


def minutes_up(time_s: Any) -> Any:
    """Return the whole minutes that something takes: at least 1, and null if it never ends."""
    minutes = np.ceil(finite(np.asarray(time_s, float)).round(EXACT_DECIMALS) / 60)
    return pd.array(np.maximum(minutes, 1), dtype="Int64")


def minutes_down(time_s: Any) -> Any:
    """Return the whole minutes until something comes, and null if it never does."""
    minutes = np.floor(finite(np.asarray(time_s, float)).round(EXACT_DECIMALS) / 60)
    return pd.array(minutes, dtype="Int64")


def destination_names(sites: GeoDataFrame) -> list[str]:
    """Return the names to print. A sheet is read alone, so it must say if a tower is not there."""
    return [
        tr("{name} (not yet built)", name=name) if kind == "candidate" else name
        for name, kind in zip(sites["name"], sites["kind"])
    ]


def sheets_layer(ground: Ground, residents: pd.DataFrame, drives: Bools) -> GeoDataFrame:
    """Return a sheet for each district, and a second if some there go by the other mode.

    The columns `row` and `kind` are for joining.
    """
    mapped, names = ground.mapped, ground.mapped.districts["name"].to_numpy(object)
    every = np.arange(len(names))
    # Where nobody at all can go on foot, driving is the district's instruction.
    on_foot, by_car = (
        np.isin(every, residents["row"][residents["kind"] == k]) for k in (WALK, CAR)
    )
    told = np.where(drives | (by_car & ~on_foot), CAR, WALK)
    worst = {"time_s": "max", "needed_s": "max", "margin_s": "min", "in_danger": "max"}
    table = residents.groupby(["row", "kind"]).agg({**_TOTALS, **worst})
    table = table.reindex(table.index.union(list(zip(every, told)))).reset_index()
    row = table["row"].to_numpy(np.int64)
    table["is_second"] = table["kind"].to_numpy() != told[row]
    table["place"] = in_counting_order(pd.Series(names[row]))
    table = table.sort_values(["place", "row", "is_second"])
    row, first = table["row"].to_numpy(np.int64), ~table["is_second"].to_numpy()
    people, cannot_walk, not_safe, cars = (table[name].fillna(0).to_numpy() for name in _TOTALS)
    homes = _unplaced_homes(mapped)
    beyond, cut_off = (
        np.ceil(np.bincount(part["row"], part["people"], len(names)).round(EXACT_DECIMALS))[row]
        * first
        for part in (homes[homes["is_beyond"]], homes[~homes["is_beyond"]])
    )
    water_s = _water_s(mapped)[row]
    return layer(
        mapped,
        mapped.districts.geometry.to_numpy()[row],
        row=row,
        kind=table["kind"].to_numpy(np.int64),
        sheet=np.arange(1, len(row) + 1),
        district=texts(names[row]),
        mode=texts(MODE_NAMES[kind] for kind in table["kind"]),
        is_second=~first,
        people=(people + beyond + cut_off).astype(np.int64),
        must_drive=cannot_walk.astype(np.int64),
        car_count=cars.astype(np.int64),
        not_safe=(not_safe + cut_off).astype(np.int64),
        unplanned=beyond.astype(np.int64),
        has_warning=(table["in_danger"].to_numpy() == 1) | (beyond + cut_off > 0),
        time_s=finite(column(table, "time_s")),
        minutes=minutes_up(table["needed_s"]),
        flood_s=finite(water_s),
        flood_min=minutes_down(water_s),
        margin_min=minutes_down(table["margin_s"]),
    )


def destinations_layer(ground: Ground, residents: pd.DataFrame) -> GeoDataFrame:
    """Return the sites of each sheet, lettered from the one to which most go."""
    mapped, going = ground.mapped, residents[residents["site"] != NO_WAY]
    x, y = shapely.get_coordinates(mapped.sources.geometry)[going["source"].to_numpy()].T
    wanted = {**_TOTALS, "needed_s": "max", "x": "mean", "y": "mean"}
    table = going.assign(x=x, y=y).groupby(["sheet", "site"], as_index=False).agg(wanted)
    table = table.sort_values(["sheet", "people"], ascending=[True, False], kind="stable")
    site = table["site"].to_numpy(np.int64)
    sites = mapped.sites.iloc[site]
    east, north = (shapely.get_coordinates(sites.geometry) - table[["x", "y"]].to_numpy()).T
    return layer(
        mapped,
        sites.geometry,
        sheet=table["sheet"],
        letter=texts(map(letters, table.groupby("sheet").cumcount())),
        site=texts(destination_names(sites)),
        site_number=site_numbers(mapped)[site],
        kind=texts(sites["kind"]),
        height_m=column(sites, "height_m"),
        people=table["people"].astype(np.int64),
        not_safe=table["not_safe"].astype(np.int64),
        car_count=table["cars"].astype(np.int64),
        minutes=minutes_up(table["needed_s"]),
        distance_m=np.hypot(east, north).round(),
        bearing=np.degrees(np.arctan2(east, north)).round() % 360,
    )


def unsafe_layer(
    mapped: MappedNetwork, residents: pd.DataFrame, sheets: GeoDataFrame
) -> GeoDataFrame:
    """Return the homes from which not everyone is safe, and those that are beyond the data."""
    homes = mapped.homes[["source", "geometry"]]
    placed = homes.merge(residents[residents["in_danger"]], on="source").assign(is_beyond=False)
    unplaced = _unplaced_homes(mapped).merge(sheets[["row", "sheet"]][~sheets["is_second"]])
    both = (placed, unplaced)
    sheet, is_beyond, points = (
        np.concatenate([table[name].to_numpy() for table in both])
        for name in ("sheet", "is_beyond", "geometry")
    )
    table = layer(mapped, points, sheet=sheet.astype(np.int64), unplanned=is_beyond.astype(bool))
    table = table[table.geometry.notna()]
    x, y = (coordinates(table.geometry.to_numpy()) // ONE_MARK_M).T
    return table[~table.assign(x=x, y=y).duplicated(["sheet", "unplanned", "x", "y"])]


def _unplaced_homes(mapped: MappedNetwork) -> GeoDataFrame:
    """Return the homes that are in no source, with their district's `row`."""
    homes = mapped.homes[mapped.homes["source"] < 0]
    return homes[["people", "geometry"]].assign(
        row=pd.Index(mapped.districts["name"]).get_indexer(homes["district"]),
        is_beyond=mapped.unplaced["reason"].isin(BEYOND_THE_DATA).to_numpy(),
    )


def _water_s(mapped: MappedNetwork) -> Any:
    """Return [district]: when the water first reaches a home there, or a junction within it."""
    districts, water_s = mapped.districts, np.full(len(mapped.districts), np.inf)
    row = pd.Index(districts["name"]).get_indexer(mapped.homes["district"])
    np.minimum.at(water_s, row, column(mapped.homes, "flood_s"))
    tree = shapely.STRtree(mapped.vertices.geometry.to_numpy())
    row, vertex = tree.query(districts.geometry.to_numpy(), "intersects")
    np.minimum.at(water_s, row, column(mapped.vertices, "flood_s")[vertex])
    return water_s
