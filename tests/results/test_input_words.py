"""Assumptions are printed in words, never in the scenario file's syntax."""

import re

from mixed_evacuation.core.results.input_words import class_widths_text, input_text
from mixed_evacuation.core.scenario import CLASS_WIDTHS_M


def test_the_keys_of_a_layer_are_put_in_words():
    sites = {"path": "s.gpkg", "layer": "a", "cars": True, "capacity": 1200, "crs": "EPSG:4326"}
    assert input_text("sites", {**sites, "filter": {"field": "town", "contains": "Kochi"}}) == (
        "s.gpkg (its layer “a”; Takes cars: yes; Capacity: 1,200; Coordinate system: WGS 84; "
        "only where “town” contains “Kochi”)"
    )
    assert input_text("population", {"path": "p.shp", "label": "Census", "slow": 0.3}) == (
        "Census (Share who walk slowly: 30.0 %)"
    )
    assert input_text("roads", {"path": "r.shp", "class_values": {"3": "living_street"}}) == (
        "r.shp (Values of the class: “3” means “Shared street”)"
    )


def test_classes_of_road_have_their_names():
    text = class_widths_text({**CLASS_WIDTHS_M, "farm": 7})
    assert text.startswith("7 m: Expressway, Trunk road, Main road, “farm”; 6 m: Secondary road")
    assert not re.search("_|motorway", text)
