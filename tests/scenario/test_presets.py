import numpy as np
import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.network.terrain.effort import slope_effort
from mixed_evacuation.core.results.assumptions import assumptions
from mixed_evacuation.core.scenario import scenario_from_dict, scenario_to_dict
from mixed_evacuation.core.scenario.catalogue import all_entries
from mixed_evacuation.core.scenario.presets import PRESETS

LAYERS = {"roads": "r.shp", "population": "p.shp", "hazard": "h.shp"}


def scenario(**settings):
    return scenario_from_dict({**LAYERS, "settings": settings}, "/")


@pytest.mark.parametrize(
    ("preset", "speed", "delay_s"),
    [
        ("fdma", 1.0, 120),
        ("wakayama", 0.5, 300),
        ("cabinet-office", 0.7, 300),
        ("cabinet-office-night", 0.56, 600),
        ("cabinet-office-snow", 0.56, 300),
        ("cabinet-office-ice-night", 0.4032, 600),
        ("dogami", 1.22, 600),
    ],
)
def test_a_preset_sets_the_speed_and_the_delay(preset, speed, delay_s):
    settings = scenario(preset=preset).settings
    assert (settings.walk_speed, settings.delay_s) == (speed, delay_s)


@pytest.mark.parametrize(
    ("ending", "factor"),
    [("", 1), ("-night", 0.8), ("-snow", 0.8), ("-snow-night", 0.64), ("-ice-night", 0.576)],
)
def test_the_cabinet_offices_slow_walkers_have_its_speeds_on_grades_at_night_and_in_snow(
    ending, factor
):
    settings = scenario(preset=f"cabinet-office{ending}").settings
    level, grade = settings.slow_walk_speed / slope_effort(np.array([0, 0.05]), settings.slope)
    assert grade == pytest.approx(0.33 * factor)
    assert 0.99 * 0.53 * factor < level <= 0.53 * factor


def test_a_preset_sets_depths_only_for_layers_that_are_given():
    wakayama = scenario(preset="wakayama")
    assert (wakayama.hazard.min_depth_m, wakayama.settings.flood_depth_m) == (0.3, 0.01)
    data = {**LAYERS, "hazard": None, "sites": "s.shp", "settings": {"preset": "wakayama"}}
    assert "hazard" not in scenario_to_dict(scenario_from_dict(data, "/"))


def test_a_figure_of_ones_own_survives_saving_and_is_named_in_the_report():
    mine = scenario(preset="dogami", walk_speed=1.0)
    assert (mine.settings.walk_speed, mine.settings.delay_s) == (1, 600)
    assert scenario_from_dict(scenario_to_dict(mine), "/") == mine
    rows = {row["key"]: row["text"] for row in assumptions(mine, 10)}
    assert rows["preset"] == "Oregon's DOGAMI (read), but with your own: Walking speed"


def test_presets_set_only_declared_keys_and_an_unknown_one_is_refused():
    assert set(all_entries()) >= {key for preset in PRESETS.values() for key in preset.values}
    with pytest.raises(InputError, match="settings.preset.*wakayama"):
        scenario(preset="tokyo")
