"""A cache may save time; it may never change an answer."""

import pytest
from mixed_evacuation.core import solver
from tiny_town import Planned, write_town


@pytest.fixture
def solved(monkeypatch):
    """The networks that the solver was given."""
    seen, solve = [], solver.quickest_plan

    def spy(network, **options):
        seen.append(network)
        return solve(network, **options)

    monkeypatch.setattr(solver, "quickest_plan", spy)
    return seen


def plan(folder, **settings):
    result = Planned(write_town(folder, settings=settings), folder / "out", cache_dir=folder / "c")
    del result["timings_s"]
    return result


def test_the_same_problem_is_not_solved_twice(tmp_path, solved):
    first = plan(tmp_path)
    solved.clear()
    assert plan(tmp_path) == first
    assert solved == []


def test_a_changed_assumption_solves_again_only_what_it_changes(tmp_path, solved):
    plan(tmp_path)
    solved.clear()
    assert plan(tmp_path, cars_per_lane_h=1080)["time_s"] == 60
    assert [network.q_car for network in solved] == pytest.approx([2])


@pytest.mark.parametrize("damage", [b"", b"PK\x03\x04 cut short", "swap"])
def test_a_damaged_cache_is_ignored(tmp_path, damage):
    first = plan(tmp_path, car_share_limit=0.5)
    mixed, walking = sorted((tmp_path / "c/plans").iterdir(), key=lambda p: p.stat().st_mtime_ns)
    walking.write_bytes(mixed.read_bytes() if damage == "swap" else damage)
    assert plan(tmp_path, car_share_limit=0.5) == first


def test_the_widest_margin_is_not_sought_twice(tmp_path, monkeypatch):
    asked, can_save = [], solver.SavingTrials.can_save
    monkeypatch.setattr(
        solver.SavingTrials, "can_save", lambda *given: asked.append(given) or can_save(*given)
    )
    first = plan(tmp_path, goal="safest", deadline_s=200)
    assert asked
    asked.clear()
    again = plan(tmp_path, goal="safest", deadline_s=200)
    assert (again["time_s"], again["least_margin_s"]) == (first["time_s"], first["least_margin_s"])
    assert (again["proven"], asked) == (True, [])
