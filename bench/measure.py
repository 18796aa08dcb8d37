"""Runs `mixevac` as a whole process, and prints tables."""

from __future__ import annotations

import itertools
import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil


@dataclass(frozen=True)
class Run:
    """What one command printed, and what it cost."""

    answer: dict[str, Any]
    seconds: float
    peak_mb: float
    """Of all its processes together."""
    first_plan_s: float | None
    """When it first reported a complete plan with its bound."""
    stage_mb: dict[str, float]
    """The most memory in use during each stage."""
    cpu_s: float
    """Of all its processes together."""
    first_early_s: float | None
    """When it had written its first early result."""


@dataclass(frozen=True)
class Bench:
    """Where the program, the shared data and scratch files are."""

    root: Path
    shared: Path
    scratch: Path

    def network(self, name: str) -> Path:
        """Return a reference network's file."""
        return self.shared / "networks" / f"{name}.json"

    def write(self, name: str, data: dict[str, Any]) -> Path:
        """Write JSON to a scratch file."""
        path = self.scratch / f"{name}.json"
        path.write_text(json.dumps(data), encoding="utf-8")
        return path

    def command(self, *arguments: object) -> list[str]:
        """Return the command line of `mixevac`, with its progress as JSON."""
        program = [sys.executable, self.root / "__main__.py"]
        return list(map(str, [*program, *arguments, "--progress", "json"]))

    def mixevac(self, *arguments: object, on_stage: Callable[[str], object] = str) -> Run:
        """Run the command, which must succeed and print JSON. `on_stage` hears each update's."""
        printed, last, firsts_s = self.scratch / "stdout", "", dict[str, float]()
        with printed.open("w") as out:
            began, cpu_before_s = time.perf_counter(), _children_cpu_s()
            process = subprocess.Popen(
                self.command(*arguments), stdout=out, stderr=subprocess.PIPE, text=True
            )
            memory = _MemoryWatch(process.pid)
            memory.start()
            for last in process.stderr or ():
                event = json.loads(last) if last.startswith("{") else {}
                for key in (key for key, value in event.items() if value is not None):
                    firsts_s.setdefault(key, time.perf_counter() - began)
                memory.stage = event.get("stage", memory.stage)
                on_stage(memory.stage)
            status = process.wait()
            seconds = time.perf_counter() - began
            memory.join()
        if status:
            raise SystemExit(f"mixevac {arguments} failed: {last}")
        return Run(
            json.loads(printed.read_text()),
            seconds,
            memory.peak_mb,
            first_plan_s=firsts_s.get("upper_bound_s"),
            stage_mb=memory.stage_mb,
            cpu_s=_children_cpu_s() - cpu_before_s,
            first_early_s=firsts_s.get("early_result"),
        )


def _children_cpu_s() -> float:
    return os.times().children_user + os.times().children_system


def memory_mb(pid: int) -> tuple[float, float]:
    """Return the most memory that a process has held, and what it holds; zeros once it is gone."""
    with suppress(OSError, ValueError):
        status = Path(f"/proc/{pid}/status").read_text()
        peak, now = (int(size) / 1024 for size in re.findall(r"Vm(?:HWM|RSS):\s*(\d+)", status))
        return peak, now
    return 0.0, 0.0


class _MemoryWatch(threading.Thread):
    """Adds up the memory of a process and its children until it ends. Shared pages count twice."""

    LOOK_EVERY_S, LOOKS_PER_CENSUS = 0.02, 25
    """Finding the children is too slow to do at every look."""

    def __init__(self, pid: int) -> None:
        super().__init__()
        self._pid, self.stage, self.peak_mb = pid, "", 0.0
        self.stage_mb: dict[str, float] = {}

    def run(self) -> None:
        children = []
        for look in itertools.count():
            own_peak, now = memory_mb(self._pid)
            if not now:
                return
            if look % self.LOOKS_PER_CENSUS == 0:
                with suppress(psutil.Error):
                    children = psutil.Process(self._pid).children(recursive=True)
            now += sum(memory_mb(child.pid)[1] for child in children)
            self.peak_mb = max(self.peak_mb, own_peak, now)
            self.stage_mb[self.stage] = max(self.stage_mb.get(self.stage, 0), now)
            time.sleep(self.LOOK_EVERY_S)


def header(*titles: str) -> None:
    """Start a table."""
    row(*titles)
    print("|---" * len(titles) + "|")


def row(*cells: object) -> None:
    """Print a row, with numbers to about three figures."""
    print("| " + " | ".join(map(_text, cells)) + " |", flush=True)


def _text(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
