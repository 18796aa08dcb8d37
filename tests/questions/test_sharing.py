"""Questions solved in side processes give the same result, and leave no process behind."""

import json
import os
import re
import signal
import subprocess
import sys
import sysconfig
import threading
from pathlib import Path

import psutil
import pytest
from mixed_evacuation.core.machine import launch
from mixed_evacuation.core.planning import workload
from mixed_evacuation.core.planning.workload import SideAllowance, Workload
from mixed_evacuation.core.questions import answering, side_solver
from mixed_evacuation.language import set_language
from pandas.testing import assert_frame_equal
from source_tree import ROOT
from tiny_town import Planned, around, home, road, write_town


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """A town that asks nearly every question, and in which some are stranded."""
    return write_town(
        tmp_path_factory.mktemp("town"),
        roads=[road((0, 0), (100, 0)), road((0, 0), (0, 80)), road((0, 80), (100, 0))],
        population=[home((0, 0), 90), home((0, 80), 30)],
        settings={"deadline_s": 150},
        questions={"car_tradeoff": True, "bottlenecks": 1, "stress": {"runs": 2}},
        cases=[{"name": "Night"}, {"name": "Day", "population": 0.5}],
        what_if={"roads": [{"geometry": around(50, 0)}]},
    )


@pytest.fixture
def replies(monkeypatch):
    """The stages that were really answered by another process."""
    stages, honest = [], side_solver.SideSolver.reply

    def reply(self):
        found = honest(self)
        stages.extend([self.slot.stage] if found else [])
        return found

    monkeypatch.setattr(side_solver.SideSolver, "reply", reply)
    return stages


def assert_same(result, other):
    assert {**result, "timings_s": list(result["timings_s"])} == {
        **other,
        "timings_s": list(other["timings_s"]),
    }
    for name in set(result["layers"]) - {"about"}:
        assert_frame_equal(result.layer(name), other.layer(name))


def side_processes(parent=None):
    """Return the living ones: a dead one has no command line."""
    children = psutil.Process(parent).children()
    return [p for p in children if "--side-process" in (p.as_dict(["cmdline"])["cmdline"] or ())]


def test_the_result_is_the_same_in_one_process_and_in_three(town, tmp_path, replies):
    set_language("ja")
    try:
        alone = Planned(town, tmp_path / "alone")
        assert not replies  # A small town starts no process by itself.
        updates = []
        shared = Planned(town, tmp_path / "shared", processes=3, listener=updates.append)
    finally:
        set_language("en")
    assert len(replies) >= 2
    assert_same(shared, alone)
    fractions = [update.fraction for update in updates]
    assert (fractions, fractions[-1]) == (sorted(fractions), 1)
    assert not side_processes()


@pytest.mark.parametrize("fate", ["killed", "crashes", "cannot start", "cannot travel"])
def test_the_question_of_a_lost_process_is_still_answered(tmp_path, monkeypatch, fate):
    town, killed = write_town(tmp_path), []

    def kill(_):
        for process in side_processes() if fate == "killed" else ():
            killed.append(process.kill())

    alone = Planned(town, tmp_path / "alone", processes=1)
    if fate == "crashes":
        monkeypatch.setattr(launch, "MAIN", tmp_path / "missing.py")
    elif fate == "cannot start":
        monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    elif fate == "cannot travel":
        monkeypatch.setattr(side_solver, "current_language", threading.Lock)
    assert_same(Planned(town, tmp_path / "shared", processes=2, listener=kill), alone)
    assert bool(killed) == (fate == "killed")


def test_stop_does_not_wait_for_a_process_that_is_deaf(tmp_path):
    town, frozen = write_town(tmp_path), []

    def stop():
        frozen.extend(process.suspend() for process in side_processes())
        return bool(frozen)

    result = Planned(town, tmp_path, processes=2, stop=stop)
    assert any("stopped before this step: Planning on foot" in w for w in result["warnings"])
    assert not side_processes()


UNGUARDED = """
import importlib, json, sys
sys.path += sys.argv[1:3]
print("The script runs.")
def load(name): return importlib.import_module(f"plug in-1.core.{name}")
solver, sides = load("questions.side_solver").SideSolver, []
honest = solver.reply
solver.reply = lambda self: sides.append(honest(self)) or sides[-1]
scenario = load("scenario").load_scenario(sys.argv[3])
summary = load("pipeline").plan_scenario(scenario, "out", processes=2).summary
print(json.dumps([summary["walk_only_time_s"], any(sides)]))
"""


def test_a_script_with_no_guard_runs_once_from_any_folder_with_private_packages(tmp_path):
    (tmp_path / "plug in-1").symlink_to(ROOT)
    (tmp_path / "script.py").write_text(UNGUARDED)
    folders = [tmp_path, sysconfig.get_path("purelib"), write_town(tmp_path / "南部町")]
    command = [sys.executable, "-S", "-s", "script.py", *folders]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == ["The script runs.", "[190.0, true]"]


@pytest.mark.parametrize("how", ["killed", "abandoned"])
def test_no_process_outlives_the_run(town, tmp_path, how):
    command = [sys.executable, ROOT / "__main__.py", "plan", town, "--out", tmp_path / "out"]
    command += ["--processes", "2", "--progress", "json", "--end-with-input"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        next(line for line in run.stderr if side_processes(run.pid))
        family = psutil.Process(run.pid).children(recursive=True)
        if how == "killed":
            run.kill()
        run.stdin.close()
        assert run.wait() == (-signal.SIGKILL if how == "killed" else 130)
    psutil.wait_procs(family, timeout=20)
    assert not [p for p in family if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]
    assert not os.listdir(tmp_path)


def test_early_results_say_what_is_to_come_and_change_nothing(tmp_path, monkeypatch):
    town = write_town(tmp_path, settings={"deadline_s": 60}, questions={"stress": {"runs": 1}})
    monkeypatch.setattr(answering, "FIRST_EARLY_S", 0)
    monkeypatch.setattr(answering, "EARLY_PAUSE", 0)
    updates = []
    final = Planned(town, tmp_path / "out", early_dir=tmp_path / "early", listener=updates.append)
    folders = [Path(update.early_result) for update in updates if update.early_result]
    first, *later = (json.loads((each / "summary.json").read_text("utf-8")) for each in folders)
    assert later and len(set(folders)) == len(folders)
    assert first["headline"].startswith("Early result, not final. Still to come: Planning on foot")
    assert {"walk_only", "street", "stress"} <= set(first["pending"]) > set(later[-1]["pending"])
    assert (first["stranded"], first["walk_only_time_s"]) == (final["stranded"], None)
    assert "pending" not in final
    for early in (first, *later):
        assert not re.search("no time|not rehearsed|stopped", json.dumps(early))
    assert_same(final, Planned(town, tmp_path / "plain"))


@pytest.mark.parametrize(
    ("arcs", "free_gb", "sides"),
    [(10**4, 64, 0), (5 * 10**6, 64, 3), (5 * 10**6, 4.2, 1), (5 * 10**6, 3.5, 0)],
)
def test_only_as_many_processes_start_as_pay_and_fit(monkeypatch, arcs, free_gb, sides):
    monkeypatch.setattr(workload, "BYTES_PER_ARC", 400)
    monkeypatch.setattr(workload, "usable_cores", lambda: 16)
    monkeypatch.setattr(workload, "free_bytes", lambda: free_gb * 2**30)
    assert SideAllowance(Workload(arcs, steps=100, step_s=10), None)() == sides
