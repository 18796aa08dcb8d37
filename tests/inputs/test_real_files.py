"""Every count and name that the real files are known to hold."""

import pytest
from mixed_evacuation.core import scenario as s
from mixed_evacuation.core.inputs.cache import needs_of
from mixed_evacuation.core.inputs.formats.vector import open_layer
from mixed_evacuation.core.inputs.needs import ReadingNeeds
from mixed_evacuation.core.inputs.notes import Notes
from mixed_evacuation.core.inputs.population import read_population
from mixed_evacuation.core.inputs.roads.read import read_roads
from mixed_evacuation.core.inputs.sites import read_sites
from mixed_evacuation.core.network.topology.noding import road_graph
from pyproj import CRS

NEEDS = needs_of(
    ReadingNeeds, s.scenario_from_dict(dict.fromkeys(("roads", "population", "sites"), "a"), ".")
)
UTM = CRS("EPSG:32653")


def test_minabe_sites(shared):
    path = shared / "data/minabe/sites.csv"
    notes = Notes()
    sites = read_sites(s.SitesInput(path), UTM, NEEDS, notes)
    assert (len(sites), sites["name"][0]) == (79, "ひかり保育所")
    assert "capacity_not_chosen" in {note.code for note in notes.found}
    spec = s.SitesInput(path, capacity="収容人数（一時）", filter=s.Filter("災害区分", "津波"))
    sites = read_sites(spec, UTM, NEEDS, Notes())
    assert (len(sites), sites["capacity"].sum()) == (79, 12_976)


@pytest.mark.parametrize(
    ("file", "polygons", "people", "district"),
    [
        ("minabe/census.geojson", 35, 12_742, "堺"),
        ("kochi/census.geojson", 421, 337_190, "十津４丁目"),
        ("formats/estat_smallarea_sjis/h27ka13102.shp", 101, 141_183, "八重洲２丁目"),
    ],
)
def test_censuses(shared, file, polygons, people, district):
    spec = s.PopulationInput(shared / "data" / file)
    assert len(open_layer(spec, "population", None, Notes())) == polygons
    population = read_population(spec, UTM, None, Notes())
    assert population["people"].sum() == people
    assert district in set(population["district"])


def test_shift_jis_without_a_cpg(shared):
    path = shared / "data/formats/shelters_sjis_no_cpg/refuge_first.shp"
    notes = Notes()
    sites = read_sites(s.SitesInput(path, name="SAFIELD004"), UTM, NEEDS, notes)
    repeats = sum(note.count for note in notes.found if note.code == "site_repeated")
    assert (len(sites) + repeats, sites["name"][0]) == (413, "越前市生涯学習センター")
    assert not sites.has_z.any()


def test_streets_in_feet(shared):
    spec = s.RoadsInput(shared / "data/formats/feet_streets/streets.shp")
    layer = open_layer(spec, "roads", None, Notes())
    roads = read_roads(layer, spec, NEEDS)
    assert len(roads) == 293
    assert roads.length.sum() == pytest.approx(layer.table["Length"].sum() * 0.3048, rel=0.002)


def test_helsinki_pbf(shared):
    spec = s.RoadsInput(shared / "data/formats/Helsinki.osm.pbf")
    layer = open_layer(spec, "roads", None, Notes())
    roads = read_roads(layer, spec, NEEDS)
    found = {note.code: note.count for note in layer.notes.found}
    # Of its 2,650 ways, 71 were clipped to fewer than two nodes when the extract was made.
    assert layer.table.index.nunique() == 2650 - 71  # A way is cut in pieces at a barrier.
    assert len(roads) + found["not_a_road"] + found.get("empty_road", 0) == len(layer)
    assert "Mannerheimintie" in set(roads["name"])
    assert (roads["car_forward"] & ~roads["car_backward"]).sum() > 100
    graph = road_graph(roads, 2, Notes())
    assert graph.length.sum() == pytest.approx(roads.length.sum(), rel=0.03)
