"""The command line's grammar. Standard library only."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from pathlib import Path

from ... import __version__
from ...language import LANGUAGES


def make_parser() -> argparse.ArgumentParser:
    """Return the parser of `mixevac`."""
    parser = argparse.ArgumentParser(
        prog="mixevac",
        description="Find the quickest tsunami evacuation on foot and by car, with a proof.",
    )
    parser.add_argument("--version", action="version", version=f"mixevac {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose)

    plan = command("plan", "plan a town from a scenario file")
    plan.add_argument("scenario", type=Path, metavar="SCENARIO.json")
    plan.add_argument("--out", type=Path, required=True, metavar="DIR", help="the result's folder")
    plan.add_argument(
        "--stop-file", type=Path, metavar="FILE", help="stop with the best plan once it exists"
    )
    plan.add_argument(
        "--processes",
        type=_at_least(1, int),
        metavar="N",
        help="work in at most so many; by default one for each core, if the town is large",
    )
    plan.add_argument(
        "--early", type=Path, metavar="DIR", help="write the results so far below this folder"
    )

    check = command("check", "show what a scenario's layers hold, and every problem in them")
    check.add_argument("scenario", type=Path, metavar="SCENARIO.json")
    check.add_argument("--out", type=Path, metavar="DIR", help="write check.gpkg here")

    solve = command("solve", "solve a network that has no geography")
    _add_solve_options(solve)
    roads = command("roads", "download roads from OpenStreetMap")
    _add_roads_options(roads)
    batch = command("batch", "run many scenarios into one comparison table")
    _add_batch_options(batch)
    replay = command("replay", "play a plan in the traffic simulator SUMO")
    _add_replay_options(replay)
    doctor = command("doctor", "import every package and solve a tiny case")

    for each in (plan, solve, batch):
        each.add_argument(
            "--time-limit",
            type=_at_least(0, float),
            metavar="SECONDS",
            help="then give the best plan so far, marked unproven",
        )
    for each in (plan, check, roads, batch, replay):
        each.add_argument("--cache", type=Path, metavar="DIR", help="keep work for the next run")
    for each in (plan, check, roads, replay, doctor):
        each.add_argument("--json", action="store_true", help="print JSON instead of text")
    for each in (plan, check, solve, roads, batch, replay, doctor):
        each.add_argument("--language", choices=LANGUAGES, help="by default, the system's")
        each.add_argument("--progress", choices=("auto", "bar", "json", "none"), default="auto")
        each.add_argument(
            "--end-with-input",
            action="store_true",
            help="end at once when standard input closes, as it does if the caller dies",
        )
    return parser


def _add_solve_options(solve: argparse.ArgumentParser) -> None:
    solve.add_argument("network", type=Path, metavar="NETWORK.json")
    solve.add_argument(
        "--horizon", type=_at_least(0, int), metavar="N", help="evacuate the most by step N"
    )
    solve.add_argument("--walk-only", action="store_true", help="nobody drives")
    solve.add_argument(
        "--time-only", action="store_true", help="skip the fewest-cars and early-arrival stages"
    )
    solve.add_argument(
        "--variant",
        choices=("continuous", "integral", "fixed-split", "unsplittable"),
        default="continuous",
        help="the paper's ME, IME, IMEAC or UMEAC",
    )
    solve.add_argument("--method", choices=("auto", "lp", "few-terminals"), default="auto")


def _add_roads_options(roads: argparse.ArgumentParser) -> None:
    area = roads.add_mutually_exclusive_group(required=True)
    area.add_argument("--bbox", type=float, nargs=4, metavar=tuple("WSEN"), help="in degrees")
    area.add_argument("--around", type=Path, metavar="FILE", help="a hazard layer")
    roads.add_argument("--out", type=Path, required=True, metavar="FILE", help="a GeoPackage")
    roads.add_argument("--url", help="another Overpass server")
    roads.add_argument("--refresh", action="store_true", help="download again what is in the cache")


def _add_batch_options(batch: argparse.ArgumentParser) -> None:
    batch.add_argument(
        "files", type=Path, nargs="+", metavar="FILE", help="scenario or batch files"
    )
    batch.add_argument("--out", type=Path, required=True, metavar="DIR", help="the results' folder")
    batch.add_argument(
        "--sweep",
        "--vary",
        action="append",
        default=[],
        metavar="KEY=A,B",
        help="try each value of a setting, such as delay_s=300,600; may be repeated",
    )
    where = batch.add_mutually_exclusive_group()
    where.add_argument("--workers", type=_at_least(1, int), metavar="N", help="local processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="use this Dask cluster")


def _add_replay_options(replay: argparse.ArgumentParser) -> None:
    replay.add_argument(
        "plan", type=Path, metavar="RESULT", help="its folder or result.gpkg, or a scenario file"
    )
    replay.add_argument(
        "--out", type=Path, metavar="DIR", help="for SUMO's files; by default beside the result"
    )
    replay.add_argument("--export-only", action="store_true", help="write them, and do not play")
    replay.add_argument(
        "--drive-on", choices=("left", "right"), help="by default, judged by where the town is"
    )


def _at_least(least: int, kind: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = kind(text)
        if not least <= value <= 10**9:
            raise argparse.ArgumentTypeError(f"must be from {least} to {10**9}, not {text}")
        return value

    return number
