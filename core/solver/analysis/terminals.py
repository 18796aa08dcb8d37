"""The linear programme of the paper's section 3, whose size does not depend on the horizon."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np

from ....language import tr
from ...errors import InputError, SolverError, TooLargeError
from ...model import CAR, Network, never, silent
from ..flow.choices import Choices
from ..flow.reach import Reach
from ..linear import Programme, maximise
from ..search.planner import Planner

MAX_TERMINALS = 8
"""Sources plus sites. The programme doubles with each one."""
_MAX_COLUMNS = 1_000_000
"""A larger programme is refused, since the automatic method would be far quicker."""


@dataclass(frozen=True)
class Totals:
    """An answer without routes."""

    steps: int
    evacuated: float
    by_car: float
    proven: bool


def few_terminals(network: Network, *, horizon: int | None = None) -> Totals:
    """Return Θ* (or the most saved by `horizon`) and the fewest people by car.

    Args:
        network: A problem with at most `MAX_TERMINALS` sources and sites, in which nothing closes.
        horizon: The last step at which anyone may arrive, or None to find the least.
    """
    count = len(network.sources.people) + len(network.sites.capacity)
    if count > MAX_TERMINALS or 2**count * network.roads.transit.size > _MAX_COLUMNS:
        raise TooLargeError(
            tr(
                "The few-terminals method takes at most {limit} sources and sites, on a small "
                "network; this one has {count}, and {roads} roads. Use the automatic method.",
                limit=MAX_TERMINALS,
                count=count,
                roads=len(network.roads.width),
            )
        )
    reach = Reach(network)
    if not reach.timeless:
        raise InputError(
            tr("The few-terminals method cannot close roads or sites. Use the automatic method.")
        )
    start = Planner(Choices(reach).share_widths(), never, silent)
    start.rule_out_the_cut_off()
    if horizon is None:
        horizon = _least_horizon(reach, start.lower_bound, start.most_saved - start.slack / 2)
    saved = _optimum(reach, horizon)
    cars = -_optimum(reach, horizon, saving=saved - start.slack / 100)
    saved = start.most_saved if saved >= start.most_saved - start.slack else saved
    return Totals(horizon, saved, max(0.0, cars), proven=True)


def _least_horizon(reach: Reach, first: int, target: float) -> int:
    """Search by the secant of the last two short horizons, so a million steps cost few tries."""
    low, value, high, probe = first - 1, 0.0, None, first
    while high is None or low + 1 < high:
        saved = _optimum(reach, probe)
        if saved >= target:
            probe, high = (probe - 1 if high is None else (low + probe) // 2), probe
            continue
        slope = (saved - value) / (probe - low)
        jump = np.ceil((target - saved) / slope) if slope > 1e-9 else 2 * (probe - low)
        low, value = probe, saved
        probe = low + int(np.clip(jump, 1, 100 * (low + 1)))
        if high is not None:
            probe = min(probe, high - 1)
    return high


def _optimum(reach: Reach, horizon: int, *, saving: float | None = None) -> float:
    programme = _programme(reach, horizon, saving)
    x = maximise(programme).x
    if x is None:
        raise SolverError(tr("The linear programme could not be solved."))
    return float(programme.gain @ x)


def _programme(reach: Reach, horizon: int, saving: float | None) -> Programme:
    """Klinz's condition d(X) <= o(X), with o(X) as Ford and Fulkerson's static circulation."""
    choices = Choices(reach).share_widths()
    network, links, starts, ends = reach.network, reach.links, reach.starts, reach.ends
    rows, widths = choices.rows, choices.links.variable
    leave, arrive = choices.add(choices.starts.rate), choices.add(choices.ends.rate)
    rows.put(rows.add(network.sources.people)[starts.terminal], leave, 1.0)
    rows.put(rows.add(network.sites.capacity)[ends.terminal], arrive, 1.0)
    everyone = rows.add(np.zeros(network.mode_count), 0.0)
    rows.put(everyone[starts.mode], leave, 1.0)
    rows.put(everyone[ends.mode], arrive, -1.0)
    for mode in range(network.mode_count):
        arcs = np.flatnonzero(choices.mode == mode)
        out, into = np.flatnonzero(starts.mode == mode), np.flatnonzero(ends.mode == mode)
        for members in product((False, True), repeat=len(out) + len(into)):
            inside = np.array(members, dtype=bool)
            sources, sinks = out[inside[: len(out)]], into[~inside[len(out) :]]
            if not len(sources) or not len(sinks):
                continue
            flow = choices.add(choices.high[widths[arcs]] * choices.q[arcs])
            # No terminal passes more per step than everyone, which keeps the circulation bounded.
            enter = choices.add(np.full(len(sources), choices.total))
            reach_site = choices.add(np.full(len(sinks), choices.total))
            capacity = rows.add(np.zeros(len(arcs)))
            rows.put(capacity, flow, 1.0)
            rows.put(capacity, widths[arcs], -choices.q[arcs])
            balance = rows.add(np.zeros(reach.place_count), 0.0)
            rows.put(balance[links.tail[arcs]], flow, -1.0)
            rows.put(balance[links.head[arcs]], flow, 1.0)
            rows.put(balance[starts.place[sources]], enter, 1.0)
            rows.put(balance[ends.place[sinks]], reach_site, -1.0)
            condition = rows.add(np.zeros(1))
            rows.put(condition, leave[sources], 1.0)
            rows.put(condition, arrive[into[inside[len(out) :]]], -1.0)
            rows.put(condition, flow, 1.0 * links.transit[arcs])
            rows.put(condition, enter, 1.0 * starts.steps[sources])
            rows.put(condition, reach_site, ends.steps[sinks] - (horizon + 1.0))
    gain = np.zeros(len(choices.high))
    if saving is None:
        gain[leave] = 1
    else:
        gain[leave[starts.mode == CAR]] = -1
        rows.put(rows.add(np.array([np.inf]), saving), leave, 1.0)
    return Programme(gain, choices.low, choices.high, *choices.limits)
