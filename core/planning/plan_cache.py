"""Keeps proven plans on disk, so that a problem met again, such as a base case, costs nothing.

A plan for a different problem is not used as a start: that is as often slower as quicker, and the
routes would then depend on what had been run before.
"""

from __future__ import annotations

import contextlib
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..checker import check_quickest
from ..errors import SolverError
from ..inputs.cache import DAMAGE
from ..model import Network, Plan, Route, Variant
from ..solver.analysis.enough import Verdict
from ..text.digest import code_digest, digest
from ..text.whole_file import whole_file

FORMAT = "mixevac-plan/1"
MAX_PLANS = 60


class PlanCache:
    """A cache that is missing, damaged or read-only costs time and nothing else."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = None if folder is None else folder / "plans"

    def find(self, network: Network, variant: Variant, time_only: bool) -> Plan | None:
        """Return the plan of exactly this problem, if it is kept and passes the checker again."""
        return self._read(network, variant, time_only)

    def keep(self, network: Network, variant: Variant, time_only: bool, plan: Plan) -> None:
        """Store a plan, and forget the oldest."""
        self._write(plan, network, variant, time_only)

    def find_verdict(self, network: Network, people: float) -> Verdict | None:
        """Return what a `solver.SavingTrials` said of exactly this problem, if it is kept."""
        for possible in (False, True):
            plan = self._read(network, "continuous", ("can_save", people, possible))
            if plan is not None:
                return Verdict(possible, plan if plan.routes else None)
        return None

    def keep_verdict(self, network: Network, people: float, verdict: Verdict) -> None:
        """Store a yes or a no. One that came without a plan is kept as a plan with no routes."""
        plan = verdict.plan or Plan(0, np.zeros(network.roads.transit.shape), (), 0, 0, False)
        self._write(plan, network, "continuous", ("can_save", people, bool(verdict.possible)))

    def _read(self, network: Network, variant: Variant, question: object) -> Plan | None:
        if self._folder is None:
            return None
        plan = _load(self._folder / _name(network, variant, question))
        try:
            if plan is not None:
                check_quickest(network, plan, variant=variant)
        except SolverError:
            return None
        return plan

    def _write(self, plan: Plan, network: Network, variant: Variant, question: object) -> None:
        if self._folder is None:
            return
        with contextlib.suppress(OSError):
            with whole_file(self._folder / _name(network, variant, question)) as file:
                _save(file, plan)
            for path in sorted(self._folder.glob("*.npz"), key=os.path.getmtime)[:-MAX_PLANS]:
                path.unlink()


def _name(network: Network, variant: Variant, question: object) -> str:
    return f"{digest(code_digest(), network, variant, question)}.npz"


def _save(file: BinaryIO, plan: Plan) -> None:
    routes = plan.routes
    legs = [np.stack([r.roads, r.directions, r.enter]) for r in routes]
    np.savez_compressed(
        file,
        format=FORMAT,
        claims=[plan.steps, plan.lower_bound, plan.most_saved, plan.proven, plan.fewest_cars],
        widths=plan.widths,
        people=[r.people for r in routes],
        heads=np.array([(r.source, r.site, r.mode, r.arrive, len(r.roads)) for r in routes], int),
        legs=np.concatenate([np.zeros((3, 0), np.int64), *legs], axis=1),
    )


def _load(path: Path) -> Plan | None:
    try:
        with path.open("rb") as stream, np.load(stream, allow_pickle=False) as file:
            steps, lower_bound, most_saved, proven, fewest_cars = file["claims"].tolist()
            found, end, legs = [], 0, file["legs"].astype(np.int64)
            for head, people in zip(file["heads"].tolist(), file["people"].tolist()):
                source, site, mode, arrive, length = head
                roads, directions, enter = legs[:, end : end + length]
                found.append(Route(source, site, mode, people, roads, directions, enter, arrive))
                end += length
            return Plan(
                int(steps),
                file["widths"],
                tuple(found),
                int(lower_bound),
                most_saved,
                bool(proven),
                bool(fewest_cars),
            )
    except DAMAGE:
        return None
