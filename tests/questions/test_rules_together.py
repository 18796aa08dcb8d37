"""Each rule with the wave, with full sites and with a what-if.

Two streets lead from 40 people: 100 m east, and 300 m west. Nobody may drive, and each street
passes four people a step, so everyone is at the west site after 30 + 9 steps.
"""

import pytest
import shapely
from pytest import approx
from tiny_town import Planned, plan_town, road, site, write_town

RULES = ["continuous", "whole-lanes", "own-split", "districts", "district-sites"]
pytestmark = pytest.mark.parametrize("rule", RULES)


def town(rule, east=None, west=None, **parts):
    split = {"pavement": 4, "carriageway": 0}
    return {
        "roads": [road((0, 0), (100, 0), **split), road((0, 0), (-300, 0), **split)],
        "sites": [site((100, 0), "East", east, False), site((-300, 0), "West", west, False)],
        "fields": {"roads": {"walk_width": "pavement", "car_width": "carriageway"}},
        "settings": {"rule": rule},
        **parts,
    }


@pytest.mark.parametrize("stopped", [False, True])
def test_everyone_turns_away_from_the_wave(tmp_path, rule, stopped):
    path = write_town(tmp_path, **town(rule, wave=[(shapely.box(40, -10, 60, 10), {"time": 20})]))
    result = Planned(path, tmp_path / "out", stop=lambda: stopped)
    assert (result["evacuated"], result["time_s"]) == (approx(40), 390)


def test_sites_fill(tmp_path, rule):
    result = plan_town(tmp_path, **town(rule, east=12, west=20))
    assert (result["evacuated"], result["proven"]) == (20 if rule == "district-sites" else 32, True)


def test_the_near_site_is_lost(tmp_path, rule):
    result = plan_town(tmp_path, **town(rule, what_if={"closed_sites": ["East"]}))
    assert (result["evacuated"], result["time_s"], result["proven"]) == (40, 390, True)
