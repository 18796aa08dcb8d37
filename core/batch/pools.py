"""Where jobs run: in local processes, or on a Dask cluster."""

from __future__ import annotations

import os
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from ...language import tr
from ..errors import InputError
from .worker import run_plan

CONNECT_TIMEOUT_S = 10
WORKER_TIMEOUT_S = 120
"""How long to wait for a cluster's first worker, which may still be starting."""

Endings = Generator[tuple[int, dict[str, Any]], None, None]
"""Each job's place in the list and how it ended, as they finish."""


def run_locally(commands: Sequence[list[str]], workers: int | None) -> Endings:
    """Run the jobs, by default on half the cores: one run can keep two busy."""
    with ThreadPoolExecutor(workers or max(1, (os.cpu_count() or 2) // 2)) as pool:
        futures = {pool.submit(run_plan, command): row for row, command in enumerate(commands)}
        try:
            for future in as_completed(futures):
                yield futures[future], _ending(future)
        finally:
            pool.shutdown(cancel_futures=True)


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
        futures = client.map(run_plan, commands, pure=False)
        rows = {future.key: row for row, future in enumerate(futures)}
        for future in distributed.as_completed(futures, loop=client.loop):
            yield rows[future.key], _ending(future)


def _ending(future: Any) -> dict[str, Any]:
    try:
        return dict(future.result())
    except Exception as error:
        return {"message": tr("The worker was lost ({error}). Run again.", error=repr(error))}
