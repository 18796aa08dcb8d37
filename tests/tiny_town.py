"""Towns small enough to plan by hand.

A step is 10 s. In a step a walker goes 10 m and a car 50 m, and a metre of width lets one person
in, by either mode. So `w` metres of a road of `t` steps deliver `w * (T - t + 1)` people by step T.
"""

import json
from pathlib import Path

import pyogrio
import shapely
from mixed_evacuation.core.pipeline import plan_scenario
from mixed_evacuation.core.scenario import load_scenario
from pyproj import Transformer

CRS = "EPSG:6674"
SETTINGS = {
    "step_s": 10,
    "walk_speed": 1,
    "car_speed": 5,
    "walkers_per_m_s": 0.1,
    "cars_per_lane_h": 540,
    "delay_s": 0,
}


def road(start, end, width=4, **fields):
    return shapely.LineString([start, end]), {"width": width, "highway": "residential", **fields}


def home(place, people, **fields):
    return shapely.Point(place), {"people": people, **fields}


def site(place, name="Hill", capacity=None, cars=True, **fields):
    return shapely.Point(place), {"name": name, "capacity": capacity, "cars": cars, **fields}


def around(x, y):
    """Return a 10 m square as a what-if wants it."""
    degrees = Transformer.from_crs(CRS, 4326, always_xy=True).transform
    return shapely.Polygon(
        [degrees(x + i, y + j) for i in (-5, 5) for j in (-i, i)]
    ).convex_hull.wkt


def write_town(folder, *, settings=None, fields=None, **parts):
    """Write one street, 100 m long and 4 m wide, from 40 people to a hill; `parts` replace that."""
    parts = {
        "roads": [road((0, 0), (100, 0))],
        "population": [home((0, 0), 40)],
        "sites": [site((100, 0))],
        **parts,
    }
    named = {
        "roads": {"width": "width"},
        "population": {"count": "people"},
        "sites": {"capacity": "capacity", "cars": "cars", "name": "name"},
        "candidates": {"capacity": "capacity", "cost": "cost", "name": "name"},
        "wave": {"time": "time"},
    }
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name in named.keys() & parts.keys():
        features = [
            {"type": "Feature", "geometry": shape.__geo_interface__, "properties": properties}
            for shape, properties in parts[name]
        ]
        crs = {"type": "name", "properties": {"name": CRS}}
        text = json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
        (folder / f"{name}.geojson").write_text(text)
        parts[name] = {"path": f"{name}.geojson", **named[name], **(fields or {}).get(name, {})}
    path = folder / "scenario.json"
    path.write_text(json.dumps({**parts, "settings": {**SETTINGS, **(settings or {})}}))
    return path


class Planned(dict):
    """A summary that can also read its layers."""

    def __init__(self, scenario_path, out, **options):
        self.folder = plan_scenario(load_scenario(scenario_path), out, **options).folder
        super().__init__(json.loads((self.folder / "summary.json").read_text(encoding="utf-8")))
        assert_everyone_is_counted(self)

    def layer(self, name):
        return pyogrio.read_dataframe(self.folder / "result.gpkg", layer=name)

    def section(self, key):
        return next(section for section in self["sections"] if section["key"] == key)


def plan_town(folder, **town):
    return Planned(write_town(folder, **town), folder / "out")


def assert_everyone_is_counted(result):
    """Every layer tells the same story as the summary."""
    vertices, sites, routes = (result.layer(name) for name in ("vertices", "sites", "routes"))
    totals = {
        "people": [vertices["people"].sum(), result["evacuated"] + result["stranded"]],
        "evacuated": [sites["arrivals"].sum(), routes["people"].sum(), result["curve"]["safe"][-1]],
        "by_car": [vertices["by_car"].sum(), sites["by_car"].sum(), result["curve"]["by_car"][-1]],
        "stranded": [vertices["stranded"].sum(), result.layer("stranded")["people"].sum()],
        "time_s": [result["curve"]["time_s"][-1]],
        "last_arrival_s": [max(routes["arrive_s"], default=0)],
    }
    for key, values in totals.items():
        assert all(abs(value - result[key]) < 0.01 for value in values), (key, result[key], values)
    about_the_plan = result["headline"].lower().split("on foot only")[0]
    overruns = "by exact route lengths" in about_the_plan
    if result["language"] == "en":
        assert overruns == (result["last_arrival_s"] > result["time_s"] + 0.05)
    assert result["last_arrival_s"] >= result["time_s"]
    assert set(result["layers"]) == set(pyogrio.list_layers(result.folder / "result.gpkg")[:, 0])
