"""Runs a `mixevac` command in the worker and turns what it says into progress or an error."""

from __future__ import annotations

import json
import os
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...core.errors import InputError, MixevacError
from ...language import current_language, tr
from .process import Cancelled, child_environment, run_process

PLUGIN_FOLDER = Path(__file__).resolve().parents[2]
BAD_INPUT = 2
"""The exit status with which `mixevac` refuses an input."""


@dataclass(frozen=True)
class Progress:
    """How far a piece of work has come."""

    text: str
    fraction: float | None = None
    lower_bound_s: float | None = None
    upper_bound_s: float | None = None
    early_result: str | None = None
    """The folder of the result so far, if one has just been written."""


Report = Callable[[Progress], None]


@dataclass(frozen=True)
class Worker:
    """The Python that calculates, and the folder of its packages if they are installed apart."""

    python: Path
    packages: Path | None = None
    """The plugin's private folder, or None if `python` has the packages itself."""
    qgis_python: bool = False
    proxy: Mapping[str, str] = field(default_factory=dict, repr=False)
    """Environment variables, so that a password never shows in a command line."""
    sumo_home: Path | None = None
    """Where the plugin has installed SUMO, if it has."""

    def environment(self) -> dict[str, str]:
        """Return the environment that `python` is started in."""
        sumo = {"SUMO_HOME": str(self.sumo_home)} if self.sumo_home else {}
        return {**child_environment(os.environ, qgis_python=self.qgis_python), **self.proxy, **sumo}

    def command(self, arguments: Sequence[object]) -> list[str]:
        """Return the command line for `mixevac ARGUMENTS`."""
        program = [str(PLUGIN_FOLDER / "__main__.py")]
        if self.packages is not None:
            program = ["-S", "-s", *program, "--packages", str(self.packages)]
        common = ["--language", current_language(), "--progress", "json", "--end-with-input"]
        return [str(self.python), "-X", "utf8", *program, *map(str, arguments), *common]

    def run(self, arguments: Sequence[object], report: Report, cancelled: Cancelled) -> Path | None:
        """Run a command and return the file or folder that it wrote, or raise what went wrong."""
        log: deque[str] = deque(maxlen=200)
        failure: dict[str, Any] = {}
        done: dict[str, Any] = {}

        def listen(line: str) -> None:
            event = _event(line)
            if event.get("event") == "progress":
                keys = ("fraction", "lower_bound_s", "upper_bound_s", "early_result")
                report(Progress(event.get("text") or "", **{key: event.get(key) for key in keys}))
            elif event.get("event") == "error":
                failure.update(event)
            elif event.get("event") == "done":
                done.update(event)
            else:
                log.append(line)

        status = run_process(
            self.command(arguments),
            self.environment(),
            on_stdout=log.append,
            on_stderr=listen,
            cancelled=cancelled,
            keep_input_open=True,  # It closes, and the worker ends, even if QGIS crashes.
        )
        if done:  # A batch is done, with status 1, even if some of its scenarios failed.
            return Path(done["out"]) if done.get("out") else None
        details = "\n".join([failure.get("details") or "", *log]).strip()
        if failure:
            kind = InputError if status == BAD_INPUT else MixevacError
            raise kind(str(failure.get("message")), details=details)
        raise MixevacError(
            tr(
                "The calculation ended unexpectedly (status {status}) and gave no result. If the "
                "computer ran out of memory, try a longer time step or a smaller area. The "
                "details are in the Log Messages panel.",
                status=status,
            ),
            details=details,
        )


def _event(line: str) -> dict[str, Any]:
    """Return the event on a line. Native libraries write plain text to the same stream."""
    try:
        event = json.loads(line)
    except ValueError:
        return {}
    return event if isinstance(event, dict) else {}
