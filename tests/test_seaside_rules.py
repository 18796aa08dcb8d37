"""Each rule's first plan on Seaside, with its wave and with full sites, against walking."""

import pytest
from mixed_evacuation.core import solver
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.planning.study import Study
from mixed_evacuation.core.scenario import scenario_from_dict


@pytest.fixture(scope="module")
def wave(shared):
    data = {
        "roads": "road_network.shp",
        "population": "population_distribution.shp",
        "sites": {"path": "shelter_locations.shp", "cars": True},
        "wave": "depth",
        "settings": {"step_s": 60},
    }
    scenario = scenario_from_dict(data, shared / "data" / "seaside")
    return Study(read_town(scenario), scenario).mapped.network


@pytest.mark.parametrize(
    ("rule", "trouble"),
    [("whole-lanes", "wave"), ("district-sites", "wave"), ("district-sites", "full sites")],
)
def test_a_search_that_is_stopped_at_once_beats_walking(wave, rule, trouble):
    network = wave
    if trouble == "full sites":
        network = wave.without_closures().with_sites(capacity=wave.sites.capacity.clip(max=600))
    plan = solver.quickest_plan(network, variant=rule, stop=lambda: True)
    check_plan(network, plan, variant=rule)
    assert plan.evacuated == pytest.approx(4502)
    walking = solver.nearest_site_plan(network)
    assert walking.evacuated < 4200 if trouble == "wave" else plan.steps <= walking.steps
