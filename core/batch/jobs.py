"""Turns scenario files, batch files and sweeps into a list of jobs."""

from __future__ import annotations

import glob
import hashlib
import itertools
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...language import tr
from ..errors import InputError, TooLargeError
from ..scenario import Settings, scenario_from_dict, scenario_to_dict
from ..text import schema
from ..text.json_file import read_json
from ..text.wording import amount

FORMAT = "mixevac-batch/1"
MAX_JOBS = 10_000
"""More than this is taken for a mistake in a sweep, whose values multiply."""
MAX_NAME_LETTERS = 60
"""Of a job's name in its folder's, since Windows limits a whole path to 260."""

Sweep = Mapping[str, Sequence[Any]]


@dataclass(frozen=True)
class BatchJob:
    """One scenario with one value of each swept key. It has either `scenario` or `error`."""

    name: str
    folder: str
    values: dict[str, Any]
    scenario: dict[str, Any] | None = None
    """JSON data with absolute paths."""
    error: str = ""


@dataclass(frozen=True)
class _BatchFile:
    scenarios: tuple[Path, ...] = schema.key(schema.many(schema.file_path))
    sweep: Sweep = schema.key(schema.named(schema.many(lambda value, where, base: value)), {})
    format: str = schema.key(schema.one_of(FORMAT), FORMAT)


def read_jobs(files: Sequence[Path], sweeps: Sequence[str] = ()) -> list[BatchJob]:
    """Return one job for each scenario and each combination of swept values.

    Args:
        files: Scenario files, and batch files that list them. Names may hold wildcards. A
            scenario that cannot be read becomes a failed job, so that the others still run.
        sweeps: Texts such as `delay_s=300,600` or `questions.towers.count=1,2`. A key without a
            dot is a setting. They apply to every scenario, and replace a batch file's sweep of
            the same key.

    Raises:
        InputError: A sweep or a batch file is wrong, or there are no jobs or too many.
    """
    common = _parse_sweeps(sweeps)
    jobs: dict[str, BatchJob] = {}
    for path in _expanded(files):
        paths, own = _members(path)
        sweep = _validated({**own, **common})
        if len(jobs) + len(paths) * math.prod(map(len, sweep.values())) > MAX_JOBS:
            raise TooLargeError(
                tr("A batch can hold {count} runs. Sweep fewer values.", count=amount(MAX_JOBS))
            )
        for member, values in itertools.product(paths, itertools.product(*sweep.values())):
            job = _job(member, dict(zip(sweep, values)))
            jobs[job.folder] = job
    if not jobs:
        raise InputError(tr("The batch has no scenario. List at least one."))
    return list(jobs.values())


def _expanded(paths: Iterable[Path]) -> Iterator[Path]:
    """Expand wildcards, which a Windows shell leaves to the program."""
    for path in paths:
        matches = [] if path.exists() else sorted(glob.glob(str(path)))
        yield from (Path(match).resolve() for match in matches or [str(path)])


def _members(path: Path) -> tuple[list[Path], Sweep]:
    """Return the scenarios and the sweep of a batch file; any other file is one scenario."""
    try:
        data = read_json(path)
    except InputError:
        return [path], {}
    if not isinstance(data, dict) or (data.get("format") != FORMAT and "scenarios" not in data):
        return [path], {}
    batch = schema.read_document(_BatchFile, data, path.parent, schema.Document(tr("batch file")))
    return list(_expanded(batch.scenarios)), batch.sweep


def _parse_sweeps(sweeps: Sequence[str]) -> dict[str, list[Any]]:
    parsed: dict[str, list[Any]] = {}
    for sweep in sweeps:
        key, _, values = (part.strip() for part in sweep.partition("="))
        if not key or not values:
            raise InputError(tr("Write a sweep like delay_s=300,600, not {text}.", text=sweep))
        _refuse_thousands(values)
        parsed.setdefault(key, []).extend(_value(each.strip()) for each in values.split(","))
    return parsed


def _refuse_thousands(values: str) -> None:
    """Refuse a comma that may be meant to group thousands, as in `1,200` but not in `300,600`."""
    if re.search(r",\s", values):  # The values are set apart by spaces, so any other is suspect.
        grouped = r"[1-9]\d{0,2}(,\d{3})+"
    else:
        grouped = r"([1-9],\d{3}|[1-9]\d{0,2},0\d\d)"
    if found := re.search(rf"(?<![\w.]){grouped}(?!\w)", values):
        raise InputError(
            tr(
                "In the sweep, “{text}” may be one number or several. Write {one} for one, or "
                "put a space after each comma.",
                text=found[0],
                one=found[0].replace(",", ""),
            )
        )


def _value(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:
        return text


def _validated(sweep: Sweep) -> Sweep:
    """Refuse a bad setting once, rather than once for every scenario."""
    sweep = {key.removeprefix("settings."): values for key, values in sweep.items()}
    for key, values in sweep.items():
        if not values:
            raise InputError(tr("The sweep over “{key}” has no values. Give some.", key=key))
        for value in values if "." not in key else ():
            schema.read_record(Settings, {key: value}, "settings", Path())
    return sweep


def _job(path: Path, values: dict[str, Any]) -> BatchJob:
    changes = [
        f"{key}={value if isinstance(value, str) else json.dumps(value)}"
        for key, value in values.items()
    ]
    stem = path.parent.name if path.stem == "scenario" else path.stem
    name = " ".join([stem, *changes])
    # Two jobs may have one name, and a name may hold letters that Windows forbids in a folder's.
    digest = hashlib.sha256(ascii((str(path), changes)).encode()).hexdigest()[:8]
    folder = re.sub(r"[^\w=-]+", "_", name)[:MAX_NAME_LETTERS] + "-" + digest
    try:
        data = read_json(path)
        for key, value in values.items():
            data = _with(data, key.split(".") if "." in key else ["settings", key], value)
        return BatchJob(
            name, folder, values, scenario_to_dict(scenario_from_dict(data, path.parent))
        )
    except InputError as error:
        return BatchJob(name, folder, values, error=error.message)


def _with(data: Any, keys: Sequence[str], value: Any) -> Any:
    """Return a copy of the JSON `data` with `value` at the nested `keys`."""
    if not keys:
        return value
    data = {"path": data} if isinstance(data, str) else data or {}
    if not isinstance(data, dict):
        raise schema.wrong(data, keys[0], tr("an object in curly brackets"))
    return {**data, keys[0]: _with(data.get(keys[0]), keys[1:], value)}
