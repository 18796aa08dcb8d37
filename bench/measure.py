"""Runs `mixevac` as a whole process, and prints tables."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_MB_PER_PAGE = os.sysconf("SC_PAGE_SIZE") / 2**20


@dataclass(frozen=True)
class Run:
    """What one process printed, and what it cost."""

    answer: dict[str, Any]
    seconds: float
    peak_mb: float
    first_plan_s: float | None
    """When it first reported a complete plan with its bound."""
    stage_mb: dict[str, float]
    """The most memory in use at any progress report of each stage."""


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
        stage_mb: dict[str, float] = {}
        with printed.open("w") as out:
            began = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), stdout=out, stderr=subprocess.PIPE, text=True
            )
            for last in process.stderr or ():
                event = json.loads(last) if last.startswith("{") else {}
                if first_plan is None and event.get("upper_bound_s") is not None:
                    first_plan = time.perf_counter() - began
                if "stage" in event:
                    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
                    stage = event["stage"]
                    stage_mb[stage] = max(stage_mb.get(stage, 0), pages * _MB_PER_PAGE)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - began
        if status:
            raise SystemExit(f"mixevac {arguments} failed: {last}")
        answer = json.loads(printed.read_text())
        return Run(answer, seconds, usage.ru_maxrss / 1024, first_plan, stage_mb)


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
