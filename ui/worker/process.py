"""Runs one child process, hands over its output line by line, and ends it on request."""

from __future__ import annotations

import os
import signal
import subprocess  # nosec B404
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO

from ...core.errors import InputError
from ...language import tr

Cancelled = Callable[[], bool]
POLL_S = 0.05
"""How long to wait for output before looking again whether the user has cancelled."""
CREATE_NO_WINDOW = 0x08000000
"""Keeps Windows from opening a console. `subprocess` defines this flag only there."""


class CancelledError(Exception):
    """The user cancelled the work."""


def child_environment(parent: Mapping[str, str], *, qgis_python: bool) -> dict[str, str]:
    """Return `parent` without what would point the child at QGIS's own libraries and data."""
    dropped = {"PYTHONPATH", "PYTHONEXECUTABLE", "PYTHONSTARTUP", "__PYVENV_LAUNCHER__"}
    if not qgis_python:
        dropped.add("PYTHONHOME")
    kept = {
        name: value
        for name, value in parent.items()
        if name.upper() not in dropped and not name.upper().startswith(("PROJ_", "GDAL_", "OGR_"))
    }
    return {**kept, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"}


def run_process(
    command: Sequence[str],
    environment: Mapping[str, str],
    *,
    on_stdout: Callable[[str], None],
    on_stderr: Callable[[str], None],
    cancelled: Cancelled,
    keep_input_open: bool = False,
) -> int:
    """Run `command` to its end and return its exit status. The callbacks run in this thread."""
    child = _start(command, environment, subprocess.PIPE if keep_input_open else subprocess.DEVNULL)
    lines: SimpleQueue[tuple[Callable[[str], None], str | None]] = SimpleQueue()

    def read(stream: IO[str], receiver: Callable[[str], None]) -> None:
        with stream:
            for line in stream:
                lines.put((receiver, line.rstrip("\n")))
        lines.put((receiver, None))

    for pair in ((child.stdout, on_stdout), (child.stderr, on_stderr)):
        threading.Thread(target=read, args=pair, daemon=True).start()
    open_streams = 2
    try:
        while open_streams or child.poll() is None:
            if cancelled():
                raise CancelledError
            try:
                receiver, line = lines.get(timeout=POLL_S)
            except Empty:
                if child.poll() is not None:
                    _end(child)  # What a crashed child started would hold the pipes open.
                continue
            if line is None:
                open_streams -= 1
            else:
                receiver(line)
    except BaseException:
        _end(child)
        raise
    finally:
        if child.stdin is not None:
            child.stdin.close()
    return child.wait()


def _start(
    command: Sequence[str], environment: Mapping[str, str], stdin: int = subprocess.DEVNULL
) -> subprocess.Popen[str]:
    try:
        # A list of arguments and no shell, so nothing in a path is ever run.
        return subprocess.Popen(  # nosec B603
            command,
            env=environment,
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            creationflags=CREATE_NO_WINDOW if sys.platform == "win32" else 0,
            start_new_session=sys.platform != "win32",
        )
    except OSError as error:
        raise InputError(
            tr(
                "“{path}” could not be started. Choose another with “Use this Python…”.",
                path=command[0],
            ),
            details=str(error),
        ) from error


def _end(child: subprocess.Popen[str]) -> None:
    """End the child and the processes that it started, as a batch does."""
    with suppress(OSError):
        if sys.platform != "win32":
            os.killpg(child.pid, signal.SIGKILL)
        elif child.poll() is None:
            taskkill = Path(os.environ.get("SYSTEMROOT", "C:/Windows"), "System32", "taskkill.exe")
            _start([str(taskkill), "/F", "/T", "/PID", str(child.pid)], os.environ).communicate()
    child.kill()
    child.wait()
