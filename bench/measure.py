"""Runs `mixevac` as a whole process, and prints tables."""

from __future__ import annotations

import json
import re
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    """What one process printed, and what it cost."""

    answer: dict[str, Any]
    seconds: float
    peak_mb: float
    first_plan_s: float | None
    """When it first reported a complete plan with its bound."""
    stage_mb: dict[str, float]
    """The most memory in use during each stage."""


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

    def mixevac(self, *arguments: object) -> Run:
        """Run the command, which must succeed and print JSON."""
        command = [sys.executable, self.root / "__main__.py", *arguments, "--progress", "json"]
        printed, first_plan, last = self.scratch / "stdout", None, ""
        with printed.open("w") as out:
            began = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), stdout=out, stderr=subprocess.PIPE, text=True
            )
            memory = _MemoryWatch(process.pid)
            memory.start()
            for last in process.stderr or ():
                event = json.loads(last) if last.startswith("{") else {}
                if first_plan is None and event.get("upper_bound_s") is not None:
                    first_plan = time.perf_counter() - began
                memory.stage = event.get("stage", memory.stage)
            status = process.wait()
            seconds = time.perf_counter() - began
            memory.join()
        if status:
            raise SystemExit(f"mixevac {arguments} failed: {last}")
        answer = json.loads(printed.read_text())
        return Run(answer, seconds, memory.peak_mb, first_plan, memory.stage_mb)


class _MemoryWatch(threading.Thread):
    """Reads a process's memory until it ends. `wait4` would count this process's own as well."""

    def __init__(self, pid: int) -> None:
        super().__init__()
        self.status, self.stage, self.peak_mb = Path(f"/proc/{pid}/status"), "", 0.0
        self.stage_mb: dict[str, float] = {}

    def run(self) -> None:
        with suppress(OSError):
            while sizes := re.findall(r"Vm(?:HWM|RSS):\s*(\d+)", self.status.read_text()):
                self.peak_mb, now = (int(size) / 1024 for size in sizes)
                self.stage_mb[self.stage] = max(self.stage_mb.get(self.stage, 0), now)
                time.sleep(0.02)


def header(*titles: str) -> None:
    """Start a table."""
    row(*titles)
    print("|---" * len(titles) + "|")


def row(*cells: object) -> None:
    """Print a row, with numbers to about three figures."""
    print("| " + " | ".join(map(_text, cells)) + " |", flush=True)


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
