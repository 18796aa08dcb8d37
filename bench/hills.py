"""The benchmark's part on what an elevation layer costs."""

from __future__ import annotations

from typing import Any

import geopandas
import numpy as np
import rasterio
from measure import Bench, header, row
from rasterio.transform import Affine
from towns import converted, seaside

CELL_M, MARGIN_M = 5, 500


def elevation(bench: Bench) -> None:
    """`check` and `plan` without and with made-up hills in cells of 5 m, in processor time"""
    header(
        "town", "flat, s", "reading and network add, s", "of the flat run, %", "hilly, s", "ratio"
    )
    for name, town in (("Seaside", seaside(bench)), ("Kochi centre", converted(bench, "centre"))):
        building_s, planning_s = [], []
        for scenario in (town, {**town, "elevation": {"path": made_up_hills(bench, town)}}):
            path, out = bench.write("scenario", scenario), bench.scratch / "result"
            building_s.append(bench.mixevac("check", path, "--json").cpu_s)
            planning_s.append(bench.mixevac("plan", path, "--out", out, "--json").cpu_s)
        (flat_s, hilly_s), added_s = planning_s, building_s[1] - building_s[0]
        row(name, flat_s, added_s, 100 * added_s / flat_s, hilly_s, hilly_s / flat_s)


def made_up_hills(bench: Bench, town: dict[str, Any]) -> str:
    """Write rolling hills with grades of up to 8 % under a town's roads, and return the path."""
    roads = geopandas.read_file(town["roads"]["path"], layer=town["roads"].get("layer"))
    roads = roads.to_crs(roads.estimate_utm_crs())
    west, south, east, north = roads.total_bounds + MARGIN_M * np.array([-1, -1, 1, 1])
    x, y = np.meshgrid(np.arange(0, east - west, CELL_M), np.arange(0, north - south, CELL_M))
    heights = (20 + 20 * np.sin(x / 250) * np.sin(y / 300)).astype("float32")
    path, transform = bench.scratch / "hills.tif", Affine(CELL_M, 0, west, 0, -CELL_M, north)
    rows, columns = heights.shape
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, roads.crs, transform, "float32"
    ) as file:
        file.write(heights, 1)
    return str(path)
