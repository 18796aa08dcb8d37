"""People are counted twice, in two ways, and a result that does not add up is never written."""

import pytest
from inputs.sketch import Sketch
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.network import layout
from mixed_evacuation.core.pipeline import check_scenario, plan_scenario
from mixed_evacuation.core.results import places, summary
from shapely import MultiPoint, box


@pytest.fixture
def town(tmp_path):
    """The water covers the western 400 m of the road."""
    return Sketch(tmp_path).hazard((-100, -300, 400, 300))


def counted(town):
    found = check_scenario(town.scenario()).summary
    return [found[key] for key in ("people", "people_outside", "people_in_layer")]


def test_areas_points_and_people_with_no_place_are_each_counted(town):
    shapes = [box(0, -50, 1000, 50), MultiPoint([(0, 0), (500, 0), (600, 0)]), (400.005, 0), None]
    town.people(shapes, [100, 30, 5, 7])
    assert counted(town) == pytest.approx([40 + 10 + 5 + 7, 60 + 20, 142])


def test_people_in_buildings_are_counted_by_footprint(town):
    town.people([box(0, -50, 1000, 50)], [100])
    town.layer("buildings", [box(100, 10, 130, 20), box(800, 10, 810, 20)])
    assert counted(town) == pytest.approx([75, 25, 100])


def test_rounding_up_to_whole_people_still_adds_up(town):
    town.people([box(0, -50, 1000, 50)], [101]).settings(rule="whole-lanes")
    assert counted(town) == pytest.approx([41, 60.6, 101])


@pytest.mark.parametrize("run", [check_scenario, plan_scenario])
@pytest.mark.parametrize("factor", [0.99, 1.01])
def test_homes_that_lose_or_invent_people_are_refused(town, tmp_path, monkeypatch, run, factor):
    find_homes = layout.find_homes

    def faulty(*arguments, **options):
        homes = find_homes(*arguments, **options)
        return homes.assign(people=homes["people"] * factor)

    monkeypatch.setattr(layout, "find_homes", faulty)
    with pytest.raises(SolverError, match="do not add up"):
        run(town.people([box(0, -50, 1000, 50)], [100]).scenario(), tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("module", "maker"),
    [(summary, "routes_layer"), (places, "stranded_layer"), (places, "vertices_layer")],
)
def test_a_layer_that_drops_a_row_is_refused(town, tmp_path, monkeypatch, module, maker):
    make = getattr(module, maker)
    monkeypatch.setattr(module, maker, lambda *arguments: make(*arguments).iloc[1:])
    town.people([(0, 0), None], [10, 1])
    with pytest.raises(SolverError, match="do not add up") as refusal:
        plan_scenario(town.scenario(), tmp_path / "out")
    assert maker.removesuffix("_layer") in refusal.value.details
    assert not (tmp_path / "out").exists()
