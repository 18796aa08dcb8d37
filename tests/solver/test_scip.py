"""SCIP's settings and its time limit."""

import numpy as np
import pytest
import scipy
from mixed_evacuation.core.cli import main
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.solver import linear
from mixed_evacuation.core.solver.integer import whole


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


def test_no_effort_is_too_great_for_scip():
    limits = whole.scip_limits(2**80, nearby=True) + "limits/time = 0.01"
    assert linear.maximise(market_split(), limits=limits).bound == np.inf


def test_doctor_tries_the_settings_that_plans_use(monkeypatch, capsys):
    monkeypatch.setattr(whole, "_NEARBY", "separating/renamed = 3\n")
    assert main(["doctor", "--language", "en"]) == 1
    assert "separating/renamed" in capsys.readouterr().err
