"""The command as users and the plugin call it."""

import json
import os
import subprocess
import sys
import sysconfig
from dataclasses import replace

import pytest
from mixed_evacuation.core import solver
from mixed_evacuation.core.cli import main
from mixed_evacuation.core.model import CAR, CLOSED
from mixed_evacuation.language import set_language
from source_tree import ROOT
from tiny_town import home, road, site, write_town

NETWORK = {
    "step_s": 10,
    "q_walk": 1,
    "q_car": 1,
    "arcs": [{"from": 5, "to": 70, "capacity": 4, "walk": 10, "car": 2}],
    "sources": [{"vertex": 5, "people": 38}],
    "sites": [{"vertex": 70, "cars": True}],
}


@pytest.fixture
def run(capsys):
    def call(*arguments, language="en"):
        status = main([*map(str, arguments), "--language", language])
        return status, *capsys.readouterr()

    yield call
    set_language("en")


@pytest.fixture
def network(tmp_path):
    path = tmp_path / "network.json"
    path.write_text(json.dumps(NETWORK))
    return path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("options", "steps", "evacuated", "by_car"),
    [
        ([], 11, 38, 37.5),
        (["--method", "lp"], 11, 38, 37.5),
        (["--walk-only"], 19, 38, 0),
        (["--horizon", "5"], 5, 16, 16),
        (["--horizon", "0"], 0, 0, 0),
        (["--horizon", "30"], 30, 38, 0),
        (["--variant", "integral"], 11, 38, 38),
        (["--method", "few-terminals", "--horizon", "5"], 5, 16, 16),
    ],
)
def test_solve(run, network, options, steps, evacuated, by_car):
    status, out, _ = run("solve", network, *options)
    answer = json.loads(out)
    assert (status, answer["steps"], answer["proven"]) == (0, steps, True)
    assert (answer["evacuated"], answer["by_car"]) == pytest.approx((evacuated, by_car), abs=0.02)
    assert answer["feasible"] is (evacuated == 38)


def test_solve_loads_no_gis_package(network):
    command = [sys.executable, "-X", "importtime", ROOT / "__main__.py", "solve", network]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & {"pandas", "geopandas", "shapely", "pyogrio", "osmnx", "rasterio"}


def test_bad_input_is_one_line_and_status_2(run, tmp_path, network):
    town = write_town(tmp_path, fields={"population": {"count": "peple"}})
    for arguments, expected in [
        (["solve", tmp_path / "none.json"], "none.json cannot be opened"),
        (["solve", tmp_path], "cannot be opened"),
        (["solve", town], "unknown key"),
        (["solve", network, "--variant", "fixed-split"], "arcs[0].split"),
        (["solve", network, "--variant", "integral", "--method", "few-terminals"], "continuous"),
        (["plan", network, "--out", tmp_path / "out"], "unknown key"),
        (["plan", town, "--out", tmp_path / "out"], "peple"),
        (["plan", town, "--out", network], "cannot be written"),
        (["check", town], "peple"),
        (["batch", town, "--out", tmp_path / "out", "--sweep", "delay=1"], "delay_s"),
    ]:
        status, out, err = run(*arguments, "--progress", "none")
        assert (status, out, err.count("\n")) == (2, "", 1), err
        assert expected in err
    assert not (tmp_path / "out").exists()


def test_plan_prints_a_summary_and_leaves_its_inputs_alone(run, tmp_path):
    town = write_town(tmp_path / "in")
    before = contents(tmp_path / "in")
    status, out, err = run("plan", town, "--out", tmp_path / "out", "--progress", "bar")
    assert status == 0
    assert out.startswith("All 40 people are safe 1 min 50 s after setting out")
    assert "[####################] 100%" in err
    assert contents(tmp_path / "in") == before


def test_a_plan_that_fails_the_checker_is_never_written(run, tmp_path, monkeypatch):
    town = write_town(tmp_path)
    run("plan", town, "--out", tmp_path / "out")
    before, honest = contents(tmp_path / "out"), solver.quickest_plan

    def optimistic(network, **options):
        return honest(network.with_roads(width=network.roads.width * 2), **options)

    monkeypatch.setattr(solver, "quickest_plan", optimistic)
    status, out, err = run("plan", town, "--out", tmp_path / "out")
    assert (status, out) == (1, "")
    assert "failed its independent check" in err
    assert contents(tmp_path / "out") == before


def test_an_unproven_plan_says_so_everywhere(run, tmp_path, monkeypatch):
    honest = solver.quickest_plan

    def interrupted(network, **options):
        return replace(honest(network, **options), proven=False, lower_bound=7)

    monkeypatch.setattr(solver, "quickest_plan", interrupted)
    summary = json.loads(run("plan", write_town(tmp_path), "--out", tmp_path / "out", "--json")[1])
    doubt = "This is not proven to be the quickest: no plan ends before 1 min 10 s."
    assert (summary["proven"], summary["lower_bound_s"]) == (False, 70)
    assert doubt in summary["headline"]
    assert doubt in summary["warnings"]


def test_the_stop_file_gives_a_valid_plan_and_names_what_was_skipped(run, tmp_path):
    (tmp_path / "stop").touch()
    options = ["--out", tmp_path / "out", "--stop-file", tmp_path / "stop", "--json"]
    status, out, _ = run("plan", write_town(tmp_path), *options)
    summary = json.loads(out)
    assert (status, summary["evacuated"], summary["walk_only_time_s"]) == (0, 40, None)
    assert summary["lower_bound_s"] <= 110 <= summary["time_s"]
    assert (
        "The run was stopped before this step: Planning on foot only. The search was ended with "
        "“Stop”. Run again and let it finish."
    ) in summary["warnings"]


def test_check_counts_without_solving(run, tmp_path):
    town = write_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((0, 900), (50, 900))],
        population=[home((0, 0), 40), home((0, 900), 5), home((3000, 0), 2)],
        sites=[site((100, 0), capacity=30)],
    )
    status, out, _ = run("check", town, "--json", "--out", tmp_path / "out")
    summary = json.loads(out)
    people = [summary[key] for key in ("people", "people_cut_off", "people_off_network")]
    assert (status, people, summary["site_capacity"]) == (0, [47, 5, 2], 30)
    assert summary["road_length_m"] == pytest.approx(150, abs=0.2)
    assert sorted(os.listdir(tmp_path / "out")) == ["check.gpkg", "check.json"]
    assert "People who must leave" in run("check", town)[1]


def test_doctor(run):
    status, out, _ = run("doctor", "--json")
    assert status == 0
    assert {"ortools", "geopandas"} <= set(json.loads(out)["packages"])


@pytest.mark.parametrize("code_page", ["cp932", "cp1252"])
def test_the_worker_runs_from_any_folder_on_any_code_page(tmp_path, code_page):
    (tmp_path / "plug in.1").symlink_to(ROOT)
    worker = [sys.executable, "-S", "-s", tmp_path / "plug in.1" / "__main__.py"]
    worker += ["--packages", sysconfig.get_path("purelib")]
    town = write_town(tmp_path / "南部 町", name="𠮷野 é")
    done = subprocess.run(
        [*worker, "plan", town, "--out", "結果", "--progress", "json", "--language", "ja"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONIOENCODING": code_page},
        capture_output=True,
        check=True,
    )
    events = [json.loads(line) for line in done.stderr.decode("ascii").splitlines()]
    assert (events[0]["event"], events[0]["format"]) == ("start", "mixevac-progress/1")
    assert events[-1] == {"event": "done", "out": str(tmp_path / "結果")}
    fractions = [event["fraction"] for event in events[1:-1]]
    assert (fractions, fractions[-1]) == (sorted(fractions), 1)
    assert "40 人全員".encode(code_page, "backslashreplace") in done.stdout


def test_a_missing_package_is_a_message(tmp_path):
    command = [sys.executable, "-S", "-s", ROOT / "__main__.py", "doctor", "--language", "en"]
    done = subprocess.run(command, capture_output=True, text=True, env={})
    assert done.returncode == 1
    assert done.stderr.startswith("mixevac: A package cannot be loaded (No module named 'numpy')")


def test_a_stopped_plan_is_never_worse_than_walking(run, tmp_path, monkeypatch):
    honest = solver.quickest_plan

    def dawdling(network, **options):
        if (network.sources.start[:, CAR] == CLOSED).all():
            return honest(network, **options)
        narrow = honest(network.with_roads(width=network.roads.width / 4), **options)
        return replace(narrow, proven=False, lower_bound=7)

    monkeypatch.setattr(solver, "quickest_plan", dawdling)
    summary = json.loads(run("plan", write_town(tmp_path), "--out", tmp_path / "out", "--json")[1])
    assert (summary["time_s"], summary["by_car"]) == (190, 0)
    assert (summary["lower_bound_s"], summary["proven"]) == (70, False)
