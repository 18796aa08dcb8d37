import copy
import json

import numpy as np
import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.model import CLOSED
from mixed_evacuation.core.network_file import network_from_dict, read_network

SAMPLE = {
    "format": "mixevac-network/1",
    "name": "南部町",
    "step_s": 15,
    "q_walk": 18,
    "q_car": 2.25,
    "arcs": [
        {"from": 9_000_000_000, "to": 7, "capacity": 5, "walk": 4, "car": 1, "two_way": True},
        {"from": 7, "to": 30, "capacity": 2.5, "walk": 2.0, "car": None},
    ],
    "sources": [{"vertex": 9_000_000_000, "people": 12}],
    "sites": [{"vertex": 7, "capacity": None, "cars": True}, {"vertex": 30, "capacity": 3}],
}


def changed(*path, value):
    data = target = copy.deepcopy(SAMPLE)
    for key in path[:-1]:
        target = target[key]
    target[path[-1]] = value
    return data


def test_sparse_vertex_ids_are_renumbered():
    network = network_from_dict(SAMPLE)
    assert network.vertex_count == 3
    assert (network.roads.tail.tolist(), network.roads.head.tolist()) == ([2, 0], [0, 1])
    assert network.roads.transit.tolist() == [[[4, 4], [1, 1]], [[2, CLOSED], [CLOSED, CLOSED]]]
    assert network.sources.vertex.tolist() == [[2, 2]]
    assert network.sites.capacity.tolist() == [np.inf, 3]
    assert network.sites.access.tolist() == [[0, 0], [0, CLOSED]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_files_are_read_as_windows_saves_them(tmp_path, encoding):
    path = tmp_path / "道路 網.json"
    path.write_bytes(json.dumps(SAMPLE, ensure_ascii=False, indent=1).encode(encoding))
    assert read_network(path).sources.people.tolist() == [12]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ([], "“network” must be an object"),
        (changed("format", value="mixevac-scenario/1"), "“format” must be"),
        (changed("step_s", value=0), "“step_s” must be more than 0"),
        (changed("q_car", value="2.25"), "“q_car” must be a number"),
        (changed("arcs", value={}), "“arcs” must be a list"),
        (changed("arcs", 1, "capacity", value=None), r"“arcs\[1\].capacity” must be a number"),
        (changed("arcs", 1, "capacity", value=float("nan")), "not NaN"),
        (changed("arcs", 1, "walk", value=1.5), "must be a whole number"),
        (changed("arcs", 1, "walk", value=-1), "must be a whole number"),
        (changed("arcs", 1, "walk", value=True), "must be a whole number"),
        (changed("arcs", 1, "two_way", value="no"), "must be true or false"),
        (changed("arcs", 1, "twoway", value=True), "Did you mean “two_way”"),
        (changed("arcs", 1, "split", value={"walk": 2, "car": 1}), "than the arc's capacity"),
        (changed("arcs", 0, "split", value={"walk": 2, "car": 1}), "false on an arc with a split"),
        (changed("sources", 0, "people", value=-3), "must be a number from 0"),
        (changed("sources", 0, value={"vertex": 7}), r"needs the key “sources\[0\].people”"),
        (changed("arcs", 1, value={"from": 7, "to": 30, "capacity": 1, "walk": 1}), r"\].car”"),
        (changed("q_car", value=None), "In the network, .* not null"),
        (changed("sites", 0, "vertex", value="7"), "must be a whole number"),
    ],
)
def test_a_fault_is_named(data, expected):
    with pytest.raises(InputError, match=expected):
        network_from_dict(data)


def test_a_split_is_required_only_when_asked_for():
    data = changed("arcs", 1, "split", value={"walk": 2, "car": 0.5})
    assert network_from_dict(data).roads.split is None
    with pytest.raises(InputError, match=r"arcs\[0\].split"):
        network_from_dict(data, need_split=True)
    del data["arcs"][0]
    assert network_from_dict(data, need_split=True).roads.split.tolist() == [[[2, 0], [0.5, 0]]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("", "line 1"), ('{\n"q_car": 1,,}', "line 2"), ('{"q_car": 1, "q_car": 2}', "twice")],
)
def test_broken_json_is_located(tmp_path, text, expected):
    (tmp_path / "n.json").write_text(text)
    with pytest.raises(InputError, match=expected):
        read_network(tmp_path / "n.json")
