"""Plans one job in a process of its own, so that a crash loses nothing else."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess  # nosec B404
import sys
from pathlib import Path
from typing import Any

MAIN = Path(__file__).absolute().parents[2] / "__main__.py"


def run_plan(arguments: list[str]) -> dict[str, Any]:
    """Run `mixevac plan`, and return its last `done` or `error` event with the exit `status`."""
    flags, environment = [], dict(os.environ)
    if sys.flags.no_site:
        flags = ["-S", "-s"]
        environment["PYTHONPATH"] = os.pathsep.join(sys.path)
    finished = subprocess.run(  # nosec B603
        [sys.executable, *flags, str(MAIN), "plan", "--progress", "json", *arguments],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        check=False,
    )
    for line in reversed(finished.stderr.splitlines()):
        with contextlib.suppress(ValueError):
            event = json.loads(line)
            if isinstance(event, dict) and event.get("event") in ("done", "error"):
                return {**event, "status": finished.returncode}
    return {"status": finished.returncode}
