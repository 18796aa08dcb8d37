"""OpenStreetMap's access tags and barriers mean the same in a file, a download and GraphML."""

import networkx as nx
import numpy as np
import pytest
from inputs.sketch import Sketch, counts, lon_lat, placed
from inputs.test_road_products import modes, streets
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import download_roads
from mixed_evacuation.core.model import CAR, WALK
from overpass_stand_in import overpass
from shapely import Point

WAYS = [
    ({"motorroad": "yes"}, "c"),
    ({"motorroad": "yes", "foot": "yes"}, "b"),
    ({"vehicle": "no"}, "w"),
    ({"vehicle": "no", "motorcar": "yes"}, "b"),
    ({"access": "no"}, "n"),
    ({"access": "no", "foot": "designated"}, "w"),
    ({"access": "private"}, "w"),
    ({"access": "destination"}, "b"),
    ({"motor_vehicle": "forestry"}, "w"),
    ({"highway": "motorway"}, "c"),
    ({"highway": "motorway", "oneway": "no"}, "c"),
]
BARRIERS = [
    ({"barrier": "bollard"}, "w"),
    ({"barrier": "bollard", "motor_vehicle": "yes"}, "b"),
    ({"barrier": "gate"}, "b"),
    ({"barrier": "gate", "locked": "yes"}, "n"),
    ({"barrier": "gate", "locked": "yes", "foot": "yes"}, "w"),
    ({"barrier": "gate", "access": "private"}, "n"),
    ({"barrier": "lift_gate", "access": "private"}, "w"),
    ({"barrier": "fence"}, "n"),
    ({"barrier": "kerb"}, "b"),
]


def osm_town(tmp_path, monkeypatch, form, rows):
    """A street of 1 km for each pair of a way's tags and its middle node's, saved in `form`."""
    nodes, ways = {}, {}
    for row, (way_tags, node_tags) in enumerate(rows):
        ids = [10 * row + step for step in (1, 2, 3)]
        for node, x, tags in zip(ids, (0, 500, 1000), ({}, node_tags, {})):
            nodes[node] = (*lon_lat(x, 50 * row), tags)
        ways[row + 1] = (ids, {"highway": "residential", **way_tags})
    sketch = Sketch(tmp_path)
    if form == "download":
        elements = [
            {"type": "node", "id": n, "lon": x, "lat": y, "tags": tags}
            for n, (x, y, tags) in nodes.items()
        ] + [{"type": "way", "id": n, "nodes": ids, "tags": t} for n, (ids, t) in ways.items()]
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with overpass({"elements": elements}) as server:
            area = (*lon_lat(-100, -100), *lon_lat(1100, 900))
            download_roads(area, tmp_path / "osm.gpkg", None, server.url)
        return sketch.set(roads={"path": "osm.gpkg"})
    if form == "graphml":
        graph = nx.MultiDiGraph(crs="epsg:4326")
        graph.add_nodes_from((n, {"x": x, "y": y, **tags}) for n, (x, y, tags) in nodes.items())
        for n, (ids, tags) in ways.items():
            for path in (ids, ids[::-1]):
                nx.add_path(graph, path, **{"osmid": n, "oneway": "False", **tags})
        nx.write_graphml(graph, tmp_path / "town.graphml")
        return sketch.set(roads={"path": "town.graphml"})

    def xml(tags):
        return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())

    text = "".join(
        f'<node id="{n}" lon="{x}" lat="{y}">{xml(tags)}</node>'
        for n, (x, y, tags) in nodes.items()
    ) + "".join(
        f'<way id="{n}">' + "".join(f'<nd ref="{node}"/>' for node in ids) + f"{xml(tags)}</way>"
        for n, (ids, tags) in ways.items()
    )
    return sketch.text("roads", "town.osm", f'<osm version="0.6">{text}</osm>')


def at(roads, x, count):
    """The road at `x` on each street."""
    return roads.iloc[[roads.distance(placed(Point(x, 50 * i))).argmin() for i in range(count)]]


@pytest.mark.parametrize("form", ["osm", "download", "graphml"])
def test_tags_of_ways(tmp_path, monkeypatch, form):
    town = osm_town(tmp_path, monkeypatch, form, [(tags, {}) for tags, _ in WAYS]).town()
    roads = at(town.roads, 100, len(WAYS))
    assert modes(roads) == "".join(expected for _, expected in WAYS)
    assert town.roads.length.sum() == pytest.approx(1000 * len(WAYS), abs=1)
    assert "ODbL" in town.credits[0]
    if form != "graphml":  # There, OSMnx has already decided.
        assert roads["car_backward"].tolist()[-2:] == [False, True]


@pytest.mark.parametrize("form", ["osm", "download", "graphml"])
def test_a_barrier_closes_only_the_place_where_it_stands(tmp_path, monkeypatch, form):
    town = osm_town(tmp_path, monkeypatch, form, [({}, tags) for tags, _ in BARRIERS]).town()
    assert modes(at(town.roads, 500, len(BARRIERS))) == "".join(open_to for _, open_to in BARRIERS)
    assert set(modes(at(town.roads, 497, len(BARRIERS)))) == {"b"}
    assert {"barrier", "gate_open"} <= set(counts(town))


@pytest.mark.parametrize(
    ("tags", "walk_s"), [({"barrier": "bollard"}, 1000), ({"barrier": "wall"}, np.inf)]
)
def test_closing_small_gaps_opens_no_way_round_a_barrier(tmp_path, monkeypatch, tags, walk_s):
    sketch = osm_town(tmp_path, monkeypatch, "osm", [({}, tags)]).settings(snap_m=5)
    assert sketch.longest_s(WALK) == pytest.approx(walk_s, abs=20)
    assert sketch.longest_s(CAR) == np.inf


@pytest.mark.filterwarnings("ignore")  # The shapefile shortens the name, as it is meant to.
def test_a_tag_that_a_shapefile_has_shortened(tmp_path):
    sketch = streets(tmp_path, file="roads.shp", highway=["service"], motor_vehicle=["no"])
    assert modes(sketch.town().roads) == "w"


@pytest.mark.parametrize("text", ["", "<graphml", "<graphml/>"])
def test_graphml_that_is_no_street_network_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="town.graphml"):
        Sketch(tmp_path).text("roads", "town.graphml", text).town()
