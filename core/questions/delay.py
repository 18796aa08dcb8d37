"""The longest delay before setting out at which everyone is still saved."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from .. import solver
from ..model import Network
from ..network.mapped import MappedNetwork
from ..planning.answers import SAME_PEOPLE, Case, LongestDelay
from ..planning.schedule import Slot
from ..planning.study import Study


def longest_delay(study: Study, main: Case, slot: Slot) -> LongestDelay | None:
    """Bisect on the delay, to within a time step. `None` if stopped before anything is known.

    "Everyone" leaves out those whom no amount of time would save, since they are cut off or the
    sites are full. The delay returned is backed by a checked plan.
    """
    step_s, own_s = main.mapped.network.step_s, study.scenario.settings.delay_s
    lost, settled = _lost_anyway(study, main, slot)
    target = main.mapped.people - lost

    def enough(mapped: MappedNetwork, saved: float) -> bool:
        # By those left, not those saved: rounding to whole people can move each delay's total.
        return mapped.people - saved < lost + 2 * solver.TOLERANCE

    end_s = _last_event_s(study)
    # The grid passes through the scenario's own delay, so the two answers cannot disagree.
    grid = np.arange(-math.ceil(own_s / step_s), max(end_s - own_s, 0) / step_s + 2)
    delays = np.maximum(own_s + grid * step_s, 0).tolist()
    own = math.ceil(own_s / step_s)

    good, bad = -1, len(delays)
    if enough(main.mapped, main.evacuated):
        good = own
    elif not enough(main.mapped, main.plan.most_saved):
        bad = own
    rounds = len(delays).bit_length()
    for done in range(rounds):
        if bad - good <= 1 or slot.stop():
            break
        slot.show(done / (rounds + 1))
        middle = (good + bad) // 2
        probe = study.vary(delay_s=delays[middle])
        lower, upper = solver.most_saved(probe.network, stop=slot.stop)
        if enough(probe, lower):
            good = middle
        elif not enough(probe, upper) or not slot.stop():
            bad = middle
    proven = settled and bad - good <= 1
    if good < 0:
        return LongestDelay(None, target, True) if proven else None
    if good != own:
        witness = study.solve(study.vary(delay_s=delays[good]), slot, time_only=True)
        if not enough(witness.mapped, witness.evacuated):
            own_will_do = enough(main.mapped, main.evacuated)
            return LongestDelay(own_s, target, False) if own_will_do else None
    return LongestDelay(math.inf if good == len(delays) - 1 else delays[good], target, proven)


def _lost_anyway(study: Study, main: Case, slot: Slot) -> tuple[float, bool]:
    """Return how many would be stranded if the water never came, and whether that is certain."""
    if main.stranded == 0:
        return 0.0, True
    earliest = study.vary(delay_s=0.0)
    lower, upper = solver.most_saved(_without_clock(earliest.network), stop=slot.stop)
    return max(earliest.people - lower - _overtaken(earliest), 0.0), upper - lower < SAME_PEOPLE


def _overtaken(mapped: MappedNetwork) -> float:
    unplaced = mapped.unplaced
    return float(unplaced["people"][unplaced["reason"] == "too_late"].sum())


def _without_clock(network: Network) -> Network:
    calm = replace(network, last_dry=None).with_sites(last_arrival=None)
    return calm.with_roads(last_entry=None, narrow_from=None, narrow_factor=None)


def _last_event_s(study: Study) -> float:
    """Return the time after which nothing more floods or closes."""
    mapped, scenario = study.mapped, study.scenario
    tables = (mapped.vertices, mapped.roads, mapped.sites, mapped.sources)
    floods = np.concatenate([table["flood_s"].to_numpy(float) for table in tables])
    closures = [change.from_s or 0.0 for change in scenario.what_if.roads]
    last = max([floods[np.isfinite(floods)].max(initial=0), *closures])
    deadline = scenario.settings.deadline_s
    return float(last if deadline is None else deadline)
