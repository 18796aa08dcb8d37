"""`pip install .` gives a command that works away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

from source_tree import ROOT


def test_the_installed_command_checks_the_installed_example_in_japanese(tmp_path):
    clone, target = tmp_path / "my clone", tmp_path / "installed"
    skipped = shutil.ignore_patterns(".*", "build", "dist", "out", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, clone, ignore=skipped)
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "-t", target, clone], check=True
    )
    shutil.rmtree(clone)

    example = target / "mixed_evacuation/resources/example/scenario.json"
    done = subprocess.run(
        [sys.executable, target / "bin/mixevac", "check", example, "--json", "--language", "ja"],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(target)},
        capture_output=True,
        check=True,
    )
    assert json.loads(done.stdout)["facts"][0] == {"label": "避難対象者数", "text": "4,745"}
    assert not (target / "mixed_evacuation/tests").exists()
