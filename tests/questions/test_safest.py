"""The goal `safest`, on towns that can be planned by hand or by trying every margin."""

import random
from dataclasses import replace

import pytest
import shapely
from mixed_evacuation.core import solver
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.planning.schedule import Schedule
from mixed_evacuation.core.questions import Study, answer_questions, stage_weights
from mixed_evacuation.core.scenario import RULES, load_scenario
from pytest import approx
from tiny_town import around, home, plan_town, road, site, write_town


def flood(x, time_s, y=0):
    return shapely.box(x - 5, y - 5, x + 5, y + 5), {"time": time_s}


# East is 100 m away, past water that comes at 135 s. West is 200 m away, and floods at 905 s.
# Either road lets all four through in one step.
FORK = {
    "roads": [road((0, 0), (100, 0)), road((0, 0), (-200, 0))],
    "population": [home((0, 0), 4)],
    "sites": [site((100, 0), "East", cars=False), site((-200, 0), "West", cars=False)],
    "wave": [flood(85, 135), flood(-185, 905)],
}
SAFEST = {"goal": "safest"}


def caveats(result):
    return {caveat["code"]: caveat for caveat in result["caveats"]}


def test_the_safest_plan_takes_the_long_way(tmp_path):
    questions = {"bottlenecks": 1, "car_tradeoff": True}
    result = plan_town(tmp_path, **FORK, settings=SAFEST, questions=questions)
    wave = result["wave"]
    assert (result["time_s"], result["lower_bound_s"], result["proven"]) == (200, 100, True)
    assert (wave["least_margin_s"], wave["margin_proven"]) == (approx(705), True)
    assert (wave["longest_delay_s"], wave["longest_delay_proven"]) == (700, True)
    assert (wave["quickest"]["time_s"], wave["quickest"]["least_margin_s"]) == (100, approx(35))
    assert "proven to be the safest" in result["headline"]
    assert "to be the quickest" not in result["headline"]
    assert "on foot only takes 1 min 40 s, with a margin of 35 s" in result["headline"]
    for key in ("bottlenecks", "cars_needed"):
        assert "about the quickest plan" in result.section(key)["text"][-1]
    assert not {"wider_margin", "thin_margin"} & set(caveats(result))


def test_the_quickest_plan_offers_the_wider_margin(tmp_path):
    result = plan_town(tmp_path, **FORK)
    caveat = caveats(result)["wider_margin"]
    assert (result["goal"], result["time_s"]) == ("quickest", 100)
    assert (caveat["changes"], caveat["people"]) == ({"settings.goal": "safest"}, 4)
    assert "11 min 40 s" in caveat["text"]


def test_with_nothing_to_race_the_goals_are_one(tmp_path):
    quickest, safest = (
        plan_town(tmp_path / g, settings={"goal": g}) for g in ("quickest", "safest")
    )
    for key in ("headline", "time_s", "by_car", "curve", "sections"):
        assert quickest[key] == safest[key]


def test_a_way_that_stays_dry_has_no_limit_to_its_margin(tmp_path):
    result = plan_town(tmp_path, **{**FORK, "wave": [flood(85, 135)]}, settings=SAFEST)
    assert (result["time_s"], result["proven"]) == (200, True)
    assert result["wave"]["least_margin_s"] is None
    assert result["wave"]["longest_delay_unlimited"]


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "own-split"])
def test_every_rule_keeps_the_margin(tmp_path, rule):
    result = plan_town(tmp_path, **FORK, settings={**SAFEST, "rule": rule})
    assert (result["time_s"], result["lower_bound_s"]) == (200, 100)
    assert result["proven"] is (rule != "signposts")  # Its search proves nothing about a margin.
    assert result["wave"]["least_margin_s"] == approx(705)


def test_saving_more_comes_before_the_margin(tmp_path):
    sites = [site((100, 0), "East", 1, cars=False), site((-200, 0), "West", 2, cars=False)]
    result = plan_town(tmp_path, **{**FORK, "sites": sites}, settings=SAFEST)
    assert (result["evacuated"], result["proven"]) == (approx(3), True)
    assert result["wave"]["least_margin_s"] == approx(35)
    assert result.layer("stranded")["reason"].tolist() == ["sites_full"]


@pytest.mark.parametrize(("from_s", "margin_s"), [(0, 35), (250, 705)])
def test_a_what_if_is_compared_by_margin_and_none_is_kept_to_its_closure(
    tmp_path, from_s, margin_s
):
    what_if = {"roads": [{"geometry": around(-100, 0), "from_s": from_s}]}
    result = plan_town(tmp_path, **FORK, settings=SAFEST, what_if=what_if)
    assert (result["wave"]["least_margin_s"], result["proven"]) == (approx(margin_s), True)
    assert result["what_if"]["base"]["least_margin_s"] == approx(705)
    narrower = "from 11 min 45 s to 35 s" in result.section("what_if")["text"][0]
    assert narrower == (margin_s == 35)


@pytest.mark.parametrize(("goal", "tower"), [("quickest", "Near"), ("safest", "Far")])
def test_towers_are_chosen_for_the_goal(tmp_path, goal, tower):
    result = plan_town(
        tmp_path,
        **{**FORK, "sites": FORK["sites"][:1], "wave": [flood(25, 135), flood(-25, 905)]},
        candidates=[site((50, 0), "Near", 9, cost=1), site((-150, 0), "Far", 9, cost=1)],
        questions={"towers": {"count": 1}},
        settings={"goal": goal},
    )
    assert (result["towers"]["chosen"], result["towers"]["proven"]) == ([tower], True)
    assert result["proven"]


def test_a_search_that_is_cut_short_claims_no_proof(tmp_path):
    result = plan_town(tmp_path, **FORK, settings={**SAFEST, "time_limit_s": 1e-9})
    assert (result["evacuated"], result["proven"]) == (4, False)
    assert not result["wave"]["margin_proven"]
    assert "not proven to be the safest" in result["headline"]
    assert "unfinished" in caveats(result)


def random_town(seed):
    """Return a ring of four corners with a site at two, which floods in places."""
    draw = random.Random(seed)
    width, height = draw.choice([60, 90]), draw.choice([40, 70])
    corners = [(0, 0), (width, 0), (width, height), (0, height)]
    sides = list(zip(corners, corners[1:] + corners[:1]))
    return {
        "roads": [road(a, b, draw.choice([1, 3, 4])) for a, b in sides],
        "population": [home(corner, draw.randint(2, 20)) for corner in corners[:2]],
        "sites": [
            site(corners[2], "A", draw.choice([None, 12]), cars=draw.random() < 0.5),
            site(corners[3], "B", draw.choice([None, 9]), cars=False),
        ],
        "wave": [
            flood((a[0] + b[0]) / 2, draw.randint(110, 330), (a[1] + b[1]) / 2) for a, b in sides
        ],
        "questions": {"today": False, "street": False},
    }


@pytest.mark.parametrize(
    ("seed", "rule"), [(0, "continuous"), (2, "continuous"), (3, "whole-lanes")]
)
def test_it_is_the_best_of_every_margin(tmp_path, seed, rule):
    """A margin is tried as a delay, which shares no code with the search."""
    settings = {**SAFEST, "rule": rule}
    scenario = load_scenario(write_town(tmp_path, **random_town(seed), settings=settings))
    study = Study(read_town(scenario), scenario)
    main = answer_questions(study, Schedule(stage_weights(scenario))).main
    assert main.evacuated > 0
    plans = []
    while not plans or plans[-1].evacuated > plans[0].evacuated - 0.02:
        delayed = study.vary(delay_s=10.0 * len(plans), goal="quickest")
        plans.append(solver.quickest_plan(delayed.network, variant=rule))
    best, margin_s = plans[-2], 10.0 * (len(plans) - 2)
    assert main.plan.proven
    assert (main.margin.kept_s, main.plan.steps) == (margin_s, best.steps)
    assert (main.evacuated, main.plan.by_car) == approx((best.evacuated, best.by_car), abs=0.02)
    assert main.plan.lower_bound <= plans[0].steps

    if rule == "continuous":
        quickest = replace(scenario, settings=replace(scenario.settings, goal="quickest"))
        study = Study(read_town(quickest), quickest)
        answers = answer_questions(study, Schedule(stage_weights(quickest)))
        longest = answers.by_question["longest_delay"]
        in_time = longest.delay_s is not None and longest.saves == approx(best.evacuated, abs=0.02)
        assert (longest.delay_s, longest.proven) == (margin_s if in_time else None, True)
