import geopandas as gpd
import numpy as np
import pytest
from inputs.sketch import counts, source_times_s, steps_to_safety
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.network.time.rounding import SCALE_ERROR
from mixed_evacuation.core.scenario import scenario_from_dict


def build(folder, **data):
    scenario = scenario_from_dict(data, folder)
    return build_network(read_town(scenario), scenario)


def test_seaside_places_everyone(shared):
    mapped = build(
        shared / "data/seaside",
        roads="road_network.shp",
        population="population_distribution.shp",
        sites={"path": "shelter_locations.shp", "cars": True},
        wave="depth",
        settings={"flood_depth_m": 0.5},
    )
    assert mapped.network.sources.people.sum() == mapped.people == 4502
    assert np.isfinite(source_times_s(mapped, WALK)).all()
    assert counts(mapped)["long_walk_to_road"] == 574
    assert mapped.sites["name"].tolist() == [f"Site {number}" for number in range(1, 9)]
    floods = mapped.sources["flood_s"]
    assert (floods.min(), floods[np.isfinite(floods)].max()) == (2130, 3120)


def test_kochi_centre_rounds_within_a_step(shared):
    mapped = build(
        shared / "data/kochi",
        roads={"path": "centre.gpkg", "layer": "roads", "width": "width"},
        population={"path": "centre.gpkg", "layer": "population", "count": "people"},
        sites={"path": "centre.gpkg", "layer": "shelters", "cars": True},
        settings={"step_s": 15, "car_speed": 5.5},
    )
    assert mapped.people == 35_930
    assert source_times_s(mapped, CAR).max() == 240  # exactly, 237 s
    for mode, column in ((WALK, "walk_s"), (CAR, "car_s")):
        error = steps_to_safety(mapped.network, mode) * 15 - mapped.vertices[column]
        assert error.between(-SCALE_ERROR * mapped.vertices[column] - 0.01, 15).all()


def test_kochi_from_its_four_files_accounts_for_everyone(shared):
    folder = shared / "data/kochi"
    mapped = build(
        folder,
        roads="osmnx_graph.gpkg",
        population="census.geojson",
        sites={"path": "gsi_sites.json", "filter": {"field": "津波", "contains": "1"}},
        hazard="inundation.gpkg",
    )
    on_roads = mapped.network.sources.people.sum()
    everyone = on_roads + mapped.unplaced["people"].sum() + mapped.people_outside
    assert everyone == pytest.approx(337_190)

    hazard = gpd.read_file(folder / "inundation.gpkg").make_valid().union_all()
    census = gpd.read_file(folder / "census.geojson").to_crs(mapped.crs)
    shapes = census.make_valid()
    at_risk = census["population"].astype(float) * shapes.intersection(hazard).area / shapes.area
    assert mapped.people == pytest.approx(at_risk.sum(), rel=0.001)

    kinds = mapped.sites["kind"]
    assert (kinds == "building").sum() + counts(mapped)["site_far_from_road"] == 359
    exits = mapped.sites.geometry[kinds == "exit"]
    assert len(exits) > 50
    assert not exits.within(hazard.buffer(-0.3)).any()
    # The middle of the city is all rivers and false dry gaps.
    assert exits.cx[364_500:366_300, 3_712_500:3_715_700].empty
