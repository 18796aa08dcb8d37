"""A run that cannot fit is refused before it begins, with a step that does fit."""

import re

import pytest
from mixed_evacuation.core import solver
from mixed_evacuation.core.errors import TooLargeError
from mixed_evacuation.core.machine.memory import GB, MB
from mixed_evacuation.core.pipeline import check_scenario, plan_scenario
from mixed_evacuation.core.planning import workload
from mixed_evacuation.core.scenario import load_scenario
from tiny_town import home, road, site, write_town


def long_town(folder, step_s, **settings):
    """Forty homes along 20 km."""
    path = write_town(
        folder,
        roads=[road((500 * n, 0), (500 * n + 500, 0)) for n in range(40)],
        population=[home((500 * n, 0), 10) for n in range(40)],
        sites=[site((20_000, 0), cars=False)],
        settings={"step_s": step_s, **settings},
    )
    return load_scenario(path)


def facts(scenario):
    return {fact["label"]: fact["text"] for fact in check_scenario(scenario).summary["facts"]}


def test_too_short_a_step_is_refused_and_the_advised_one_runs(tmp_path, monkeypatch):
    monkeypatch.setattr(workload, "free_bytes", lambda: 5 * MB)
    scenario = long_town(tmp_path, 0.1)
    with monkeypatch.context() as unsolved, pytest.raises(TooLargeError) as refusal:
        unsolved.delattr(solver, "quickest_plan")
        plan_scenario(scenario, tmp_path / "out")
    assert not (tmp_path / "out").exists()
    pattern = r"time step of 0.1 s .* GB of memory, .* Set a time step of (\d+) s or more"
    fits_s = int(re.search(pattern, refusal.value.message)[1])

    caveat = check_scenario(scenario).summary["caveats"][0]
    assert (caveat["code"], caveat["changes"]) == ("too_little_memory", {"settings.step_s": fits_s})
    assert plan_scenario(long_town(tmp_path, fits_s), tmp_path / "out").summary["proven"]
    with pytest.raises(TooLargeError):
        plan_scenario(long_town(tmp_path, fits_s / 4), tmp_path / "out")


def test_check_tells_a_short_wait_from_a_long_one(tmp_path, monkeypatch):
    monkeypatch.setattr(workload, "free_bytes", lambda: 1000 * GB)
    waits = [
        facts(long_town(tmp_path, step_s, **settings))["Computing time, roughly"]
        for step_s, settings in (
            (60, {}),
            (60, {"rule": "whole-lanes"}),
            (0.1, {}),
            (0.1, {"time_limit_s": 20}),
        )
    ]
    assert [wait.split(":")[0] for wait in waits] == [
        *("under a minute", "a few minutes", "hours", "under a minute")
    ]
