"""What can never help, on seeded random towns with a wave."""

import random

import pytest
import shapely
from tiny_town import around, home, plan_town, road, site

SEEDS = range(4)
SLACK = 0.05


def random_town(seed):
    """A 4 x 3 grid of 100 m streets, with the sea to the west and the hills to the east."""
    pick = random.Random(seed)
    corners = [(x, y) for x in range(0, 400, 100) for y in range(0, 300, 100)]
    return {
        "roads": [
            road((x, y), end, pick.choice([1, 2, 4]))
            for x, y in corners
            for end in ((x + 100, y), (x, y + 100))
            if end in corners
        ],
        "population": [home(corner, pick.randint(5, 40)) for corner in corners[:9]],
        "sites": [site((300, 0)), site((300, 200), "Hall", pick.randint(10, 60), cars=False)],
        "wave": [
            (shapely.box(x - 50, -50, x + 50, 250), {"time": 200 + x + pick.randint(0, 60)})
            for x in (0, 100, 200)
        ],
        "questions": {"today": False, "longest_delay": False},
    }


def assert_never_better(outcomes):
    """Each saves no more than the one before, and if as many, no sooner."""
    assert all(outcome["proven"] for outcome in outcomes)
    for before, after in zip(outcomes, outcomes[1:]):
        assert after["evacuated"] < before["evacuated"] + SLACK
        assert (
            after["evacuated"] < before["evacuated"] - SLACK or after["time_s"] >= before["time_s"]
        )
    assert (outcomes[0]["evacuated"], outcomes[0]["time_s"]) != (
        outcomes[-1]["evacuated"],
        outcomes[-1]["time_s"],
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_later_start_never_saves_more(tmp_path, seed):
    town = random_town(seed)
    assert_never_better(
        [plan_town(tmp_path, **town, settings={"delay_s": s}) for s in (0, 95, 190)]
    )


@pytest.mark.parametrize("seed", SEEDS)
def test_a_closed_road_never_saves_more(tmp_path, seed):
    closed = {"roads": [{"geometry": around(250, 0)}]}
    result = plan_town(tmp_path, **random_town(seed), what_if=closed)
    assert_never_better([result["what_if"]["base"], result])


@pytest.mark.parametrize("seed", SEEDS)
def test_fewer_permitted_cars_never_end_sooner(tmp_path, seed):
    town = random_town(seed)
    del town["wave"]
    town["questions"]["car_tradeoff"] = True
    assert_never_better(plan_town(tmp_path, **town)["car_tradeoff"][::-1])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_smaller_budget_never_saves_more(tmp_path, seed):
    town, outcomes = random_town(seed), []
    town["candidates"] = [site((0, y), f"T{y}", 25, cost=1 + y / 100) for y in (0, 100, 200)]
    for budget in (5, 3, 0):
        town["questions"]["towers"] = {"budget": budget}
        outcomes.append(plan_town(tmp_path, **town, settings={"delay_s": 150}))
    assert_never_better(outcomes)
