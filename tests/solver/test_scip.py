"""SCIP's settings and its time limit."""

import subprocess
import sys
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pytest
import scipy
from mixed_evacuation.core.cli import main
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.solver import linear
from mixed_evacuation.core.solver.integer import whole
from source_tree import ROOT
from tiny_networks import ints, random_network, solved, with_flood


def market_split():
    """Six equations in fifty yes-or-no variables, which branching does not settle in hours."""
    rows = np.random.default_rng(0).integers(0, 100, (6, 50)).astype(float)
    half = rows.sum(axis=1) // 2
    zeros, ones = np.zeros(50), np.ones(50)
    return linear.Programme(ones, zeros, ones, scipy.sparse.csr_matrix(rows), half, half, ones > 0)


@pytest.mark.parametrize("limits", ["limits/nonsense = 1", "limits/gap = -1", "limits/gap = wide"])
def test_a_setting_that_scip_rejects_is_an_error(limits):
    with pytest.raises(SolverError, match="SCIP") as caught:
        linear.maximise(market_split(), limits=limits)
    assert limits in caught.value.details


def test_a_call_ends_at_its_time_limit_and_claims_nothing(monkeypatch):
    monkeypatch.setattr(linear, "SCIP_LIMIT_S", 0.05)
    solution = linear.maximise(market_split())
    assert (solution.x, solution.bound) == (None, np.inf)


LEFT_RUNNING = """
import sys, runpy, threading
sys.path[:0] = sys.argv[1], sys.argv[1] + "/.."
main = runpy.run_path(sys.argv[2])
main["_register_package"]("mixed_evacuation")
from mixed_evacuation.core.cli import commands
from test_scip import linear, market_split

def stopped(*_):
    linear.SCIP_LIMIT_S = 1e6
    try:
        linear.maximise(market_split(), stop=lambda: True)
    except linear.StoppedError:
        print("threads", threading.active_count())
    return 7

commands.main = stopped
commands.run_and_exit()
"""


def test_neither_stop_nor_the_end_of_the_program_waits_for_scip():
    command = [sys.executable, "-c", LEFT_RUNNING, Path(__file__).parent, ROOT / "__main__.py"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.returncode, done.stdout) == (7, "threads 2\n"), done.stderr


def test_a_call_that_ends_with_a_solution_still_bounds_the_optimum(monkeypatch):
    # Slack on both sides of each equation makes solutions easy. The optimum is 0 by construction.
    rows, hidden = market_split().rows, np.arange(50) % 2
    slack = scipy.sparse.identity(6)
    matrix, whole_part = scipy.sparse.hstack([rows, slack, -slack]).tocsr(), np.arange(62) < 50
    gain, high = -1.0 * ~whole_part, np.where(whole_part, 1.0, 5000)
    total = rows @ hidden
    monkeypatch.setattr(linear, "SCIP_LIMIT_S", 0.5)
    found = linear.maximise(
        linear.Programme(gain, 0 * high, high, matrix, total, total, whole_part)
    )
    assert found.bound >= -1e-6


@pytest.mark.parametrize("variant", ["whole-lanes", "districts", "district-sites"])
def test_calls_that_all_run_out_of_time_prove_nothing_false(monkeypatch, variant):
    unproven = 0
    for seed in range(12):
        problem = replace(random_network(seed, vertices=5, people=14), lane_width=1.5)
        problem = problem.with_sources(district=ints([0, 1, seed % 3]))
        problem = with_flood(problem, seed) if seed % 2 else problem
        best = solved(problem, variant=variant, time_only=True)
        with monkeypatch.context() as patch:
            patch.setattr(whole, "SCIP_LIMIT_S", 0.0)
            asked = count()
            plan = solved(problem, variant=variant, stop=lambda asked=asked: next(asked) > 40)
        unproven += best.proven and not plan.proven
        assert plan.most_saved >= best.evacuated - 1e-3
        if plan.evacuated <= best.evacuated + 1e-3:
            assert plan.lower_bound <= best.steps
    assert unproven


def test_no_effort_is_too_great_for_scip():
    limits = whole.scip_limits(2**80, nearby=True) + "limits/time = 0.01"
    assert linear.maximise(market_split(), limits=limits).bound == np.inf


def test_doctor_tries_the_settings_that_plans_use(monkeypatch, capsys):
    monkeypatch.setattr(whole, "_NEARBY", "separating/renamed = 3\n")
    assert main(["doctor", "--language", "en"]) == 1
    assert "separating/renamed" in capsys.readouterr().err
