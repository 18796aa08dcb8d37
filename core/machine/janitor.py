"""A small process that outlives a killed run, and clears away its half-written files.

This file is also that process's program, so it imports nothing of the package.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess  # nosec B404
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

_on_duty: ContextVar[_Janitor | None] = ContextVar("on_duty", default=None)


@contextmanager
def janitor_on_duty() -> Iterator[None]:
    """Within this, the two functions below take effect. The process starts when first needed."""
    janitor = _Janitor()
    token = _on_duty.set(janitor)
    try:
        yield
    finally:
        _on_duty.reset(token)
        janitor.dismiss()


def remove_if_killed(path: Path) -> Path:
    """Have a temporary file or folder removed if it is still there when the run ends. Return it."""
    _tell("remove", str(path.absolute()))
    return path


@contextmanager
def undone_if_killed(moves: Sequence[tuple[Path, Path]]) -> Iterator[None]:
    """Have those of the `moves`, from one path to another, that were made by then, undone."""
    _tell("undo", [[str(path.absolute()) for path in move] for move in moves])
    try:
        yield
    finally:
        _tell("undo", [])


def _tell(order: str, what: object) -> None:
    if (janitor := _on_duty.get()) is not None:
        with suppress(OSError):  # Without a janitor, a later run clears up.
            janitor.write(json.dumps([order, what]))


class _Janitor:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def write(self, line: str) -> None:
        self._process = self._process or subprocess.Popen(  # nosec B603
            [sys.executable, "-S", "-s", os.path.abspath(__file__)],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            start_new_session=sys.platform != "win32",  # A kill may be aimed at the whole group.
        )
        if self._process.stdin is not None:
            self._process.stdin.write(f"{line}\n".encode("ascii"))

    def dismiss(self) -> None:
        if self._process is not None:
            self._process.communicate()


def _clear_up_after(lines: Iterable[bytes]) -> None:
    """Take orders until the pipe closes, which it does however the run ends, then do them."""
    orders = [json.loads(line) for line in lines if line.endswith(b"\n")]
    moves: list[list[str]] = next((what for kind, what in orders[::-1] if kind == "undo"), [])
    for source, target in reversed(moves):
        if os.path.exists(target) and not os.path.exists(source):
            os.replace(target, source)  # If this fails, the earlier files must not be removed.
    for path in (what for kind, what in orders if kind == "remove"):
        shutil.rmtree(path, ignore_errors=True)
        with suppress(OSError):
            os.unlink(path)


if __name__ == "__main__":
    _clear_up_after(sys.stdin.buffer)
