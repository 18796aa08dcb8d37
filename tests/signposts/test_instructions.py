"""What a plan to announce says must be what it has counted on."""

from dataclasses import replace

import pytest
import shapely
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.signposts import Ground, try_out
from mixed_evacuation.core.signposts.catchments import fitted_signs
from mixed_evacuation.core.signposts.starts import nearest_site_signs
from signed_towns import BY_DISTRICT, RULE, free_case
from tiny_town import around, home, plan_town, road, site


def test_strangers_are_not_put_into_one_car_to_fit_the_parking(tmp_path):
    stops = [0, 200, 400, 600]
    result = plan_town(
        tmp_path,
        roads=[road((x, 0), (x + 200, 0)) for x in stops],
        population=[home((x, 0), 1) for x in stops],
        sites=[site((800, 0), parking=2)],
        fields={"sites": {"parking": "parking"}},
        settings={**RULE, "must_drive_share": 1, "people_per_car": 2},
    )
    assert (result["signposts"]["cars"], result["evacuated"], result["stranded"]) == (2, 2, 2)


def test_a_district_whose_walkers_are_all_lost_is_not_listed_as_driving(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (1000, 0))],
        population=[home((0, 0), 8, district="Cape")],
        sites=[site((1000, 0))],
        fields=BY_DISTRICT,
        settings={**RULE, "must_drive_share": 0.5, "deadline_s": 500},
        choices={"districts": [{"name": "Cape"}]},
    )
    assert (result["by_car"], result["stranded"]) == (4, 4)
    assert result.section("districts")["rows"][0][2] == "Walk"


@pytest.mark.parametrize(
    ("width_m", "settings", "time_s"),
    [
        # Each kind has half a person a step, so the 15th slow one enters at step 29, for 20 steps.
        (1, {"slow_share": 0.5, "walkers_per_m_s": 0.1}, 490),
        # With nobody else on it, the slow have the whole footway.
        (1, {"slow_share": 1, "walkers_per_m_s": 0.1}, 490),
        # Three slow walkers get a place a step, and leave the other 27 three places.
        (2, {"slow_share": 0.1, "walkers_per_m_s": 0.2}, 220),
        (0.4, {"walkers_per_m_s": 0.1}, 990),
        # A lane passes half a person a step.
        (3, {"must_drive_share": 1, "cars_per_lane_h": 90}, 610),
    ],
)
def test_a_road_that_passes_less_than_one_a_step_still_saves_all(
    tmp_path, width_m, settings, time_s
):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), width_m)],
        population=[home((0, 0), 30)],
        sites=[site((100, 0), cars="must_drive_share" in settings)],
        settings={**RULE, **settings},
    )
    assert (result["evacuated"], result["street"]["safe"], result["time_s"]) == (30, 30, time_s)
    assert result["rule_cost"]["unrestricted"]["time_s"] <= time_s


def test_a_road_that_narrows_to_less_than_one_a_step_is_still_used(tmp_path):
    narrowed = {"geometry": around(50, 0), "width_m": 0.5, "from_s": 45}
    result = plan_town(
        tmp_path,
        sites=[site((100, 0), cars=False)],
        what_if={"roads": [narrowed]},
        settings={**RULE, "walkers_per_m_s": 0.1},
    )
    assert result["evacuated"] == 40
    assert result["rule_cost"]["unrestricted"]["time_s"] == result["time_s"] > 400


def test_the_checker_refuses_one_who_squeezes_in_without_waiting(tmp_path):
    narrow = {"roads": [road((0, 0), (100, 0), 0.2)], "population": [home((0, 0), 2)]}
    free, settings = free_case(tmp_path, **narrow)
    ground = Ground(free.mapped, settings)
    plan = try_out(ground, nearest_site_signs(ground)).plan(free.plan)
    check_plan(ground.network, plan)
    assert [route.enter.tolist() for route in plan.routes] == [[1], [3]]
    for hasty in range(2):
        routes = list(plan.routes)
        routes[hasty] = replace(routes[hasty], enter=routes[hasty].enter - 1)
        with pytest.raises(SolverError) as error:
            check_plan(ground.network, replace(plan, routes=tuple(routes)))
        assert "more people enter road" in error.value.details


def test_whole_lanes_say_that_a_footway_is_too_narrow_for_the_time_step(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), 1)],
        population=[home((0, 0), 4)],
        settings={"rule": "whole-lanes", "slow_share": 0.5},
    )
    assert result["evacuated"] == 2
    assert any("with a longer step it can" in warning for warning in result["warnings"])


def test_the_stranded_stand_in_the_queues_of_the_rehearsal(tmp_path):
    """The plan saves nobody from Cape, but their cars fill the lane that those of Port need."""

    def rehearsed(people):
        return plan_town(
            tmp_path / str(people),
            roads=[road((0, 0), (100, 0)), road((100, 0), (200, 0))],
            population=[home((0, 0), people, district="Cape"), home((100, 0), 60, district="Port")],
            sites=[site((200, 0))],
            wave=[(shapely.box(30, -10, 60, 10), {"time": 1})],
            fields=BY_DISTRICT,
            settings={**RULE, "must_drive_share": 1},
        )

    few, many = rehearsed(2), rehearsed(60)
    assert (few["evacuated"], many["evacuated"], many["stranded"]) == (60, 60, 60)
    assert (many["street"]["safe"], many["street"]["caught"], many["street"]["cars"]) == (60, 0, 30)
    assert many["street"]["time_s"] > 1.5 * few["street"]["time_s"]


def test_an_overflow_is_passed_on_through_a_full_site_before_any_search(tmp_path):
    """West is nearest to 20 and holds 10. Middle is full with its own 10, who must go east."""
    street = [road((x, 0), (x + 100, 0)) for x in range(0, 900, 100)]
    free, settings = free_case(
        tmp_path,
        roads=[*street, road((400, 0), (400, 50))],
        population=[home((x, 0), 10) for x in (100, 200, 600)],
        sites=[site((0, 0), "West", 10), site((400, 50), "Middle", 10), site((900, 0), "East")],
    )
    ground = Ground(free.mapped, settings)
    nearest = nearest_site_signs(ground)
    fitted = fitted_signs(ground, nearest)
    assert [try_out(ground, signs).outcome.safe for signs in (nearest, fitted)] == [20, 30]
    assert fitted_signs(ground, fitted) is None
