"""Plans one job in a process of its own, so that a crash loses nothing else."""

from __future__ import annotations

import contextlib
import json
import subprocess  # nosec B404
from collections.abc import Callable
from typing import Any

from ..machine.launch import start_again


def run_plan(
    arguments: list[str], on_sized: Callable[[float], None] | None = None
) -> dict[str, Any]:
    """Run `mixevac plan`, and return its last `done` or `error` event with the exit `status`.

    `on_sized` is told how many bytes the run expects to need, once it has built its network.
    """
    command = ["plan", "--progress", "json", "--end-with-input", *arguments]
    ending: dict[str, Any] = {}
    with start_again(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        for line in child.stderr or ():
            event = _event(line)
            if event.get("event") in ("done", "error"):
                ending = event
            elif on_sized is not None and event.get("memory_bytes"):
                on_sized(event["memory_bytes"])
        status = child.wait()  # Before its input is closed, which would end it.
    return {**ending, "status": status}


def _event(line: bytes) -> dict[str, Any]:
    with contextlib.suppress(ValueError):
        event = json.loads(line)
        if isinstance(event, dict):
            return event
    return {}
