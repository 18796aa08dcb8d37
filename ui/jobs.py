"""The work that the dock and Processing hand to the worker. Nothing here touches a widget."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..language import tr
from .form.draft import ScenarioDraft
from .worker.client import Progress, Report, Worker
from .worker.process import Cancelled


@dataclass(frozen=True)
class WorkerJob:
    """A worker, and the way to hear from it and to end it."""

    worker: Worker
    cache: Path
    report: Report
    cancelled: Cancelled

    def part(self, at: int, count: int) -> WorkerJob:
        """Return the job for one of several runs that share a progress bar."""

        def report(progress: Progress) -> None:
            text = f"{at + 1}/{count}: {progress.text}"
            self.report(
                replace(progress, text=text, fraction=(at + (progress.fraction or 0)) / count)
            )

        return replace(self, report=report) if count > 1 else self

    def plan(
        self, scenario: Path, out: Path, stop_file: Path | None = None, early: Path | None = None
    ) -> Path:
        """Plan a scenario file and return the result's folder. Early results go below `early`."""
        flags = ["--stop-file", stop_file] if stop_file else []
        flags += ["--early", early] if early else []
        return self._run("plan", scenario, "--out", out, *flags) or out

    def check(self, scenario: Path, out: Path) -> tuple[Path, dict[str, Any]]:
        """Check a scenario file and return the GeoPackage and the findings."""
        folder = self._run("check", scenario, "--out", out) or out
        return folder / "check.gpkg", json.loads((folder / "check.json").read_text("utf-8"))

    def download_roads(
        self, box: Sequence[float], out: Path, server: str = "", *, refresh: bool = False
    ) -> Path:
        """Download OpenStreetMap's roads for (west, south, east, north); to `refresh`, anew."""
        flags = [*([f"--url={server}"] if server else []), *(["--refresh"] if refresh else [])]
        edges = (f"{edge:.6f}" for edge in box)
        return self._run("roads", "--bbox", *edges, "--out", out, *flags) or out

    def batch(self, scenarios: Sequence[Path], sweeps: Sequence[str], out: Path) -> Path:
        """Plan many scenario files, each for every value of the `KEY=A,B` sweeps."""
        files = (path.absolute() for path in scenarios)
        return (
            self._run("batch", *files, "--out", out, *(f"--sweep={sweep}" for sweep in sweeps))
            or out
        )

    def replay(self, package: Path, out: Path, *, export_only: bool = False) -> Path:
        """Play a result in SUMO and return the folder with `replay.json` and SUMO's files."""
        flags = ["--export-only"] if export_only else []
        return self._run("replay", package.absolute(), "--out", out.absolute(), *flags) or out

    def save(self, draft: ScenarioDraft, folder: Path) -> Path:
        """Write the form into `folder` and return the scenario file."""
        self.report(Progress(tr("Preparing the layers"), 0))
        draft.save(folder / "scenario.json", self.cancelled)
        return folder / "scenario.json"

    def _run(self, *arguments: object) -> Path | None:
        return self.worker.run([*arguments, "--cache", self.cache], self.report, self.cancelled)
