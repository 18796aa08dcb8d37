"""Where jobs run: in local processes, or on a Dask cluster."""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from functools import partial
from typing import Any

from ...language import tr
from ..errors import TOO_LITTLE_MEMORY, InputError
from ..machine.launch import usable_cores
from ..machine.memory import free_bytes
from .worker import run_plan

POLL_S = 0.05
ONE_PROCESS = ("--processes", "1")
"""For jobs that run side by side: each has only one core."""
CONNECT_TIMEOUT_S = 10
WORKER_TIMEOUT_S = 120
"""How long to wait for a cluster's first worker, which may still be starting."""

Endings = Generator[tuple[int, dict[str, Any]], None, None]
"""Each job's place in the list and how it ended, as they finish."""


def run_locally(commands: Sequence[list[str]], workers: int | None) -> Endings:
    """Run the jobs: by default one on each core, and no more at once than fit in memory.

    A job says what it needs once it has built its network, and the next starts only then. One that
    finds too little memory beside others is run again at the end, alone.
    """
    at_once = max(min(workers or usable_cores(), len(commands)), 1)
    processes = ONE_PROCESS if at_once > 1 else ()
    budget, waiting, again = _MemoryBudget(free_bytes()), deque(range(len(commands))), []
    running: dict[Future[dict[str, Any]], int] = {}
    with ThreadPoolExecutor(at_once) as pool:
        while waiting or running:
            if waiting and len(running) < at_once and budget.has_room_beside(running.values()):
                row = waiting.popleft()
                sized = partial(budget.needs.__setitem__, row)
                running[pool.submit(run_plan, [*commands[row], *processes], sized)] = row
            for future in wait(running, POLL_S, FIRST_COMPLETED).done:
                row, ending = running.pop(future), _ending(future)
                if at_once > 1 and ending.get("details") == TOO_LITTLE_MEMORY:
                    again.append(row)
                else:
                    yield row, ending
        for row in again:
            yield row, _ending(pool.submit(run_plan, commands[row]))


class _MemoryBudget:
    """What was free when the batch began, and what each job has said that it needs, in bytes."""

    def __init__(self, free: float) -> None:
        self._free = free
        self.needs: dict[int, float] = {}

    def has_room_beside(self, running: Collection[int]) -> bool:
        """Whether one more job fits, if it is as large as the largest so far."""
        needs = dict(self.needs)
        if not running or any(row not in needs for row in running):
            return not running
        return sum(needs[row] for row in running) + max(needs.values()) <= self._free


def run_on_cluster(commands: Sequence[list[str]], address: str) -> Endings:
    """Run the jobs on a cluster, whose scheduler gives a lost worker's jobs to another."""
    try:
        import distributed
    except ImportError as error:
        raise InputError(
            tr("A cluster needs Dask. Install it with: pip install distributed")
        ) from error
    unreachable = tr(
        "No Dask scheduler with a worker answers at {address}. Start them, or check the address.",
        address=address,
    )
    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(unreachable, details=repr(error)) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
        except (OSError, distributed.TimeoutError) as error:
            raise InputError(unreachable, details=repr(error)) from error
        futures = client.map(run_plan, [[*each, *ONE_PROCESS] for each in commands], pure=False)
        rows = {future.key: row for row, future in enumerate(futures)}
        for future in distributed.as_completed(futures, loop=client.loop):
            yield rows[future.key], _ending(future)


def _ending(future: Any) -> dict[str, Any]:
    try:
        return dict(future.result())
    except Exception as error:
        return {"message": tr("The worker was lost ({error}). Run again.", error=repr(error))}
