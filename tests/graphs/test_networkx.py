"""Graphs go in and come back: OSMnx's streets, and arcs as in a network file."""

import copy
import dataclasses
import re

import networkx as nx
import numpy as np
import osmnx
import pytest
from mixed_evacuation.core import network_file
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.graphs import from_networkx, to_networkx
from mixed_evacuation.core.model import CAR, CLOSED, WALK, Network, Roads, Sites, Sources
from mixed_evacuation.core.scenario import Settings
from mixed_evacuation.core.solver import quickest_plan
from source_tree import ROOT

ARC = {"capacity": 1, "walk": 2, "car": None}
ENDS = {"sources": [{"vertex": "b", "people": 6}], "sites": [{"vertex": "a"}]}


def assert_same(one, other, kind=Network):
    for field in dataclasses.fields(kind):
        mine, theirs = getattr(one, field.name), getattr(other, field.name)
        if dataclasses.is_dataclass(mine):
            assert_same(mine, theirs, type(mine))
        else:
            np.testing.assert_array_equal(mine, theirs, err_msg=field.name, strict=True)


def network_with_every_column(seed, modes):
    """Few vertices, so that there are loops and parallel roads."""
    random = np.random.default_rng(seed)

    def whole(*shape, low=CLOSED, high=3):
        return random.integers(low, high, shape)

    shares = (12, modes, 2)
    roads = Roads(
        tail=whole(12, low=0),
        head=whole(12, low=0),
        width=random.random(12) + 6,
        transit=np.where(random.random(shares) < 0.5, CLOSED, whole(*shares)),
        last_entry=whole(*shares),
        narrow_from=whole(12, low=0),
        narrow_factor=random.random(12),
        split=random.random(shares),
    )
    sources = Sources(
        whole(4, modes, low=0), random.random(4), whole(4, modes), random.random(4), whole(4, low=0)
    )
    limits = np.array([np.inf, 0, 2.5])
    sites = Sites(whole(3, modes, low=0), limits, whole(3, modes), limits[::-1], whole(3))
    return Network(5, roads, sources, sites, 7.5, 1.1, 0.3, whole(5), 2.75)


@pytest.mark.parametrize("modes", [2, 3])
@pytest.mark.parametrize("seed", range(5))
def test_a_round_trip_loses_nothing(seed, modes):
    network = network_with_every_column(seed, modes)
    once = from_networkx(to_networkx(network))
    assert_same(once, network)
    assert_same(from_networkx(to_networkx(once)), network)
    calm = once.without_closures().with_roads(split=None)
    assert_same(from_networkx(to_networkx(calm)), calm)


def test_a_real_network_survives_the_round_trip(shared):
    network = network_file.read_network(shared / "networks/seaside.json")
    assert_same(network_file.from_networkx(network_file.to_networkx(network)), network)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph])
def test_a_plan_comes_back_on_the_same_edges(kind):
    graph = kind(q_walk=2, q_car=1, step_s=10, **ENDS)
    graph.add_edge("a", "b", **{**ARC, "walk": 1.2}, two_way=True, colour="red")
    before = copy.deepcopy(graph)
    network = from_networkx(graph)
    result = to_networkx(network, quickest_plan(network))
    assert nx.utils.graphs_equal(graph, before)
    assert type(result) is kind and list(result.edges) == list(graph.edges)
    [(_, _, edge)] = result.edges(data=True)
    assert (edge["colour"], edge["by_walk"], edge["by_walk_back"]) == ("red", 0, pytest.approx(6))
    assert edge["walk_width_back"] == pytest.approx(1)
    # 1.2 steps count as 2, and two people set out at each of the steps 0, 1 and 2.
    assert result.graph["plan"]["time_s"] == 40
    assert {tuple(route["nodes"]) for route in result.graph["plan"]["routes"]} == {("b", "a")}
    assert result.nodes["a"]["arrivals"] == result.nodes["b"]["by_walk"] == pytest.approx(6)

    again = from_networkx(result)
    assert_same(again, network)
    assert "by_walk" not in to_networkx(again).nodes["b"]


@pytest.fixture
def town(tmp_path):
    """A two-way street from 1 to 2 with a crescent beside it, then a one-way street from 3 to 2."""
    places = {1: (0, 0), 2: (1, 0), 3: (2, 0), 4: (0.5, 0.5), 5: (1, -1), 6: (-1, 0)}
    ways = {
        10: ([1, 2], {"highway": "residential", "width": "5"}),
        11: ([2, 4, 1], {"highway": "footway"}),
        12: ([2, 3], {"highway": "primary", "oneway": "-1", "maxspeed": "60"}),
        13: ([2, 5], {"highway": "construction"}),
        14: ([6, 1], {"highway": "service", "maxspeed": "5"}),
    }
    text = "".join(
        f'<node id="{n}" lon="{x / 1000}" lat="{y / 1000}"/>' for n, (x, y) in places.items()
    )
    for way, (nodes, tags) in ways.items():
        text += f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in nodes)
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>"
    (tmp_path / "town.osm").write_text(f'<osm version="0.6">{text}</osm>')
    return osmnx.graph_from_xml(tmp_path / "town.osm", retain_all=True)


@pytest.mark.parametrize("prepare", [lambda graph: graph, osmnx.convert.to_undirected])
def test_streets_share_their_width_and_are_rounded_up(town, prepare):
    graph = prepare(osmnx.add_edge_travel_times(osmnx.add_edge_speeds(town)))
    network = from_networkx(graph, sources=[], sites=[], settings=Settings(step_s=10))
    found = {
        graph.edges[road.forward]["osmid"]: (width, *transit[WALK], *sorted(transit[CAR]))
        for road, width, transit in zip(network.edges, network.roads.width, network.roads.transit)
    }
    # A street is 111.2 m long: 11.1 steps on foot, 3.7 by car, and 8.01 at 5 km/h.
    assert len(network.edges) == 5 and found == {
        10: (5, 12, 12, 4, 4),
        11: (1.5, 16, 16, CLOSED, CLOSED),
        12: (7, 12, 12, CLOSED, 4),
        13: (0, *[CLOSED] * 4),
        14: (3, 12, 12, 9, 9),
    }
    assert (network.q_walk, network.q_car) == pytest.approx((12, 10 / 9))
    assert any("not roads" in note for note in network.notes)
    assert_same(from_networkx(to_networkx(network)), network)


@pytest.mark.parametrize("prepare", [lambda graph: graph, osmnx.convert.to_undirected])
@pytest.mark.parametrize(("home", "site", "by_car"), [(3, 1, 2), (1, 3, 0)])
def test_only_walkers_go_against_a_one_way_street(town, prepare, home, site, by_car):
    town.nodes[home]["people"], town.nodes[5]["people"] = 2, 1
    network = from_networkx(prepare(town), sites=[{"vertex": site, "cars": True}])
    plan = quickest_plan(network)
    check_plan(network, plan)
    result = to_networkx(network, plan)
    edge = result.edges[3, 2, 0]
    assert (edge["by_car"], edge["by_walk_back"]) == pytest.approx((by_car, 2 - by_car))
    assert result.nodes[5]["stranded"] == 1 == pytest.approx(result.graph["plan"]["stranded"])
    assert osmnx.convert.graph_to_gdfs(result, nodes=False)["by_car"].max() == pytest.approx(by_car)


@pytest.mark.parametrize(("oneway", "widths"), [(False, [4]), (True, [4, 6])])
def test_opposite_edges_are_one_road_unless_they_are_one_way(oneway, widths):
    graph = nx.DiGraph(**ENDS)
    graph.add_edge("a", "b", length=10, oneway=oneway, width=["4", "5"])
    graph.add_edge("b", "a", length=11, oneway=oneway, lanes="2")
    assert from_networkx(graph).roads.width.tolist() == widths


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda g: g.edges["a", "b"].pop("car"), r"\('a', 'b'\)\]: Add the attribute “car”"),
        (lambda g: g.edges["a", "b"].update(capacity=float("nan")), "“capacity” must be a number"),
        (lambda g: g.edges["a", "b"].update(two_way="False"), "true or false"),
        (lambda g: g.add_edge("b", "a", **g.edges["a", "b"]), "same edge in the other direction"),
        (lambda g: g.add_edges_from(["ab", "bc"], **ARC, road_index=0), "two opposite edges"),
        (lambda g: g.edges["a", "b"].update(two_way=False, split={"walk": 1, "car": 1}), "in all"),
        (lambda g: g.graph.pop("q_car"), "“q_car”"),
        (lambda g: (g.graph.clear(), g.edges["a", "b"].update(length=5)), "“q_walk”"),
        (lambda g: g.graph.pop("sources"), "“sources”"),
        (lambda g: g.graph.update(sites=["a"]), "“sites” must be"),
        (lambda g: g.graph.update(sites=[{"vertex": "z"}]), r"sites\[0\].*a node of the graph"),
        (lambda g: g.graph.update(sites=[{"vertex": "a", "capacty": 1}]), "“capacty” is unknown"),
        (lambda g: g.nodes["a"].update(people=3), "differ from the graph's"),
        (lambda g: g.nodes["a"].update(last_dry=3), r"nodes\['b'\]: Add the attribute"),
        (lambda g: nx.set_node_attributes(g, 2.5, "last_dry"), "“last_dry” must be of the type"),
        (lambda g: g.edges["a", "b"].update(narrow_from=0, narrow_factor=50), "from 0 to 1"),
        (lambda g: g.edges["a", "b"].update(narrow_factor=0.5), "or neither"),
        (lambda g: g.graph.update(sites=[{"vertex": "a", "parking": -1}]), "“parking” must be"),
    ],
)
def test_a_doubtful_graph_is_refused_with_the_place_named(change, said):
    graph = nx.DiGraph([("a", "b", {**ARC, "two_way": True})], q_walk=1, q_car=1, **ENDS)
    change(graph)
    with pytest.raises(InputError, match=said):
        from_networkx(graph)


def test_a_closure_on_streets_is_refused_and_not_ignored():
    flooded, closed = (nx.DiGraph([("a", "b", {"length": 10})], **ENDS) for _ in range(2))
    nx.set_node_attributes(flooded, 3, "last_dry")
    closed.edges["a", "b"]["last_entry"] = [3, 3]
    for graph, name in ((flooded, "last_dry"), (closed, "last_entry")):
        with pytest.raises(InputError, match=f"“{name}” is read only from arcs"):
            from_networkx(graph)


def test_what_cannot_be_honoured_is_refused(town):
    with pytest.raises(InputError, match="“deadline_s” does not apply"):
        from_networkx(town, sources=[], sites=[], settings=Settings(deadline_s=600))
    with pytest.raises(InputError, match="Add the attribute “from”"):
        from_networkx(town.to_undirected(), sources=[], sites=[])
    network = from_networkx(town, sources=[], sites=[])
    with pytest.raises(InputError, match="no longer its graph's"):
        to_networkx(network.with_roads(head=network.roads.tail))
    other = from_networkx(nx.Graph([("a", "b", ARC)], q_walk=1, q_car=1, **ENDS))
    with pytest.raises(InputError, match="another network"):
        to_networkx(network, quickest_plan(other))


def test_the_example_in_the_manual_prints_what_it_says(capsys):
    manual = (ROOT / "docs/development.md").read_text(encoding="utf-8")
    [example] = [code for code in re.findall(r"```python\n(.*?)```", manual, re.S) if "nx." in code]
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print.*  # (.*)", example)
