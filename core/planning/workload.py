"""What a run will need, estimated from its network: memory, processes and a rough wait."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass

from ...language import tr
from .. import solver
from ..caveat import EVERYONE, Caveat, Remedy
from ..errors import TOO_LITTLE_MEMORY, TooLargeError
from ..machine.launch import usable_cores
from ..machine.memory import GB, MB, free_bytes
from ..model import MAX_EXPANDED_ARCS
from ..network.mapped import MappedNetwork
from ..network.time.step import STEPS_S
from ..text.wording import amount

BYTES_PER_ARC = 400
"""The peak of a run over the arcs that are expected. docs/performance.md has the measurements."""
PROCESS_BYTES = 250 * MB
"""A further process with its packages and the town, before it solves anything."""
SECONDS_PER_ARC, USUAL_STEPS = 12e-6, 100
"""Fitted to the runs in docs/performance.md. More steps make each flow's paths longer."""
ADVISED_SHARE = 0.75
"""A step is advised only if it needs no more of the free memory, which changes by the minute."""

SMALL_ARCS, LARGE_ARCS = 100_000, 1_000_000
WORTH_SHARING_S = 1.0
"""Starting a process costs about a second. A small town never does, a large one does at once, and
one between them once it has been solving for this much processor time."""
MOST_SIDE_PROCESSES = 3
"""More would find no question to solve."""


@dataclass(frozen=True)
class Workload:
    """The size of a run."""

    arcs: int
    """Of the time-expanded network, at the evacuation time that is expected."""
    steps: float
    step_s: float

    @staticmethod
    def of(mapped: MappedNetwork) -> Workload:
        """Estimate it, without building anything large."""
        step_s = mapped.network.step_s
        arcs = solver.expected_arcs(mapped.network, expected_s=mapped.expected_s)
        return Workload(arcs, steps=mapped.expected_s / step_s, step_s=step_s)

    @property
    def plan_time_s(self) -> float:
        """A guess at how long the free plan takes to find. It can be out by a factor of three."""
        return SECONDS_PER_ARC * self.arcs * math.sqrt(max(self.steps / USUAL_STEPS, 1))

    @property
    def memory_bytes(self) -> float:
        """What one process needs for solving, beyond what it holds already."""
        return self.arcs * BYTES_PER_ARC

    @property
    def process_bytes(self) -> float:
        """What a process needs in all, with its packages and the town."""
        return PROCESS_BYTES + self.memory_bytes

    def step_that_fits_s(self, free: float) -> float | None:
        """Return the shortest of the usual steps for `free` bytes; None if even the last fails."""
        least_s = self.step_s * self.memory_bytes / max(ADVISED_SHARE * free, 1)
        return next((float(step_s) for step_s in STEPS_S if step_s >= least_s), None)

    def shortage(self) -> Caveat | None:
        """Return why the run will not fit in the free memory, and what would."""
        free = room_bytes()
        if self.memory_bytes <= free:
            return None
        text = tr(
            "With a time step of {step} s this town needs about {need} GB of memory, and "
            "{free} GB is free.",
            step=amount(self.step_s),
            need=gigabytes(self.memory_bytes),
            free=gigabytes(free, round_down=True),
        )
        remedy = Remedy(tr("Close other programs, or plan a smaller area."))
        if (fits_s := self.step_that_fits_s(free)) is not None:
            remedy = Remedy(
                tr(
                    "Set a time step of {fits} s or more, close other programs, or plan a smaller "
                    "area.",
                    fits=amount(fits_s),
                ),
                tr("Use a step of {fits} s", fits=amount(fits_s)),
                {"settings.step_s": fits_s},
            )
        return Caveat("too_little_memory", text, EVERYONE, remedy)

    def require_memory(self) -> None:
        """Raise `TooLargeError` now, rather than run out of memory later."""
        if short := self.shortage():
            raise TooLargeError(f"{short.text} {short.remedy.text}", details=TOO_LITTLE_MEMORY)


def gigabytes(size: float, *, round_down: bool = False) -> str:
    """Return a number of bytes in GB, to one decimal."""
    return f"{(math.floor if round_down else math.ceil)(10 * size / GB) / 10:,.1f}"


def room_bytes() -> float:
    """Return the free memory or, on a system that does not tell it, a fixed allowance."""
    free = free_bytes()
    return free if math.isfinite(free) else MAX_EXPANDED_ARCS * BYTES_PER_ARC


class SideAllowance:
    """Says how many side processes a run may have: as many as have a core, and fit, and pay.

    Args:
        workload: The size of the run. Each process is taken to need as much as the main plan.
        processes: The most processes in all, used however small the town; None for automatic.
    """

    def __init__(self, workload: Workload, processes: int | None) -> None:
        spare = room_bytes() - workload.memory_bytes
        fit = int(spare // workload.process_bytes)
        self._count = max(min((processes or usable_cores()) - 1, fit, MOST_SIDE_PROCESSES), 0)
        self._from_s = 0.0
        if processes is None and workload.arcs < LARGE_ARCS:
            wait_s = math.inf if workload.arcs < SMALL_ARCS else WORTH_SHARING_S
            self._from_s = time.process_time() + wait_s

    def __call__(self) -> int:
        """Return the number by now."""
        return self._count if time.process_time() >= self._from_s else 0
