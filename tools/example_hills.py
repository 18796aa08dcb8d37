"""Draws what the second scenario of the fictional town adds: hills, stairs, a beach and ages.

`python tools/example_hills.py [FOLDER]`, after `make_example.py` has drawn the town there.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from make_example import (
    EPSG,
    ORIGIN,
    band,
    on_the_map,
    reach,
    river_x,
    shore,
    write_layer,
)
from rasterio.transform import Affine

CELL_M, WEST, NORTH, COLUMNS, ROWS = 10, -1700, 1950, 350, 250
"""The raster's corner is measured from the town's origin."""
NO_DATA, SCALE_M = -32768, 0.1
PLAIN_M = ((0, 0.3, 0.58, 0.82, 1), (1.5, 2.5, 4.5, 6.5, 7.2))
"""Shares of the way to dry land, and the ground there: the water stands 7.5 m above the sea."""
KNOLLS = ((-640, 1010, 130, 22), (620, 900, 120, 18))
"""Spurs of the hills behind the town: x, y, radius and height."""
STAIRS = ((12, 2.4), (8, 3.6), (11, 2.4), (21, 3.0), (7, 1.2), (7, 1.2))
"""For each building: the height of its safe floor, and the width of its stairs."""
SAND_FACTOR = 0.556
OLDER_SHARES = (0.34, 0.27, 0.21, 0.16)
"""Who is 75 or over, in each quarter from the sea inland: the young have moved up the hill."""


def ground_m(x: Any, y: Any) -> Any:
    """Return the height of the drawing, or NaN on water, as in a real survey."""
    inland_m = y - shore(x)
    flooded_m = np.maximum(reach(x), 30)
    beyond_m = np.maximum(inland_m - flooded_m, 0)
    hills = 70 * np.tanh(beyond_m / 700)
    for centre_x, centre_y, radius, height in KNOLLS:
        knoll = height * np.exp(-((x - centre_x) ** 2 + (y - centre_y) ** 2) / radius**2)
        hills += knoll * np.tanh(beyond_m / 150)
    water = (inland_m < 0) | (np.abs(x - river_x(y)) < 15)
    return np.where(water, np.nan, np.interp(inland_m / flooded_m, *PLAIN_M) + hills)


def write_elevation(path: Path) -> None:
    """Write the ground in decimetres, which keeps the file small."""
    row, column = np.mgrid[:ROWS, :COLUMNS].reshape(2, -1) + 0.5
    wanted = np.column_stack([WEST + column * CELL_M, NORTH - row * CELL_M])
    drawn = wanted.copy()
    for _ in range(30):  # The map bends the drawing only gently, so this closes in.
        drawn += wanted + ORIGIN - on_the_map(drawn)
    values = np.nan_to_num(np.round(ground_m(*drawn.T) / SCALE_M), nan=NO_DATA).astype("int16")
    transform = Affine(CELL_M, 0, ORIGIN[0] + WEST, 0, -CELL_M, ORIGIN[1] + NORTH)
    packing = {"compress": "deflate", "predictor": 2, "blockysize": ROWS}
    with rasterio.open(
        path, "w", "GTiff", COLUMNS, ROWS, 1, f"EPSG:{EPSG}", transform, "int16", NO_DATA, **packing
    ) as raster:
        raster.write(values.reshape(ROWS, COLUMNS), 1)
        raster.scales, raster.units = [SCALE_M], ["m"]


def write_with_fields(source: Path, path: Path, fields: Callable[[int, Any], Any]) -> None:
    """Write the same features, with the `fields` given for each one's position and properties."""
    head, *rows, end = source.read_text(encoding="utf-8").splitlines()
    features = [json.loads(row.rstrip(",")) for row in rows]
    for position, feature in enumerate(features):
        feature["properties"].update(fields(position, feature["properties"]))
    body = ",\n".join(
        json.dumps(row, ensure_ascii=False, separators=(",", ":")) for row in features
    )
    path.write_text(f"{head}\n{body}\n{end}\n", encoding="utf-8")


def stairs(position: int, building: Any) -> dict[str, float]:
    """Return the stairs of a building."""
    return dict(zip(("height_m", "stairs_m"), STAIRS[position]))


def ages(position: int, area: Any) -> dict[str, int]:
    """Return the older people of a census area, whose number counts from the sea."""
    number = min(int(area["name"].split()[-1]), len(OLDER_SHARES))
    return {"age_75_up": round(area["population"] * OLDER_SHARES[number - 1])}


def main(folder: Path) -> None:
    """Write the layers. `hills.json` beside them is kept by hand."""
    write_elevation(folder / "elevation.tif")
    for layer, added, fields in (("buildings", "stairs", stairs), ("population", "ages", ages)):
        path = folder / f"{layer}_with_{added}.geojson"
        write_with_fields(folder / f"{layer}.geojson", path, fields)
    beach = band(0, 0.09).simplify(3)
    write_layer(folder / "sand.geojson", [(beach, {"name": "Sand 砂地", "factor": SAND_FACTOR})])


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "resources/example")
