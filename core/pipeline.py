"""From a scenario to a written result. With `load_scenario`, this is the public Python API."""

from __future__ import annotations

import itertools
import os
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from .errors import InputError
from .inputs import read_town
from .model import Stop, never
from .planning.question import Answers
from .planning.schedule import Schedule
from .planning.workload import SideAllowance, Workload
from .progress import Listener, ignore
from .questions import Study, answer_questions, stage_weights
from .results import check_result, plan_result, require_writable, write_result
from .results.early import marked_early
from .scenario import Input, Scenario

RESULT_NAMES = ("result.gpkg", "summary.json")


@dataclass(frozen=True)
class Result:
    """The summary, and the folder that really holds the files."""

    summary: dict[str, Any]
    folder: Path | None


def plan_scenario(
    scenario: Scenario,
    out_dir: str | os.PathLike[str],
    *,
    time_limit_s: float | None = None,
    cache_dir: Path | None = None,
    stop: Stop = never,
    listener: Listener = ignore,
    processes: int | None = None,
    early_dir: Path | None = None,
) -> Result:
    """Plan a town and write `result.gpkg` and `summary.json`, both or neither.

    Args:
        scenario: What to plan, as from `load_scenario`.
        out_dir: The folder for the result; it is made if need be.
        time_limit_s: Replaces the scenario's own time limit.
        cache_dir: Where layers, networks and plans are kept between runs; `None` keeps nothing.
        stop: Polled as the run goes. Once it is true, the best plan so far is written.
        listener: Receives each update of the progress.
        processes: The most processes to work in. By default one for each core, unless the town
            is small. No more start than fit in memory, and the result is the same with any number.
        early_dir: Where to write the result so far while questions are still being solved, each
            time into a new subfolder that an update names. The caller removes them.
    """
    folder, names = Path(out_dir), RESULT_NAMES
    require_writable(folder, names, _input_paths(scenario))
    schedule = Schedule(
        {"reading": 0.5, "network": 0.5, **stage_weights(scenario), "writing": 1},
        time_limit_s=scenario.settings.time_limit_s if time_limit_s is None else time_limit_s,
        stop=stop,
        listener=listener,
    )
    study = _study(scenario, schedule, cache_dir)
    workload = Workload.of(study.mapped)
    workload.require_memory()
    schedule.announce(memory_bytes=round(workload.process_bytes))
    answers = answer_questions(
        study,
        schedule,
        sides_allowed=SideAllowance(workload, processes),
        show_early=None if early_dir is None else partial(_write_early, early_dir, schedule),
    )
    with schedule.stage("writing") as slot:
        summary, layers = plan_result(answers)
        summary["timings_s"] = schedule.timings_s
        folder = write_result(folder, names, summary, layers)
        slot.show(1)
    return Result(summary, folder)


def check_scenario(
    scenario: Scenario,
    out_dir: str | os.PathLike[str] | None = None,
    *,
    cache_dir: Path | None = None,
    listener: Listener = ignore,
) -> Result:
    """Say what a scenario's layers hold, and write `check.gpkg` and `check.json` if asked to.

    Args:
        scenario: What to check, as from `load_scenario`.
        out_dir: The folder for the two files; `None` writes nothing.
        cache_dir: Where layers and networks are kept between runs; `None` keeps nothing.
        listener: Receives each update of the progress.
    """
    folder, names = None if out_dir is None else Path(out_dir), ("check.gpkg", "check.json")
    if folder is not None:
        require_writable(folder, names, _input_paths(scenario))
    schedule = Schedule({"reading": 2, "network": 2, "writing": 1}, listener=listener)
    summary, layers = check_result(_study(scenario, schedule, cache_dir).mapped, scenario=scenario)
    if folder is not None:
        with schedule.stage("writing") as slot:
            folder = write_result(folder, names, summary, layers)
            slot.show(1)
    return Result(summary, folder)


def _study(scenario: Scenario, schedule: Schedule, cache_dir: Path | None) -> Study:
    with schedule.stage("reading"):
        town = read_town(scenario, cache_dir=cache_dir)
    with schedule.stage("network"):
        return Study(town, scenario, cache_dir)


def _write_early(parent: Path, schedule: Schedule, answers: Answers) -> None:
    """Use a new folder each time, since Windows lets nobody replace a file that QGIS has open."""
    folders = (parent / f"early-{number}" for number in itertools.count(1))
    folder = next(each for each in folders if not each.exists())
    with suppress(InputError):  # A full disk here must not cost the result itself.
        summary, layers = plan_result(answers)
        summary["timings_s"] = schedule.timings_s
        write_result(folder, RESULT_NAMES, marked_early(summary, answers.pending), layers)
        schedule.announce(early_result=str(folder.absolute()))


def _input_paths(scenario: Scenario) -> list[Path]:
    paths = [value.path for value in vars(scenario).values() if isinstance(value, Input)]
    if (earlier := scenario.choices.earlier) is not None:
        paths.append(earlier / "result.gpkg" if earlier.is_dir() else earlier)
    return paths
