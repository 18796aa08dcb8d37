"""Runs the jobs that have no up-to-date result yet, and keeps the table current."""

from __future__ import annotations

import contextlib
import functools
import json
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...language import current_language, tr
from ..errors import InputError
from ..progress import Listener, Update, ignore
from ..text.digest import code_digest, digest, input_digest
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
    """Plan every job, and return one row of the comparison table for each.

    A job is skipped if its folder holds a receipt for the same scenario, input files, options and
    program. A job that fails gets a row with its error, and stops no other.

    Args:
        jobs: What `read_jobs` returned.
        out_dir: Receives a folder for each job, `comparison.csv` and `comparison.json`.
        workers: The most jobs at once on this computer, if they fit; by default, one per core.
        scheduler: The address of a Dask scheduler, to run the jobs on its cluster instead. Its
            workers must see the inputs and `out_dir` under the same paths.
        time_limit_s: The time that each job may take, in place of its scenario's own limit.
        cache_dir: A folder in which the jobs share towns, layouts and plans.
        listener: Is told each time a job finishes.
    """
    out_dir = out_dir.absolute()
    options = ["--language", current_language()]
    options += [] if time_limit_s is None else ["--time-limit", str(time_limit_s)]
    fingerprints = _fingerprints(jobs, options)
    options += [] if cache_dir is None else ["--cache", str(cache_dir.absolute())]

    rows = [_known_row(job, out_dir / job.folder, each) for job, each in zip(jobs, fingerprints)]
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
            rows[waiting[place]] = _new_row(job, out_dir, ending, fingerprints[waiting[place]])
            with contextlib.suppress(InputError):  # Excel may have it open; the last write tells.
                write_table(out_dir, rows)
            show(len(waiting) - finished)
    write_table(out_dir, rows)
    return rows


def _fingerprints(jobs: Sequence[BatchJob], options: list[str]) -> list[str]:
    """Return for each job a digest of all that its result depends on."""

    @functools.cache  # The jobs of a sweep share their files.
    def content(path: str) -> str:
        try:
            return input_digest(Path(path))
        except OSError:  # Match no receipt: the job then runs, and says what is wrong.
            return uuid.uuid4().hex

    def fingerprint(scenario: dict[str, Any]) -> str:
        specs = [part for part in scenario.values() if isinstance(part, dict) and "path" in part]
        paths = [*(spec["path"] for spec in specs), scenario.get("choices", {}).get("earlier")]
        return digest(scenario, options, code_digest(), [content(path) for path in paths if path])

    return [fingerprint(job.scenario or {}) for job in jobs]


def _known_row(job: BatchJob, folder: Path, fingerprint: str) -> Row:
    """Return a job's row before anything is run: failed, done earlier, or waiting."""
    if job.error:
        return make_row(job, error=job.error)
    with contextlib.suppress(OSError, ValueError):
        summary = (folder / "summary.json").read_bytes()
        receipt = json.loads((folder / "receipt.json").read_bytes())
        if receipt == _receipt(fingerprint, summary) and (folder / "result.gpkg").exists():
            return make_row(job, json.loads(summary), folder=folder.name)
    return make_row(job)


def _receipt(fingerprint: str, summary: bytes) -> dict[str, str]:
    return {"format": RECEIPT_FORMAT, "inputs": fingerprint, "summary": digest(summary)}


def _prepare(job: BatchJob, out_dir: Path) -> list[str]:
    """Write the job's scenario where a worker can read it, and return the arguments."""
    folder = out_dir / job.folder
    with contextlib.suppress(OSError):  # The job then fails by itself, and says why.
        folder.mkdir(exist_ok=True)
        (folder / "scenario.json").write_text(json.dumps(job.scenario, indent=1), encoding="utf-8")
    return [str(folder / "scenario.json"), "--out", str(folder)]


def _new_row(job: BatchJob, out_dir: Path, ending: dict[str, Any], fingerprint: str) -> Row:
    """Return the row of a job that has just ended, and write its receipt if it succeeded."""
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
