"""Seaside with its wave, planned for the widest margin."""

from test_seaside import plan_seaside


def test_everyone_stays_far_ahead_of_the_water(shared, tmp_path):
    result = plan_seaside(
        shared,
        tmp_path,
        wave={"path": str(shared / "data/seaside/depth")},
        settings={"delay_s": 300, "goal": "safest"},
        questions={"today": False, "street": False},
    )
    wave = result["wave"]
    assert (result["evacuated"], result["proven"]) == (4502, True)
    assert wave["least_margin_s"] >= 800
    assert result["lower_bound_s"] == wave["quickest"]["time_s"] <= result["time_s"]
    assert wave["longest_delay_s"] == 1182
