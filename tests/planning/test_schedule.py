"""The time limit is shared out on a clock that the test turns."""

import math

import pytest
from mixed_evacuation.core.model import Status
from mixed_evacuation.core.planning.schedule import Schedule

WEIGHTS = {"plan": 6, "walk_only": 3, "writing": 1}


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


def test_time_that_a_stage_leaves_goes_to_the_later_ones():
    clock = Clock()
    schedule = Schedule(WEIGHTS, time_limit_s=100, clock=clock)
    with schedule.stage("plan") as slot:
        assert slot.deadline == 60
        clock.now = 20
        assert not slot.stop()
    with schedule.stage("walk_only") as slot:
        assert slot.deadline == 20 + 80 * 3 / 4
        clock.now = 80
        assert slot.stop()
    assert schedule.timings_s == {"plan": 20, "walk_only": 60}


@pytest.mark.parametrize(("limit_s", "deadline"), [(None, 5), (1000, 600)])
def test_a_default_limit_yields_to_the_users(limit_s, deadline):
    schedule = Schedule(WEIGHTS, time_limit_s=limit_s, clock=Clock())
    with schedule.stage("plan", default_limit_s=5) as slot:
        assert slot.deadline == deadline


def test_parts_share_their_stage():
    clock = Clock()
    with Schedule({"plan": 1}, time_limit_s=60, clock=clock).stage("plan") as slot:
        assert slot.part(0, 3, weight=4).deadline == 40
        clock.now = 10
        assert slot.part(1, 3).deadline == 35
        assert slot.part(2, 3).deadline == 60


def test_without_a_limit_only_the_user_stops_a_run():
    asked = []
    with Schedule(WEIGHTS, stop=lambda: bool(asked)).stage("plan") as slot:
        part = slot.part(0, 2)
        assert part.deadline == math.inf
        assert not part.stop()
        asked.append(True)
        assert part.stop()


def test_progress_carries_the_bounds_in_seconds_and_never_falls():
    updates = []
    with Schedule(WEIGHTS, listener=updates.append).stage("plan") as slot:
        report = slot.reporter(step_s=15)
        report(Status("time", 9, 10))
        report(Status("time", 2, None))
    assert [(u.lower_bound_s, u.upper_bound_s) for u in updates[1:]] == [(135, 150), (30, None)]
    assert updates[0].fraction < updates[1].fraction == updates[2].fraction < 0.6
