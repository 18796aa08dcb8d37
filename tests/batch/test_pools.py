"""A batch runs no more jobs at once than fit in memory."""

import threading

import pytest
from mixed_evacuation.core.batch import pools
from mixed_evacuation.core.errors import TOO_LITTLE_MEMORY


@pytest.mark.parametrize(("free", "at_once"), [(50, 1), (250, 2), (10_000, 3)])
def test_jobs_start_as_far_as_memory_and_the_workers_allow(monkeypatch, free, at_once):
    together, running, seen = threading.Barrier(at_once, timeout=20), set(), []

    def run_plan(arguments, on_sized):
        running.add(arguments[0])
        on_sized(100)
        together.wait()
        threading.Event().wait(3 * pools.POLL_S)  # Time enough to start one too many.
        seen.append(len(running))
        running.remove(arguments[0])
        return {"event": "done"}

    monkeypatch.setattr(pools, "run_plan", run_plan)
    monkeypatch.setattr(pools, "free_bytes", lambda: free)
    endings = dict(pools.run_locally([[str(job)] for job in range(6)], 3))
    assert endings == {job: {"event": "done"} for job in range(6)}
    assert max(seen) == at_once


def test_a_job_that_was_short_of_memory_beside_others_runs_again_alone(monkeypatch):
    calls = []

    def run_plan(arguments, on_sized=None):
        calls.append(arguments)
        if arguments == ["large", *pools.ONE_PROCESS]:
            return {"event": "error", "details": TOO_LITTLE_MEMORY}
        return {"event": "done"}

    monkeypatch.setattr(pools, "run_plan", run_plan)
    endings = list(pools.run_locally([["large"], ["small"]], 2))
    assert endings == [(1, {"event": "done"}), (0, {"event": "done"})]
    assert calls[-1] == ["large"]
