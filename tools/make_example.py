"""Draws the fictional example town: python tools/make_example.py [FOLDER].

It has the dimensions of the paper's case study and nothing else in common with Minabe. It is put
in the open sea, so that no base map can make it look like a real place.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from street_plan import Street, StreetPlan

SEED = 1946
JUNCTIONS, ROADS, PEOPLE = 860, 1106, 4745
EPSG, ORIGIN = 6674, (-60_000, -320_000)
WEST, EAST = -1300, 1300
HOMES = ((-700, 0.2, 300, 1.0), (-130, 0.25, 260, 1.0), (620, 0.2, 330, 1.0), (-60, 0.55, 200, 0.2))
"""Where houses cluster: x, the share of the way from shore to dry land, radius, density."""
BUILDINGS = (
    ("Fishery hall 漁協会館", 1472, -880, 0.14),
    ("Primary school 小学校", 2000, -490, 0.66),
    ("Town hall 町役場", 1128, 380, 0.62),
    ("Seaside hotel 海浜ホテル", 3014, 760, 0.14),
    ("Community centre 公民館", 654, 680, 0.5),
    ("Clinic 診療所", 454, -800, 0.5),
)
LOTS = (
    ("A", 200, 100, -560),
    ("B", 400, 200, -320),
    ("C", 400, 200, -60),
    ("D", 200, 100, 330),
    ("E", 400, 200, 520),
)
"""Where a tower could stand: name, places, cost, x."""
QUARTERS = ("Nishihama 西浜", "Minato 港", "Honmachi 本町", "Kawahigashi 川東", "Higashihama 東浜")
DEPTHS_M = ((0.3, 5.0), (0.58, 3.0), (0.82, 1.0), (1.0, 0.3))
"""Up to this share of the way to dry land, the water is at least this deep."""
FIRST_WAVE_S, RUN_UP_S = 720, 600


def shore(x: Any) -> Any:
    """Return the y of the bay's shore."""
    return 190 * np.cos(x / 620) + 22 * np.sin(x / 170 + 1) + 0.04 * x


def reach(x: Any) -> Any:
    """Return how far inland the water runs: farthest up the valley, and little at the capes."""
    plain = 800 * np.clip(1 - (np.abs(x) / 1400) ** 4, 0, None)
    spurs = 45 * np.sin(x / 110) + 28 * np.sin(x / 47 + 2) + 10 * np.sin(x / 19)
    return plain * (1 + spurs / 800) + 330 * np.exp(-(((x - 60) / 400) ** 2))


def inland(x: Any, share: Any) -> Any:
    """Return the point at `x` that lies `share` of the way from the shore to dry land."""
    return np.stack([x, shore(x) + share * reach(x)], axis=-1)


def river_x(y: Any) -> Any:
    """Return the x of the river's middle."""
    return 110 + 75 * np.sin(y / 230) - 0.05 * y


def band(near: float, far: float) -> Polygon:
    """Return the land between two shares of the way inland."""
    x = np.linspace(-1395, 1395, 187)
    return Polygon([*inland(x, near), *inland(x[::-1], far)])


def river() -> Polygon:
    """Return the water between the banks."""
    y = np.linspace(100, 1750, 56)
    return LineString(np.stack([river_x(y), y], axis=-1)).buffer(22, cap_style="flat")


def sea() -> Polygon:
    """Return the bay, which is only drawn."""
    x = np.linspace(-1800, 1800, 241)
    return Polygon([*inland(x, 0), (1800, -1500), (-1800, -1500)]).segmentize(50)


def main_roads() -> list[Street]:
    """Return the roads that give the town its shape. Only the first four cross the river."""
    x = np.linspace(WEST, EAST, 66)
    far = np.linspace(WEST - 220, EAST + 220, 77)
    hill = 1 + 0.3 * np.exp(-(((far - 60) / 520) ** 2))
    bypass = shore(far) + 190 + 810 * hill * np.clip(1 - (np.abs(far) / 1640) ** 4, 0, None)
    bypass += 90 * np.exp(-(((far - 60) / 400) ** 2))
    old_y = 190 * np.cos(x / 620) + 0.04 * x + 110 + 230 * (1 - (x / 1400) ** 4)
    farm_y = 190 * np.cos(x / 620) + 0.04 * x + 190 + 500 * (1 - (x / 1400) ** 4)
    roads = [
        Street(_line(x, shore(x) + 45), "Shore road 海岸通り", "tertiary", 5),
        Street(_line(x, old_y), "National road 国道", "primary", 7),
        Street(_line(x, farm_y), "Farm road 農道", "tertiary", 5),
        Street(_line(far, bypass), "Hill bypass 山手バイパス", "primary", 7),
    ]
    y = np.linspace(0, 1750, 51)
    town = Polygon([*roads[0].line.coords, (EAST, 1750), (WEST, 1750)]).buffer(5)
    for side, name in ((-1, "West bank road 西岸道路"), (1, "East bank road 東岸道路")):
        roads.append(Street(_line(river_x(y) + 40 * side, y) & town, name, "secondary", 6))
    below_bypass = Polygon([*roads[3].line.coords, (far[-1], -600), (far[0], -600)]).buffer(5)
    y = np.linspace(-400, 1750, 55)
    starts = (-1270, -1050, -850, -640, -420, -200, 400, 610, 830, 1040, 1270)
    for number, start in enumerate(starts, 1):
        drift = start * 0.00006 * (y - shore(start)) * (abs(start) < 1200)
        line = _line(start + drift + 16 * np.sin(y / 130 + 2 * number), y) & town & below_bypass
        wide = number in (4, 6, 8)
        name = f"Hill road {number} 山手{number}号線"
        roads.append(Street(line, name, "secondary" if wide else "tertiary", 6 if wide else 5))
    return roads


def _line(x: Any, y: Any) -> LineString:
    return LineString(np.stack([x, y], axis=-1))


def density(point: Point) -> float:
    """Return how closely houses stand."""
    distances = (point.distance(Point(inland(x, share))) / radius for x, share, radius, _ in HOMES)
    return 0.04 + sum(home[3] * float(np.exp(-d * d)) for home, d in zip(HOMES, distances))


def grow_streets(random: np.random.Generator) -> tuple[StreetPlan, list[Polygon]]:
    """Return the streets, and the blocks as they were when they were the size of districts."""
    plan, water = StreetPlan(main_roads(), random), river()

    def weight(block: Polygon) -> float:
        return 0 if block.intersects(water) else block.area * density(block.centroid) ** 0.75

    coarse = plan.blocks()
    while len(plan.streets) - len(plan.junctions()) < ROADS - JUNCTIONS:
        plan.cut_a_block(weight)
    while len(plan.junctions()) < JUNCTIONS:
        plan.add_an_alley(weight)
    return plan, [block for block in coarse if not block.intersects(water)]


def census(blocks: list[Polygon]) -> list[tuple[Polygon, dict[str, Any]]]:
    """Share the people between the flooded blocks."""
    flooded = band(0, 1).buffer(-10)
    parts = [part for block in blocks for part in shapely.get_parts(block & flooded)]
    parts = [part for part in parts if part.area > 18_000]
    parts.sort(key=lambda part: (int(part.centroid.x + 1300) // 520, part.centroid.y))
    weights = np.array([part.area * density(part.centroid) for part in parts])
    people = np.diff(np.round(PEOPLE * np.cumsum(weights) / weights.sum()), prepend=0)
    quarters = [QUARTERS[int(part.centroid.x + 1300) // 520] for part in parts]
    return [
        (part, {"name": f"{name} {quarters[: i + 1].count(name)}", "population": int(people[i])})
        for i, (part, name) in enumerate(zip(parts, quarters))
    ]


def layers() -> dict[str, list[tuple[Any, dict[str, Any]]]]:
    """Return every layer's features."""
    plan, blocks = grow_streets(np.random.default_rng(SEED))
    water, nearer = river(), (0.0, *(share for share, _ in DEPTHS_M))
    lines = shapely.multilinestrings([street.line for street in plan.streets])
    plots = band(0, 1) - lines.buffer(10)

    def plot_near(x: float, share: float) -> Point:
        return Point(shapely.shortest_line(plots, Point(inland(x, share))).coords[0])

    return {
        "roads": [
            (line, {"name": n, "highway": kind, "width": w, "bridge": line.intersects(water)})
            for line, n, kind, w in plan.streets
        ],
        "population": census(blocks),
        "buildings": [
            (plot_near(x, share), {"name": name, "capacity": capacity})
            for name, capacity, x, share in BUILDINGS
        ],
        "candidates": [
            (
                plot_near(x, 0.1),
                {"name": f"Lot {name} 候補地{name}", "capacity": places, "cost": cost},
            )
            for name, places, cost, x in LOTS
        ],
        "inundation": [
            (water & band(0, 1), {"depth_m": 10.0}),
            *(
                (band(near, far) - water, {"depth_m": depth_m})
                for near, (far, depth_m) in zip(nearer, DEPTHS_M)
            ),
        ],
        "water": [(sea(), {"name": "Sea 海"}), (water - sea(), {"name": "River 川"})],
        "wave": [
            (band(i / 10, (i + 1) / 10), {"arrival_s": FIRST_WAVE_S + RUN_UP_S * i // 10})
            for i in range(10)
        ],
    }


def on_the_map(points: Any) -> Any:
    """Bend the drawing, since no real bay is symmetrical, and move it into the CRS."""
    x, y = points.T
    east = x + 0.1 * y + 35 * np.sin(y / 260)
    north = y + 95 * np.sin(x / 390 + 2.4) + 0.1 * x - 0.1 * y * np.tanh(x / 700)
    return (np.stack([east, north], axis=-1) + ORIGIN).round(1)


def write_layer(path: Path, features: list[tuple[Any, dict[str, Any]]]) -> None:
    """Write GeoJSON with one feature a line, so that a change can be read in a diff."""
    rows = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": shapely.transform(shape, on_the_map).__geo_interface__,
        }
        for shape, properties in features
    ]
    crs = json.dumps({"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{EPSG}"}})
    body = ",\n".join(json.dumps(row, ensure_ascii=False, separators=(",", ":")) for row in rows)
    head = f'{{"type": "FeatureCollection", "description": "Fictional", "crs": {crs}, "features": ['
    path.write_text(f"{head}\n{body}\n]}}\n", encoding="utf-8")


def main(folder: Path) -> None:
    """Write the layers. The scenario file beside them is kept by hand."""
    folder.mkdir(parents=True, exist_ok=True)
    for name, features in layers().items():
        write_layer(folder / f"{name}.geojson", features)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent.parent / "resources/example")
