"""A cache may save time; it may never change an answer."""

import pytest
from mixed_evacuation.core import solver
from tiny_town import Planned, write_town


@pytest.fixture
def starts(monkeypatch):
    """The `start` of each call of the solver."""
    seen, solve = [], solver.quickest_plan

    def spy(network, **options):
        seen.append(options["start"])
        return solve(network, **options)

    monkeypatch.setattr(solver, "quickest_plan", spy)
    return seen


def plan(folder, **settings):
    result = Planned(write_town(folder, settings=settings), folder / "out", cache_dir=folder / "c")
    del result["timings_s"]
    return result


def test_the_same_problem_is_not_solved_twice(tmp_path, starts):
    first = plan(tmp_path)
    starts.clear()
    assert plan(tmp_path) == first
    assert starts == []


def test_a_changed_assumption_starts_from_the_last_plan(tmp_path, starts):
    plan(tmp_path)
    starts.clear()
    assert plan(tmp_path, cars_per_lane_h=1080)["time_s"] == 60
    assert starts[0].steps == 11


@pytest.mark.parametrize("damage", [b"", b"PK\x03\x04 cut short", "swap"])
def test_a_damaged_cache_is_ignored(tmp_path, damage):
    first = plan(tmp_path, car_share_limit=0.5)
    mixed, walking = sorted((tmp_path / "c/plans").iterdir(), key=lambda p: p.stat().st_mtime_ns)
    walking.write_bytes(mixed.read_bytes() if damage == "swap" else damage)
    assert plan(tmp_path, car_share_limit=0.5) == first
