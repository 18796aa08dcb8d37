"""The client against stand-in workers that misbehave."""

import os
import sys
from pathlib import Path

import pytest
from mixed_evacuation.core.errors import InputError, MixevacError
from mixed_evacuation.ui.worker import client
from mixed_evacuation.ui.worker.process import CancelledError
from planner import wait_until


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(client, "PLUGIN_FOLDER", tmp_path)

    def run(program, heard=None, cancelled=lambda: False):
        (tmp_path / "__main__.py").write_text(
            "import json, os, subprocess, sys, time\n"
            "def say(**event): print(json.dumps(event), file=sys.stderr, flush=True)\n" + program
        )
        report = (lambda _: None) if heard is None else heard.append
        return client.Worker(Path(sys.executable)).run(["plan"], report, cancelled)

    return run


def test_progress_is_heard_through_noise(run):
    heard = []
    program = """
os.write(2, b"GDAL \\xff\\xfe warning\\n42\\n")
print("x" * 300_000)
say(event="progress", text="計算中", fraction=0.5, lower_bound_s=60, upper_bound_s=90)
say(event="done", out="result-2")
"""
    assert run(program, heard) == Path("result-2")
    assert heard == [client.Progress("計算中", 0.5, 60, 90)]


def test_bad_input_keeps_the_words_of_the_worker(run):
    with pytest.raises(InputError, match="^No roads$") as caught:
        run('say(event="error", message="No roads", details="empty"); sys.exit(2)')
    assert caught.value.details == "empty"


@pytest.mark.parametrize("ending", ["os.kill(os.getpid(), 9)", "sys.exit(0)", "1 / 0"])
def test_a_worker_that_never_says_done_gave_no_result(run, ending):
    with pytest.raises(MixevacError, match="ended unexpectedly"):
        run(ending)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_cancelling_ends_the_worker_and_what_it_started(run):
    heard = []
    program = """
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(3600)"])
say(event="progress", text=f"{os.getpid()} {child.pid}")
time.sleep(3600)
"""
    with pytest.raises(CancelledError):
        run(program, heard, cancelled=lambda: bool(heard))
    pids = heard[0].text.split()
    assert len(pids) == 2 and is_running(os.getpid())
    wait_until(lambda: not any(map(is_running, pids)))
