"""The benchmark's parts that go from a town's files to a result."""

from __future__ import annotations

from typing import Any

import geopandas
import pandas
from measure import Bench, Run, header, row


def stages(bench: Bench) -> None:
    """`plan` in one process, from the files to the result"""
    kochi = bench.shared / "data" / "kochi"
    files = {
        "roads": {"path": str(kochi / "osmnx_graph.gpkg"), "layer": "edges"},
        "population": {"path": str(kochi / "census.geojson"), "count": "population"},
        "sites": {
            "path": str(kochi / "gsi_sites.json"),
            "filter": {"field": "津波", "contains": "1"},
        },
        "hazard": {"path": str(kochi / "inundation.gpkg")},
    }
    towns = {"Seaside": seaside(bench), "Kochi, four files": files}
    _stage_table(
        bench, {**towns, **{f"Kochi {n}": converted(bench, n) for n in ("centre", "city")}}
    )


def building(bench: Bench) -> None:
    """`check`, which reads the files and builds the network"""
    header("town", "roads", "people", "s", "MB")
    for name, scenario in (
        ("Seaside", seaside(bench)),
        ("Seaside × 10", tiled(bench, 10)),
        ("Seaside × 100", tiled(bench, 100)),
        ("Kochi city", converted(bench, "city")),
    ):
        run = bench.mixevac("check", write_scenario(bench, scenario), "--json")
        row(name, run.answer["roads"], run.answer["people"], run.seconds, run.peak_mb)


def rules(bench: Bench) -> None:
    """Seaside under each rule, at the default time limit; districts are 250 m squares"""
    header("rule", "time_s", "bound", "gap, %", "stranded", "unrestricted", "s", "MB")
    for rule in ("whole-lanes", "districts", "district-sites"):
        run = plan(bench, {**seaside(bench), "settings": {"rule": rule}})
        free = run.answer["rule_cost"]["unrestricted"]["time_s"]
        row(rule, *_gap(run), free, run.seconds, run.peak_mb)


def towers(bench: Bench) -> None:
    """3 towers of 500 places from 30 proposed candidates on Seaside"""
    run = plan(bench, {**seaside(bench), "questions": {"towers": {"count": 3, "propose": 30}}})
    header("time_s", "bound", "gap, %", "stranded", "with no tower", "choice proven", "s", "MB")
    chosen = run.answer["towers"]
    row(*_gap(run), chosen["curve"][0]["time_s"], chosen["proven"], run.seconds, run.peak_mb)


def _gap(run: Run) -> tuple[float, ...]:
    time_s, bound = run.answer["time_s"], run.answer["lower_bound_s"]
    return time_s, bound, 100 * (time_s / max(bound, 1) - 1), run.answer["stranded"]


def _stage_table(bench: Bench, towns: dict[str, dict[str, Any]]) -> None:
    shown = ("reading", "network", "plan", "walk_only", "today", "writing")
    titles = [f"{stage}, s (MB)" for stage in shown]
    header("town", "people", "time_s", "proven", "fewest cars", *titles, "all, s", "peak MB")
    for name, scenario in towns.items():
        run = plan(bench, scenario, "--processes", 1)
        times = dict(run.answer["timings_s"])
        times.setdefault("writing", run.seconds - sum(times.values()))  # with the start-up
        cells = [f"{times[stage]:.1f} ({run.stage_mb.get(stage, 0):.0f})" for stage in shown]
        facts = [run.answer[key] for key in ("people", "time_s", "proven", "fewest_cars")]
        row(name, *facts, *cells, run.seconds, run.peak_mb)


def write_scenario(bench: Bench, scenario: dict[str, Any]) -> object:
    """Return a scenario file."""
    return bench.write("scenario", {"format": "mixevac-scenario/1", **scenario})


def plan(bench: Bench, scenario: dict[str, Any], *flags: object, **options: Any) -> Run:
    """Plan a scenario into the scratch folder `result`."""
    path, out = write_scenario(bench, scenario), bench.scratch / "result"
    return bench.mixevac("plan", path, "--out", out, "--json", *flags, **options)


def seaside(bench: Bench) -> dict[str, Any]:
    """Return the layers of Seaside."""
    folder = bench.shared / "data" / "seaside"
    return {
        "roads": {"path": str(folder / "road_network.shp")},
        "population": {"path": str(folder / "population_distribution.shp")},
        "sites": {"path": str(folder / "shelter_locations.shp"), "cars": True},
    }


def converted(bench: Bench, name: str) -> dict[str, Any]:
    """Return the layers of Kochi's `centre` or `city`."""
    path = str(bench.shared / "data" / "kochi" / f"{name}.gpkg")
    return {
        "roads": {"path": path, "layer": "roads", "width": "width"},
        "population": {"path": path, "layer": "population", "count": "people"},
        "sites": {"path": path, "layer": "shelters", "cars": True},
    }


def tiled(bench: Bench, count: int) -> dict[str, Any]:
    """Return a scenario of `count` Seasides, 8 km apart."""
    scenario = seaside(bench)
    for name, source in scenario.items():
        layer = geopandas.read_file(source["path"])
        shifts = [(8000 * (n % 10), 8000 * (n // 10)) for n in range(count)]
        tiles = [layer.set_geometry(layer.translate(*shift)) for shift in shifts]
        source["path"] = str(bench.scratch / f"{name}-{count}.gpkg")
        pandas.concat(tiles, ignore_index=True).to_file(source["path"])
    return scenario
