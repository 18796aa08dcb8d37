"""A run that is killed at any moment of writing leaves the earlier result and nothing else."""

import os
import signal
import subprocess
import sys

import psutil
from source_tree import ROOT

KILLED_AT_A_MOVE = """
import os, psutil, runpy, signal, sys
from pathlib import Path
runpy.run_path(sys.argv[1])["_register_package"]("mixed_evacuation")
from mixed_evacuation.core.machine.janitor import janitor_on_duty
from mixed_evacuation.core.results import write_result
from mixed_evacuation.core.text.whole_file import whole_file

def write_and_die(folder, moves):
    honest = os.replace
    def move(*paths):
        nonlocal moves
        if moves:
            honest(*paths)
        if (moves := moves - 1) <= 0:
            print(*(child.pid for child in psutil.Process().children()), flush=True)
            os.killpg(0, signal.SIGKILL)
    os.replace = move
    with janitor_on_duty(), whole_file(folder / "table.csv"):
        write_result(folder, ("result.gpkg", "summary.json"), {}, {})

for moves, folder in enumerate(sys.argv[2:]):
    if not os.fork():  # Only so that the packages are loaded once.
        os.setsid()
        write_and_die(Path(folder), moves)
    print("status", os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""
EARLIER = {"result.gpkg": "earlier maps", "summary.json": "earlier summary"}


def test_a_kill_before_or_after_any_move_is_undone(tmp_path):
    folders = [tmp_path / f"南部町 {moves}" for moves in range(5)]
    for folder in folders:
        folder.mkdir()
        for name, text in EARLIER.items():
            (folder / name).write_text(text)
    (tmp_path / "temp").mkdir()
    printed = subprocess.check_output(
        [sys.executable, "-c", KILLED_AT_A_MOVE, ROOT / "__main__.py", *folders],
        env={**os.environ, "TMPDIR": str(tmp_path / "temp")},
        text=True,
    ).splitlines()
    assert printed[1::2] == [f"status {-signal.SIGKILL}"] * len(folders)
    pids = {int(pid) for line in printed[::2] for pid in line.split()}
    assert len(pids) == len(folders)
    _, alive = psutil.wait_procs([p for p in psutil.process_iter() if p.pid in pids], timeout=20)
    assert not [each for each in alive if each.status() != psutil.STATUS_ZOMBIE]
    for folder in folders:
        assert {path.name: path.read_text() for path in folder.iterdir()} == EARLIER
    assert not os.listdir(tmp_path / "temp")
