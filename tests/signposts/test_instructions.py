"""What a plan to announce says must be what it has counted on."""

from signed_towns import BY_DISTRICT, RULE
from tiny_town import home, plan_town, road, site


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
