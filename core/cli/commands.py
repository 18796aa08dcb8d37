"""The `mixevac` command, which is also the plugin's worker.

Each command imports what it needs when it runs: `solve` must not wait for the GIS packages, and a
missing package must be a message, not a traceback.
"""

from __future__ import annotations

import argparse
import json
import locale
import math
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any, NoReturn

from ...language import set_language, tr
from ..errors import TOO_LITTLE_MEMORY, InputError, MixevacError
from ..machine.janitor import janitor_on_duty
from ..machine.launch import when_input_ends
from .arguments import make_parser
from .console import Console, tolerate_any_code_page

OK, FAILED, BAD_INPUT, CANCELLED = 0, 1, 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return the exit status."""
    tolerate_any_code_page()
    arguments = make_parser().parse_args(argv)
    set_language(arguments.language or _system_language())
    # Nothing here multiplies large matrices, and idle BLAS threads spin on the other cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    console = Console(arguments.progress)
    if arguments.end_with_input:
        when_input_ends(lambda: os._exit(CANCELLED))
    try:
        with janitor_on_duty():
            return _COMMANDS[arguments.command](arguments, console)
    except InputError as error:
        console.fail(error.message, error.details)
        return BAD_INPUT
    except MixevacError as error:
        console.fail(error.message, error.details, show_details=True)
    except KeyboardInterrupt:
        console.fail(tr("Cancelled. Earlier results are unchanged."))
        return CANCELLED
    except BrokenPipeError:
        # The reader has gone; keep Python from failing again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MemoryError:
        message = tr("The computer ran out of memory. Use a longer time step or a smaller area.")
        console.fail(message, TOO_LITTLE_MEMORY)
    except ImportError as error:
        message = tr("A package cannot be loaded ({error}). Install it again.", error=error)
        console.fail(message, traceback.format_exc())
    except Exception as error:
        message = tr("The program failed ({error}). Please report this.", error=repr(error))
        console.fail(message, traceback.format_exc(), show_details=True)
    return FAILED


def run_and_exit(argv: Sequence[str] | None = None) -> NoReturn:
    """Run a command as the whole process, which does not wait for a SCIP that Stop left running."""
    status = main(argv)
    if any(
        not each.daemon for each in threading.enumerate() if each is not threading.main_thread()
    ):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def _system_language() -> str:
    for name in ("LC_ALL", "LC_MESSAGES", "LANG"):
        if os.environ.get(name):
            return os.environ[name]
    try:
        return locale.getlocale()[0] or "en"
    except ValueError:
        return "en"


def _print(arguments: argparse.Namespace, data: dict[str, Any], text: str) -> None:
    print(json.dumps(data, allow_nan=False) if arguments.json else text, flush=True)


def _plan(arguments: argparse.Namespace, console: Console) -> int:
    from ..scenario import load_scenario

    scenario = load_scenario(arguments.scenario)

    from ..pipeline import plan_scenario
    from .terminal import describe_plan

    stop_file = arguments.stop_file
    result = plan_scenario(
        scenario,
        arguments.out,
        time_limit_s=arguments.time_limit,
        cache_dir=arguments.cache,
        stop=lambda: stop_file is not None and os.path.exists(stop_file),
        listener=console.show,
        processes=arguments.processes,
        early_dir=arguments.early,
    )
    console.done(result.folder)
    _print(arguments, result.summary, describe_plan(result.summary, result.folder, arguments.out))
    return OK


def _check(arguments: argparse.Namespace, console: Console) -> int:
    from ..scenario import load_scenario

    scenario = load_scenario(arguments.scenario)

    from ..pipeline import check_scenario
    from .terminal import describe_check

    result = check_scenario(
        scenario, arguments.out, cache_dir=arguments.cache, listener=console.show
    )
    console.done(result.folder)
    _print(arguments, result.summary, describe_check(result.summary, result.folder, arguments.out))
    return OK


def _solve(arguments: argparse.Namespace, console: Console) -> int:
    from ..network_file import read_network
    from ..planning.schedule import RULE_LIMIT_S, Schedule
    from .solution import solve_network

    schedule = Schedule({"plan": 1}, time_limit_s=arguments.time_limit, listener=console.show)
    need_split = arguments.variant in ("fixed-split", "unsplittable")
    network = read_network(arguments.network, need_split=need_split)
    limit_s = math.inf if arguments.variant == "continuous" else RULE_LIMIT_S
    with schedule.stage("plan", default_limit_s=limit_s) as slot:
        solution = solve_network(
            network.walking_only() if arguments.walk_only else network,
            variant=arguments.variant,
            method=arguments.method,
            horizon=arguments.horizon,
            time_only=arguments.time_only,
            stop=slot.stop,
            report=slot.reporter(network.step_s),
        )
    console.done()
    print(json.dumps(solution, allow_nan=False), flush=True)
    return OK


def _roads(arguments: argparse.Namespace, console: Console) -> int:
    from ..inputs.formats.download import save_roads

    out: Path = arguments.out
    download = save_roads(
        arguments.around or tuple(arguments.bbox),
        out,
        cache_dir=arguments.cache,
        url=arguments.url,
        refresh=arguments.refresh,
        listener=console.show,
    )
    console.done(out)
    text = tr(
        "{count} roads were written to {path}. © OpenStreetMap contributors (ODbL).",
        count=f"{download.roads:,}",
        path=out,
    )
    if download.from_cache:
        text += "\n" + tr(
            "They are from the cache, downloaded on {date}. Add --refresh for later corrections.",
            date=f"{datetime.fromisoformat(download.downloaded):%Y-%m-%d %H:%M}",
        )
    data = {
        "out": str(out.absolute()),
        "roads": download.roads,
        "downloaded": download.downloaded,
        "from_cache": download.from_cache,
    }
    _print(arguments, data, text)
    return OK


def _batch(arguments: argparse.Namespace, console: Console) -> int:
    from ..batch import read_jobs, run_batch
    from .terminal import describe_batch

    rows = run_batch(
        read_jobs(arguments.files, arguments.sweep),
        arguments.out,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        time_limit_s=arguments.time_limit,
        cache_dir=arguments.cache,
        listener=console.show,
    )
    console.done(arguments.out)
    print(describe_batch(rows, arguments.out), flush=True)
    return FAILED if any(row["error"] for row in rows) else OK


def _replay(arguments: argparse.Namespace, console: Console) -> int:
    from .replay import replay
    from .terminal import describe_replay

    report, folder = replay(arguments, console.show)
    console.done(folder)
    _print(arguments, report, describe_replay(report, folder))
    return OK


def _doctor(arguments: argparse.Namespace, console: Console) -> int:
    from .doctor import examine

    report = examine()
    console.done()
    lines = [f"{name} {version}" for name, version in report["packages"].items()]
    heading = f"mixevac {report['version']}, Python {report['python']}"
    _print(arguments, report, "\n".join([heading, *lines, tr("Everything works.")]))
    return OK


_COMMANDS = {
    "plan": _plan,
    "check": _check,
    "solve": _solve,
    "roads": _roads,
    "batch": _batch,
    "replay": _replay,
    "doctor": _doctor,
}
