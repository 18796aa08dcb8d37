"""Many scenarios into one table."""

import csv
import json
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from types import SimpleNamespace

import distributed
import pytest
from mixed_evacuation.core.batch import pools, read_jobs, run_batch, worker
from mixed_evacuation.core.batch.jobs import BatchJob
from mixed_evacuation.core.batch.runner import _fingerprints
from mixed_evacuation.core.batch.table import make_row
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.machine import launch
from source_tree import ROOT
from tiny_town import home, plan_town, write_town


@pytest.fixture
def started(monkeypatch):
    """The folders of the jobs that were really run."""
    folders = []

    def run_plan(arguments, *more):
        folders.append(os.path.basename(arguments[2]))
        return worker.run_plan(arguments, *more)

    monkeypatch.setattr(pools, "run_plan", run_plan)
    return folders


def test_a_batch_file_and_sweeps_multiply(tmp_path):
    for name in ("north", "south"):
        write_town(tmp_path / name)
    batch = {"scenarios": ["*/scenario.json"], "sweep": {"rule": ["continuous", "districts"]}}
    (tmp_path / "all.json").write_text(json.dumps(batch), encoding="utf-16")
    jobs = read_jobs([tmp_path / "all.json"], ["questions.towers.count=1, 2"])
    assert len({job.folder for job in jobs}) == 8
    assert jobs[-1].name == "south rule=districts questions.towers.count=2"
    assert jobs[-1].scenario["questions"] == {"towers": {"count": 2}}
    assert jobs[-1].scenario["settings"]["rule"] == "districts"


@pytest.mark.parametrize(
    ("sweeps", "expected"),
    [
        (["delay_s"], "Write a sweep like"),
        (["walkspeed=1"], "Did you mean “walk_speed”"),
        (["walk_speed=fast"], "must be a number"),
        (["delay_s=1,200"], "“1,200” may be one number or several. Write 1200"),
        (["delay_s=600,1,200,1,800"], "“1,200” may be"),
        (["questions.towers.budget=12,000"], "“12,000” may be"),
        (["questions.towers.budget=9000, 12,500"], "“12,500” may be"),
        ([f"{key}=" + ",".join(map(str, range(101))) for key in ("delay_s", "deadline_s")], "hold"),
    ],
)
def test_a_bad_sweep_stops_the_batch_before_it_starts(tmp_path, sweeps, expected):
    with pytest.raises(InputError, match=expected):
        read_jobs([write_town(tmp_path)], sweeps)


@pytest.mark.parametrize(
    "values", ["300,600", "0,300", "60,120,180", "1, 200", "0.5,200", "1,1200"]
)
def test_commas_that_cannot_be_taken_for_thousands_part_a_sweep(tmp_path, values):
    jobs = read_jobs([write_town(tmp_path)], [f"delay_s={values}"])
    assert [job.values["delay_s"] for job in jobs] == json.loads(f"[{values}]")


def test_bad_scenarios_lose_nothing_else_and_stay_text_in_the_table(tmp_path):
    good = write_town(tmp_path / "=1+1 南部町")
    bad_field = write_town(tmp_path / "bad", fields={"population": {"count": "peple"}})
    jobs = read_jobs([tmp_path / "missing.json", bad_field, good])
    rows = run_batch(jobs, tmp_path / "out", workers=2)
    assert [row["status"] for row in rows] == ["failed", "failed", "done"]
    assert "peple" in rows[1]["error"]
    assert (tmp_path / "out" / rows[2]["folder"] / "result.gpkg").exists()
    text = (tmp_path / "out" / "comparison.csv").read_text(encoding="utf-8")
    last = list(csv.DictReader(text.splitlines()))[-1]
    assert (last["\ufeffname"], last["time_s"]) == ("'=1+1 南部町", "110.0")


def test_an_interrupted_batch_resumes_and_a_changed_input_runs_again(tmp_path, started):
    towns, out = [write_town(tmp_path / name) for name in "ab"], tmp_path / "out"

    def interrupt(update):
        if update.fraction > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_batch(read_jobs(towns), out, workers=1, listener=interrupt)
    table = json.loads((out / "comparison.json").read_text())["rows"]
    assert [row["status"] for row in table] == ["done", "waiting"]

    started.clear()
    assert [row["time_s"] for row in run_batch(read_jobs(towns), out)] == [110, 110]
    write_town(tmp_path / "a", population=[home((0, 0), 8)])
    assert [row["time_s"] for row in run_batch(read_jobs(towns), out)] == [30, 110]
    assert [folder[0] for folder in started] == ["b", "a"]


def test_a_crashed_run_is_a_failed_row(tmp_path, monkeypatch):
    (tmp_path / "crash.py").write_text("import os; os._exit(137)")
    monkeypatch.setattr(launch, "MAIN", tmp_path / "crash.py")
    (row,) = run_batch(read_jobs([write_town(tmp_path)]), tmp_path / "out")
    assert "ended without a result (status 137)" in row["error"]


@pytest.fixture
def dask(tmp_path):
    """Start `dask scheduler` or `dask worker` on loopback, each in a process group of its own."""
    (tmp_path / "mixed_evacuation").symlink_to(ROOT)
    processes = []

    def start(role, *options):
        command = [sys.executable, "-m", "dask", role, "--scheduler-file", "cluster.json", *options]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=tmp_path, start_new_session=True))
        return processes[-1]

    yield start
    for process in processes:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_a_cluster_finishes_the_job_of_a_lost_worker(tmp_path, dask):
    jobs = read_jobs([write_town(tmp_path / "town")], ["car_share_limit=0,1"])
    dask("scheduler", "--port", "0")
    victim = dask("worker", "--no-nanny", "--nthreads", "1")
    watcher = distributed.Client(scheduler_file=tmp_path / "cluster.json", set_as_default=False)
    with watcher, ThreadPoolExecutor() as pool:
        batch = pool.submit(run_batch, jobs, tmp_path / "out", scheduler=watcher.scheduler.address)
        while not any(watcher.processing().values()) and not batch.done():
            time.sleep(0.01)
        os.killpg(victim.pid, signal.SIGKILL)
        assert not batch.done()
        dask("worker", "--no-nanny", "--nthreads", "1")
        rows = batch.result()
    assert [(row["car_share_limit"], row["time_s"]) for row in rows] == [(0, 190), (1, 110)]


def test_a_scheduler_that_does_not_answer_is_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_TIMEOUT_S", 0.2)
    jobs = read_jobs([write_town(tmp_path)])
    with closing(socket.socket()) as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler"):
            run_batch(jobs, tmp_path / "out", scheduler=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match="pip install distributed"):
            run_batch(jobs, tmp_path / "out", scheduler=address)


def test_a_changed_earlier_plan_is_a_changed_input(tmp_path):
    earlier = tmp_path / "result.gpkg"
    jobs = [BatchJob("town", "town", {}, {"choices": {"earlier": str(earlier)}})]
    earlier.write_text("one plan")
    before = _fingerprints(jobs, [])
    assert _fingerprints(jobs, []) == before
    earlier.write_text("another plan")
    assert _fingerprints(jobs, []) != before


@pytest.mark.parametrize("towers_proven", [True, False])
def test_a_row_is_proven_only_if_its_choice_of_towers_is(tmp_path, towers_proven):
    summary = {**plan_town(tmp_path), "towers": {"proven": towers_proven}}
    assert make_row(SimpleNamespace(name="", values={}), summary)["proven"] is towers_proven
