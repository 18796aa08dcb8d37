import numpy as np
import pytest
import shapely
from inputs.sketch import Sketch, counts, line, local, lon_lat
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.model import CAR, CLOSED
from shapely import MultiPoint, Polygon, box


def test_counts_as_text(tmp_path):
    values = ["1,234", "２０人", "0.5", None, "*", "X", "-"]
    mapped = Sketch(tmp_path).people([(10 * i, 0) for i in range(7)], values).build()
    assert mapped.people == 1254.5
    assert counts(mapped)["count_missing"] == 4


@pytest.mark.parametrize("value", ["-5", "lots"])
def test_nonsense_counts_are_refused(tmp_path, value):
    with pytest.raises(InputError, match=f"population.gpkg: Field “n” of feature 2 is “{value}”"):
        Sketch(tmp_path).people([(0, 0), (5, 0)], ["1", value]).town()


def test_a_point_that_may_separate_thousands_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="“1.234” may have a decimal point or a separator"):
        Sketch(tmp_path).people([(0, 0), (5, 0)], ["567", "1.234"]).town()
    assert Sketch(tmp_path).people([(0, 0), (5, 0)], ["0.766", "1.234"]).build().people == 2


def test_without_a_count_a_point_is_a_person_but_a_polygon_is_a_question(tmp_path):
    sketch = Sketch(tmp_path).layer("population", [(0, 0), MultiPoint([(1, 0), (2, 0)])], id=[7, 7])
    assert sketch.build().people == 3
    assert sketch.layer("population", [box(0, -9, 50, 9)], JINKO=[40]).build().people == 40
    with pytest.raises(InputError, match="Choose the field that counts the people"):
        sketch.layer("population", [box(0, -9, 50, 9)], id=[1]).town()


def test_a_polygon_is_spread_over_its_roads_by_length(tmp_path):
    sketch = Sketch(tmp_path).roads([line((0, 0), (1000, 0)), line((100, 0), (100, 100))])
    homes = sketch.people([box(0, -50, 300, 150)], [400]).build().homes
    on_side_street = np.array(local(homes.geometry))[:, 1] > 0
    assert homes["people"][on_side_street].sum() == pytest.approx(100)
    assert homes["people"].sum() == pytest.approx(400)


def test_a_polygon_with_no_road_walks_to_the_nearest(tmp_path):
    assert Sketch(tmp_path).people([box(180, 80, 220, 120)], [5]).longest_s() == 900


def test_an_invalid_polygon_keeps_its_people(tmp_path):
    bow_tie = Polygon([(0, -50), (200, 50), (200, -50), (0, 50)])
    flat = Polygon([(300, 0), (400, 0), (350, 0)])
    mapped = Sketch(tmp_path).people([bow_tie, flat], [30, 4]).build()
    assert mapped.network.sources.people.sum() == pytest.approx(34)
    assert counts(mapped)["invalid_polygon"] == 2


def test_only_the_part_in_the_hazard_must_leave(tmp_path):
    sketch = Sketch(tmp_path).people([box(0, -50, 800, 50)], [80]).hazard((-50, -200, 200, 200))
    mapped = sketch.build()
    assert (mapped.people, mapped.people_outside) == (20, 60)
    sketch.layer("buildings", [box(90, 10, 120, 20), box(700, 10, 710, 20)])
    mapped = sketch.build()
    assert (mapped.people, local(mapped.homes.geometry)) == (60, [[105, 15]])


def test_people_far_from_the_roads_are_reported_and_never_attached(tmp_path):
    mapped = Sketch(tmp_path).people([(0, 0), (0, 2000), None], [1, 20, 300]).build()
    lost = dict(zip(mapped.unplaced["reason"], mapped.unplaced["people"]))
    assert lost == {"far_from_road": 20, "no_location": 300}
    assert (counts(mapped)["far_from_road"], counts(mapped)["no_location"]) == (20, 300)


def test_the_part_of_a_polygon_beyond_the_road_layer_is_not_piled_on_it(tmp_path):
    mapped = Sketch(tmp_path).people([box(0, 0, 1000, 5000)], [1000]).build()
    assert mapped.unplaced["people"].sum() == pytest.approx(900, abs=1)


@pytest.mark.parametrize("cell", [10, 100])
def test_a_population_raster(tmp_path, cell):
    sketch = Sketch(tmp_path)
    sketch.set(population=sketch.raster("p.tif", [[5, -9999], [0, 2.5]], 0, cell, cell))
    assert sketch.build().network.sources.people.sum() == pytest.approx(7.5)


def test_a_population_csv(tmp_path):
    lon, lat = lon_lat(500, 0)
    sketch = Sketch(tmp_path).text("population", "p.csv", f"緯度,経度,人口\n{lat},{lon},12\n")
    assert (sketch.build().people, sketch.longest_s()) == (12, 500)


def test_blank_and_zero_capacities(tmp_path):
    sketch = Sketch(tmp_path).sites([(900, 0)] * 3, {"capacity": "c"}, c=["50", None, "0"])
    mapped = sketch.build()
    assert mapped.network.sites.capacity.tolist() == [50, np.inf, 0]
    assert (counts(mapped)["capacity_blank"], counts(mapped)["capacity_zero"]) == (1, 1)
    sketch.data["sites"]["blank_capacity"] = 20
    assert sketch.build().network.sites.capacity.tolist() == [50, 20, 0]


def test_floor_area_fills_in_for_capacity(tmp_path):
    keys = {"capacity": "c", "floor_area": "a"}
    sketch = Sketch(tmp_path).sites([(900, 0)] * 3, keys, c=[50, None, 0], a=[9, 100.3, 10])
    assert sketch.town().sites["capacity"].tolist() == [50, 200, 20]


def test_sites_take_walkers_only_unless_marked(tmp_path):
    sketch = Sketch(tmp_path).layer("sites", [(900, 0)] * 3, c=["可", "no", "?!"])
    assert (sketch.build().network.sites.access[:, CAR] == CLOSED).all()
    sketch.data["sites"]["cars"] = "c"
    mapped = sketch.build()
    assert mapped.network.sites.access[:, CAR].tolist() == [0, CLOSED, CLOSED]
    assert mapped.sites["kind"].tolist() == ["site", "building", "building"]
    assert counts(mapped)["unknown_flag"] == 1


def test_far_and_filtered_sites_are_left_out_and_counted(tmp_path):
    keys = {"filter": {"field": "災害", "contains": "津波"}}
    places = [(900, 0), (100, 0), (500, 40_000)]
    mapped = Sketch(tmp_path).sites(places, keys, 災害=["洪水　津波", "洪水", "津波"]).build()
    assert local(mapped.sites.geometry) == [[900, 0]]
    assert (counts(mapped)["filtered"], counts(mapped)["site_far_from_road"]) == (1, 1)


def test_the_way_to_a_site_counts_up_to_its_edge(tmp_path):
    assert Sketch(tmp_path).sites([(600, 120)]).longest_s() == 720
    assert Sketch(tmp_path).sites([shapely.box(400, 20, 800, 820)]).longest_s() == 620
