"""The road files that planners download, each as a few streets of our own."""

import json

import numpy as np
import pytest
from inputs.sketch import Sketch, counts, in_degrees, line, local
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.inputs.notes import Notes
from mixed_evacuation.core.network.topology.noding import road_graph
from mixed_evacuation.core.pipeline import check_scenario, plan_scenario
from mixed_evacuation.core.scenario import load_scenario
from shapely.geometry import mapping

FULL_WIDTH = str.maketrans("0123456789", "０１２３４５６７８９")


def streets(tmp_path, keys=None, file=None, **fields):
    count = len(next(iter(fields.values())))
    lines = [line((0, 50 * i), (1000, 50 * i)) for i in range(count)]
    return Sketch(tmp_path).roads(lines, keys, file=file, **fields)


def modes(roads):
    """One letter a road: both, walkers, cars or nobody."""
    takes_cars = roads["car_forward"] | roads["car_backward"]
    return "".join("nwcb"[index] for index in roads["walk"] + 2 * takes_cars)


def said(town, code):
    return " ".join(note.message for note in town.notes if note.code == code)


N13 = {
    "N13_002": [1, 1, 3, 4, 2, 1, 1],
    "N13_003": [1, 4, 3, 3, 5, 3, 2],
    "N13_004": [1, 2, 3, 4, 7, 5, 1],
    "N13_005": [0, 2, 0, 0, 0, 0, 1],
    "N13_006": [3, 5, 1, 6, 2, 2, 4],
}


@pytest.mark.parametrize(
    ("spell", "write", "keys"),
    [
        (str, int, {}),
        (str.lower, float, {}),
        (str, lambda code: str(code).translate(FULL_WIDTH), {}),
        (str, str, {"class": "N13_003", "bridge": "N13_004", "width": "N13_006"}),
        (str, "{}.0".format, {"class": "N13_002", "tunnel": "N13_004"}),
    ],
)
def test_every_column_of_n13(tmp_path, spell, write, keys):
    fields = {spell(name): [write(code) for code in codes] for name, codes in N13.items()}
    town = streets(tmp_path, keys, "roads.shp", **fields).town()
    assert modes(town.roads) == "bcwwbb"
    assert town.roads["width"].tolist() == [5.5, 19.5, 1.5, 1.5, 3, 13]
    assert town.roads["level"].tolist() == [0, 2, -1, 0, 0, 1]
    assert town.roads["bridge"].tolist() == [False, True, False, False, False, False]
    assert town.roads["tunnel"].tolist() == [False, False, True, False, False, False]
    assert town.roads["car_forward"].equals(town.roads["car_backward"])
    assert "Read as MLIT N13 roads" in said(town, "product")
    assert counts(town)["not_a_road"] == 1
    assert not [code for code in counts(town) if code.startswith(("unknown", "field_unused"))]


@pytest.mark.parametrize("keys", [{}, {"class": "class", "width": "Width", "bridge": "state"}])
def test_gsi_centrelines_in_words(tmp_path, keys):
    town = streets(
        tmp_path,
        keys,
        **{"class": ["RdCL"] * 5},
        type=["通常部", "通常部", "石段", "通常部", "通常部"],
        rdCtg=["市区町村道等", "高速自動車国道等", "その他", "国道", "国道"],
        state=["通常部", "橋・高架", "雪覆い", "トンネル", "建設中"],
        rnkWidth=["3m未満", "5.5m-13m未満", "不明", "13m-19.5m未満", "3m未満"],
        Width=["", "7.5", "", "0", ""],
    ).town()
    assert modes(town.roads) == "bcwb"
    assert town.roads["width"].tolist() == [1.5, 7.5, 1.5, 13]
    assert town.roads["level"].tolist() == [0, 1, 0, -1]
    assert not said(town, "unknown_class") + said(town, "unknown_structure")


@pytest.mark.parametrize(
    "names",
    [
        ("ftCode", "rdCtg", "rnkWidth", "Width", "motorway"),
        ("vt_code", "vt_rdctg", "vt_rnkwidth", "vt_width", "vt_motorway"),
    ],
)
@pytest.mark.filterwarnings("ignore")  # The shapefile shortens the names, as it is meant to.
def test_gsi_vector_tiles(tmp_path, names):
    columns = (
        [2701, 2703, 2704, 2721, 2731, 2701, 2201],
        [2, 3, 0, 5, 5, 0, None],
        [0, 1, 2, 3, 4, 2, None],
        [None, None, None, None, None, 641, None],
        [9, 9, 0, 0, 0, 1, None],
    )
    roads = streets(tmp_path, file="roads.shp", **dict(zip(names, columns))).town().roads
    assert modes(roads) == "bcbwwc"
    assert roads["width"].tolist() == pytest.approx([1.5, 3, 5.5, 13, 19.5, 6.41])
    assert roads["level"].tolist() == [0, 1, -1, 0, 0, 0]


@pytest.mark.parametrize(
    ("file", "fields"),
    [
        (None, {"type": ["真幅道路"]}),
        (None, {"ftCode": [2201]}),
        ("FG-GML-503552-RdEdg-20240101.gpkg", {"vis": ["表示"]}),
    ],
)
def test_road_edges_are_refused(tmp_path, file, fields):
    with pytest.raises(InputError, match="road edges .* centrelines are needed"):
        streets(tmp_path, file=file, **fields).town()


def test_tiger(tmp_path):
    codes = ["S1100", "S1630", "S1400", "S1710", "S1500", "H3010", "R1011", "S9999"]
    town = streets(tmp_path, MTFCC=codes, FULLNAME=list("abcdefgh")).town()
    assert modes(town.roads) == "ccbwwb"
    assert "".join(town.roads["name"]) == "abcdeh"
    assert "s9999" in said(town, "unknown_class")


def test_geofabrik(tmp_path):
    town = streets(
        tmp_path,
        osm_id=[1, 2, 3],
        fclass=["motorway_link", "track_grade2", "steps"],
        oneway=["F", "T", "F"],
        maxspeed=[36, 0, 0],
        bridge=["T", "F", "F"],
        tunnel=["F", "T", "F"],
        layer=[2, 0, 0],
    ).town()
    assert modes(town.roads) == "cbw"
    assert town.roads["car_backward"].tolist() == [False, True, False]
    assert town.roads["level"].tolist() == [2, -1, 0]
    assert set(counts(town)) & {"oneway_letters", "unreadable_value"} == set()


def overture(tmp_path, segments, write=None):
    """Segments as nested GeoJSON, or in a GeoPackage with each list as `write` makes it text."""
    segments = [{"subtype": "road", "class": "residential", **each} for each in segments]
    if write:
        names = dict.fromkeys(name for each in segments for name in each)
        cells = {name: [each.get(name) for each in segments] for name in names}
        fields = {
            name: [write(v) if isinstance(v, (list, dict)) else v for v in values]
            for name, values in cells.items()
        }
        return streets(tmp_path, **fields)
    features = [
        {
            "type": "Feature",
            "properties": each,
            "geometry": mapping(in_degrees(line((0, 50 * i), (1000, 50 * i)))),
        }
        for i, each in enumerate(segments)
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features})
    return Sketch(tmp_path).text("roads", "roads.geojson", text)


def as_numpy(value):
    return str(np.array(value, dtype=object)) if isinstance(value, list) else str(value)


@pytest.mark.parametrize("write", [None, json.dumps, str, as_numpy])
def test_overture_rules_hold_only_between_their_ends(tmp_path, write):
    segment = {
        "names": {"primary": "Harbour Road", "common": None},
        "road_flags": [
            {"values": ["is_link", "is_bridge"], "between": [0.2, 0.5]},
            {"values": ["is_under_construction"], "between": [0.9, 1]},
        ],
        "width_rules": [{"value": 2.5, "between": [0.5, 1]}],
        "speed_limits": [{"max_speed": {"value": 5, "unit": "mph"}, "between": None}],
    }
    others = [{"subtype": "water", "class": None}, {"subtype": "rail", "class": "unknown"}]
    roads = overture(tmp_path, [segment, *others], write).town().roads
    assert [local(piece)[-1][0] for piece in roads.geometry] == [200, 500, 900]
    assert roads["bridge"].tolist() == [False, True, False]
    assert roads["width"].tolist() == [4, 4, 2.5]
    assert roads["speed_limit"].tolist() == pytest.approx([2.2352] * 3)
    assert set(roads["name"]) == {"Harbour Road"}


def test_overture_access(tmp_path):
    def rule(access_type, **when):
        return {"access_type": access_type, "when": when or None}

    lists = [
        [rule("denied", heading="backward"), rule("designated", mode=["motor_vehicle"])],
        [rule("denied", heading="forward", mode=["car"])],
        [rule("denied", mode=["foot"])],
        [rule("denied"), rule("allowed", mode=["foot"])],
        [rule("denied"), rule("allowed", during="Mo-Fr 09:00-17:00")],
        [rule("denied", mode=["hgv"]), rule("denied", vehicle=[{"dimension": "weight"}])],
        [rule("allowed", recognized=["as_private"])],
    ]
    roads = overture(tmp_path, [{"access_restrictions": each} for each in lists]).town().roads
    assert modes(roads) == "bbcwnbw"
    assert roads["car_forward"].tolist()[:2] == [True, False]
    assert roads["car_backward"].tolist()[:2] == [False, True]


def test_overture_rules_that_were_cut_short_are_refused(tmp_path):
    segment = {"road_flags": [{"values": ["is_bridge"]}]}
    with pytest.raises(InputError, match="“road_flags” of feature 1 cannot be read"):
        overture(tmp_path, [segment], lambda value: json.dumps(value)[:-5]).town()


def test_unknown_classes_are_reported_until_they_are_explained(tmp_path):
    fields = {"kind": [1, 2, 3, 9], "width": [5] * 4}
    town = streets(tmp_path, {"class": "kind"}, **fields).town()
    (note,) = [note for note in town.notes if note.code == "unknown_class"]
    assert note.caveat and "“1”, “2”, “3”, “9”" in note.message
    meanings = {"1": "motorway", "２": "steps", "3.0": "residential", "9": "not_a_road"}
    town = streets(tmp_path, {"class": "kind", "class_values": meanings}, **fields).town()
    assert modes(town.roads) == "cwb"
    assert not said(town, "unknown_class")


def test_unknown_bridge_values_are_reported_until_they_are_explained(tmp_path):
    with pytest.raises(InputError, match="would make every road a bridge"):
        streets(tmp_path, {"bridge": "form"}, form=["A", "B"]).town()
    town = streets(tmp_path, bridge=["", "viaduct", "大橋"]).town()
    assert town.roads["bridge"].tolist() == [False, True, True]
    assert "(“大橋”)" in said(town, "unknown_structure")
    keys = {"bridge": "form", "bridge_values": {"1": "ground", "2": "bridge", "3": "tunnel"}}
    town = streets(tmp_path, keys, form=[1, 2, 3]).town()
    assert town.roads["level"].tolist() == [0, 1, -1]
    with pytest.raises(InputError, match="“bridge_values” needs a field"):
        streets(tmp_path, {"bridge_values": {"1": "bridge"}}, form=[1]).town()


def test_what_the_user_says_of_a_code_comes_before_the_product(tmp_path):
    keys = {"class_values": {"5": "footway"}, "bridge_values": {"7": "bridge"}}
    roads = streets(tmp_path, keys, **N13).town().roads
    assert (modes(roads), roads["bridge"][4]) == ("bcwwwb", True)


def test_fields_that_a_planner_adds_to_a_product_are_read_too(tmp_path):
    roads = streets(tmp_path, N13_004=[1, 2], N13_006=[2, 2], bridge=[1, 0], width=[4.5, None])
    roads = roads.town().roads
    assert (roads["bridge"].tolist(), roads["width"].tolist()) == ([True, True], [4.5, 3])


def test_width_codes_of_an_unknown_table_are_not_metres(tmp_path):
    with pytest.raises(InputError, match="“幅員区分” seems to hold codes"):
        streets(tmp_path, 幅員区分=[1, 2, 3]).town()


def test_decisive_fields_that_were_not_used_are_mentioned(tmp_path):
    town = streets(tmp_path, width=[4], 車道幅員=[3], 通行規制=["x線"], owner=["town"]).town()
    assert "“車道幅員”, “通行規制”." in said(town, "field_unused")


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("dock-maxspeed/scenario", {"stranded": 4}),
        ("dock-maxspeed/from-dock", {"stranded": 4}),
        # Inland, on a road 3 m wide. With its width code 2 taken for metres, that is 715 s.
        ("n13-bridge-exit/scenario", {"time_s": 565}),
        ("n13-width-codes/scenario", {"time_s": 695}),
        ("rdcl-blank-width/scenario", {"time_s": 1195}),
        *(
            (case, {"time_s": 900})
            for case in (
                *("n13-expressway/scenario", "n13-expressway/class-field"),
                *("n13-overpass/scenario", "n13-overpass/bridge-field"),
                *("rdcl-expressway/scenario", "osm-motorroad/scenario"),
                *("overture-overpass/scenario", "overture-ferry/scenario"),
                "osm-locked-gate/scenario",
            )
        ),
    ],
)
def test_the_shared_cases_that_need_a_plan(shared, tmp_path, case, expected):
    summary = plan_scenario(load_scenario(shared / "cases" / f"{case}.json"), tmp_path).summary
    assert {key: summary[key] for key in expected} == expected


def test_the_other_shared_cases(shared):
    def scenario(case):
        return load_scenario(shared / "cases" / case / "scenario.json")

    assert check_scenario(scenario("rdcl-state-as-bridge")).summary["exits"] == 1
    widths = read_town(scenario("gsi-tile-width-codes")).roads["width"]
    assert widths.tolist() == [1.5, 3, 5.5, 13, 19.5]
    with pytest.raises(InputError, match="centrelines are needed"):
        read_town(scenario("fgd-road-edges"))


@pytest.mark.parametrize(("upper_level", "ways_at_crossing"), [(1, 0), (0, 4)])
def test_an_overpass_cut_at_the_crossing_stays_apart(tmp_path, upper_level, ways_at_crossing):
    arms = [line((0, 0), end) for end in ((-100, 0), (100, 0), (0, -100), (0, 100))]
    ramp = line((0, 100), (0, 200))
    levels = [0, 0, upper_level, upper_level, 0]
    town = Sketch(tmp_path).roads([*arms, ramp], N13_005=levels, N13_006=[2] * 5).town()
    graph = road_graph(town.roads, 2, Notes())
    at_crossing = np.hypot(*(graph.xy - town.roads.geometry[0].coords[0]).T) < 1
    assert at_crossing[graph.ends].sum() == ways_at_crossing
    assert len(set(graph.components())) == (1 if ways_at_crossing else 2)
