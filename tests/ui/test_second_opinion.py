"""“Replay in SUMO”, with the real SUMO and with a computer that lacks it."""

import json
import os
from dataclasses import replace

import pytest
from mixed_evacuation.core.errors import SUMO_MISSING, InputError
from mixed_evacuation.ui.jobs import WorkerJob
from mixed_evacuation.ui.results.replay import read_replay, replay_folder
from mixed_evacuation.ui.results.run import Run
from mixed_evacuation.ui.worker import installer, profile, sumo_package


@pytest.fixture
def without_sumo(monkeypatch, tmp_path):
    """The folder that SUMO would go to. pip finds nothing, and the worker finds no SUMO."""

    def replay(job, *_):
        if job.worker.sumo_home is None:
            raise InputError("SUMO is not installed.", details=SUMO_MISSING)
        raise InputError(f"Played by {job.worker.environment()['SUMO_HOME']}")

    monkeypatch.setattr(WorkerJob, "replay", replay)
    monkeypatch.setattr(profile, "sumo_folder", lambda: tmp_path / "packages" / "sumo")
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    return profile.sumo_folder()


def test_sumos_times_stand_beside_the_plans(planner, village):
    planner.click("run")
    planner.click("replay")
    assert not planner.questions
    assert "In SUMO the last person arrives" in planner["replay_headline"].text()
    names = [row[0] for row in planner.rows("replay_times")]
    assert (names[0], names[-1]) == ("As planned", "SUMO")


def test_the_replay_of_an_earlier_run_in_the_same_folder_is_not_shown(tmp_path):
    run = Run(tmp_path / "result.gpkg", {"timings_s": {"plan": 1.5}}, "")
    replay = {"format": "mixevac-replay/1", "replayed": True, "result_timings_s": {"plan": 1.5}}
    replay_folder(run).mkdir()
    (replay_folder(run) / "replay.json").write_text(json.dumps(replay))
    assert read_replay(run) == replay
    assert read_replay(replace(run, summary={"timings_s": {"plan": 1.6}})) is None


def test_sumo_is_offered_and_a_failed_install_leaves_nothing(
    planner, village, without_sumo, monkeypatch
):
    planner.click("run")
    planner.click("replay", agree=False)
    assert "180 MB" in planner.questions[-1] and not without_sumo.parent.exists()

    planner.click("replay")
    assert "SUMO could not be installed" in planner.message
    assert not list(without_sumo.parent.iterdir()) and profile.is_ready()

    def install(worker, folder, *_):
        folder.mkdir()
        (folder / installer.RECEIPT).touch()

    monkeypatch.setattr(sumo_package, "install_sumo", install)
    planner.click("replay")
    assert planner.message == f"Played by {without_sumo / 'sumo'}"
