"""Runs the jobs that have no up-to-date result yet, and keeps the table current."""

from __future__ import annotations

import contextlib
import glob
import hashlib
import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ... import __version__
from ...language import current_language, tr
from ..errors import InputError
from ..progress import Listener, Update, ignore
from .jobs import BatchJob
from .pools import run_locally, run_on_cluster
from .table import Row, make_row, write_table

RECEIPT_FORMAT = "mixevac-receipt/1"


def run_batch(
    jobs: Sequence[BatchJob],
    out_dir: Path,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    time_limit_s: float | None = None,
    cache_dir: Path | None = None,
    listener: Listener = ignore,
) -> list[Row]:
    """Return one row per job, having written each result and the table into `out_dir`."""
    out_dir = out_dir.absolute()
    options = ["--language", current_language()]
    options += [] if time_limit_s is None else ["--time-limit", str(time_limit_s)]
    prints = [_fingerprint(job, options) for job in jobs]
    options += [] if cache_dir is None else ["--cache", str(cache_dir.absolute())]

    rows = [_known_row(job, out_dir / job.folder, each) for job, each in zip(jobs, prints)]
    waiting = [index for index, row in enumerate(rows) if row["status"] == "waiting"]
    write_table(out_dir, rows)
    commands = [[*_prepare(jobs[index], out_dir), *options] for index in waiting]

    def show(left: int) -> None:
        done = len(jobs) - left
        text = tr("{done} of {count} scenarios finished", done=done, count=len(jobs))
        listener(Update("batch", text, round(done / len(jobs), 3)))

    show(len(waiting))
    if scheduler is not None and commands:
        endings = run_on_cluster(commands, scheduler)
    else:
        endings = run_locally(commands, workers)
    with contextlib.closing(endings):
        for finished, (place, ending) in enumerate(endings, 1):
            job = jobs[waiting[place]]
            rows[waiting[place]] = _new_row(job, out_dir, ending, prints[waiting[place]])
            with contextlib.suppress(InputError):  # Excel may have it open; the last write tells.
                write_table(out_dir, rows)
            show(len(waiting) - finished)
    write_table(out_dir, rows)
    return rows


def _fingerprint(job: BatchJob, options: list[str]) -> str:
    """Return a digest of all that the result depends on."""
    files = sorted(_input_files(job.scenario or {}))
    return _digest(json.dumps([__version__, job.scenario, options, files], sort_keys=True).encode())


def _input_files(scenario: dict[str, Any]) -> Iterator[tuple[str, int, int]]:
    for value in scenario.values():
        if isinstance(value, dict) and "path" in value:
            path = Path(value["path"])
            # A shapefile is every file with its stem. SQLite touches its -shm file even to read.
            family = path.rglob("*") if path.is_dir() else []
            for file in (path, *family, *path.parent.glob(f"{glob.escape(path.stem)}.*")):
                with contextlib.suppress(OSError):
                    if file.is_file() and file.stat().st_size and not file.name.endswith("-shm"):
                        yield str(file), file.stat().st_size, file.stat().st_mtime_ns


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _known_row(job: BatchJob, folder: Path, fingerprint: str) -> Row:
    if job.error:
        return make_row(job, error=job.error)
    with contextlib.suppress(OSError, ValueError):
        summary = (folder / "summary.json").read_bytes()
        receipt = json.loads((folder / "receipt.json").read_bytes())
        if receipt == _receipt(fingerprint, summary) and (folder / "result.gpkg").exists():
            return make_row(job, json.loads(summary), folder=folder.name)
    return make_row(job)


def _receipt(fingerprint: str, summary: bytes) -> dict[str, str]:
    return {"format": RECEIPT_FORMAT, "inputs": fingerprint, "summary": _digest(summary)}


def _prepare(job: BatchJob, out_dir: Path) -> list[str]:
    """Write the job's scenario where a worker can read it, and return the arguments."""
    folder = out_dir / job.folder
    with contextlib.suppress(OSError):  # The job then fails by itself, and says why.
        folder.mkdir(exist_ok=True)
        (folder / "scenario.json").write_text(json.dumps(job.scenario, indent=1), encoding="utf-8")
    return [str(folder / "scenario.json"), "--out", str(folder)]


def _new_row(job: BatchJob, out_dir: Path, ending: dict[str, Any], fingerprint: str) -> Row:
    if ending.get("event") != "done":
        crashed = tr(
            "The run ended without a result (status {status}). It may have run out of memory.",
            status=ending.get("status"),
        )
        return make_row(job, error=ending.get("message") or crashed)
    folder = out_dir / Path(ending["out"]).name
    try:
        summary = (folder / "summary.json").read_bytes()
        (folder / "receipt.json").write_text(json.dumps(_receipt(fingerprint, summary)), "utf-8")
    except OSError:
        message = tr("The result is not in {path}. Workers must share that folder.", path=folder)
        return make_row(job, error=message)
    return make_row(job, json.loads(summary), folder=folder.name)
