"""Chooses the signs: the estimate improves and puts forward plans, and rehearsals judge them."""

from __future__ import annotations

import hashlib
import math
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

import numpy as np

from ..model import Bools, Plan, Stop, never
from ..street import RehearsalStoppedError
from .costs import Costs
from .detours import way_costs_s, with_spare_arrows
from .estimate import Estimate
from .ground import Ground
from .moves import Mover
from .signs import Signs
from .starts import driving_ladder, nearest_site_signs, signs_of
from .streams import Outlook
from .timetable import SAME_PEOPLE
from .trial import Trial, try_out

MOST_WORK = 3_000_000
"""Streams worked out in one search: about a minute. A small town gets less."""
WORK_PER_CHOICE_SQUARED = 20
"""A choice is a junction's further way on, or a district."""
LEGS_PER_WORK, WORK_PER_REHEARSAL, VERTICES_PER_WORK = 4, 200, 2
"""What a rehearsal counts as, by the roads that its parties pass and for being made at all, and
what setting up an estimate does."""
ROUNDS, LEAST_ROUND = 30, 200
"""A round has this part of the work, but at least so much."""
CLIMB_UNTIL = 0.4
"""The share of the work after which no further rung is tried."""
RUNGS_IN_VAIN, ROUNDS_IN_VAIN, SEARCHES_IN_VAIN = 2, 8, 3
"""After so many in a row that find nothing better, no more are tried."""
FEW_CHOICES, GUESSES_PER_CHOICE = 60, 15
"""With so few, a rehearsal is cheap enough to judge moves that the estimate would refuse."""
# These are shares of the evacuation's time. See `Mover.anneal` and `Outlook`.
WARM_HEAT, COOL_HEAT, LAST_HEAT = 0.0006, 0.00015, 0.00002
WARM_SOFTNESS, COOL_SOFTNESS = 0.025, 0.008
NEARLY_AS_GOOD = 0.005
CAUTION, MORE_CAUTION = (-0.03, 0.03), 0.005
"""While people are lost, any caution in this range is tried. After that it grows a step whenever a
rehearsal loses people whom the estimate saves."""

Report = Callable[[float, Trial], None]
"""Hears the share of the work that is done, and the best so far."""


def signposted_plan(
    ground: Ground,
    free: Plan,
    *,
    safest: bool = False,
    starts: Sequence[Signs] = (),
    effort: float = 1.0,
    go_on: bool = False,
    stop: Stop = never,
    report: Report | None = None,
) -> Trial:
    """Return the signs that did best in a rehearsal. Unless it is stopped, one input gives one.

    They never do worse than the arrows by which everyone walks to the nearest site.

    Args:
        ground: The town, with whatever the planner has fixed.
        free: The best plan with no rule, from which to begin.
        safest: Whether the least margin to the water comes before the time.
        starts: Further signs to begin from, and to do no worse than. They must fit `ground`.
        effort: Multiplies the work; 0 only rehearses the starts.
        go_on: Whether to search again and again, until `stop` or until that no longer helps.
        stop: Ends the search with the best so far.
        report: Hears of each rehearsal.
    """
    search = _Search(ground, safest, effort, stop, report)
    with suppress(RehearsalStoppedError):
        search.run([*starts, signs_of(ground, free)], free)
        search.try_afresh(free)
        in_vain = 0
        while go_on and in_vain < SEARCHES_IN_VAIN:
            before = search.rank
            search.run([search.best.signs], free)
            in_vain = 0 if search.rank < before else in_vain + 1
    return search.best


class _Judged(NamedTuple):
    """Signs, and their cost by an estimate whose outlook is the same for all."""

    cost_s: float
    signs: Signs


class _Search:
    def __init__(
        self, ground: Ground, safest: bool, effort: float, stop: Stop, report: Report | None
    ) -> None:
        self._ground, self._safest, self._stop, self._report = ground, safest, stop, report
        # A fixed seed, so that one input gives one plan.
        self._chance = Random(0)  # nosec B311
        self._rehearsed: set[bytes] = set()
        self._done, self._effort, self._least_cost_s = 0.0, effort, math.inf
        self._caution, self._best_cost_s = 0.0, math.inf
        self._refusals = Counter[int]()
        self.best = self._nearest = self._latest = try_out(ground, nearest_site_signs(ground))
        self._rehearsed.add(self._key(self.best.signs))
        ways = sum(int(np.isfinite(arcs.time_s).sum()) for arcs in ground.arcs)
        self._choices = ways - int((ground.nearest >= 0).sum()) + ground.district_count
        self._work = effort * min(WORK_PER_CHOICE_SQUARED * self._choices**2, MOST_WORK)
        self._searches = 2 if WORK_PER_CHOICE_SQUARED * self._choices**2 > MOST_WORK else 1
        self._searches_done = 0

    def run(self, starts: list[Signs], free: Plan) -> None:
        """Find about who should drive, then improve the best of these plans and of `starts`."""
        self._done = 0.0
        for signs in starts:
            self._rehearse(signs)
        if not self._work or not self._ground.people.any():
            return
        self._scale_s = max(free.steps, 1) * self._ground.network.step_s
        self._most_saved = free.most_saved
        self._costs = Costs(self._ground, self._scale_s, safest=self._safest)
        found = [*self._climb(), *map(self._round, starts)]
        self._improve(min(found, key=lambda each: each.cost_s))
        if self._choices <= FEW_CHOICES:
            self._guess(round(GUESSES_PER_CHOICE * self._choices * self._effort))

    def try_afresh(self, free: Plan) -> None:
        """Search once more from the beginning, if the town is large and the search soon stalled.

        Whether one more district's cars find a way depends on the ways that the others took.
        """
        if self._searches > 1 and self._share < 1 and self.best.signs.drives.any():
            self._searches_done, self._least_cost_s = 1, math.inf
            self._refusals.clear()
            self.run([], free)

    def _climb(self) -> list[_Judged]:
        """Let more and more districts drive, for as long as ways can be found for their cars.

        A single move cannot do this: a district's cars jam one road until they have been spread.
        """
        rungs = [self._round(self._nearest.signs, size=0.5, keep_districts=True)]
        self._rehearse(rungs[0].signs)
        walking = self._latest if self._latest.signs is rungs[0].signs else self._nearest
        for drives in driving_ladder(self._ground, walking, safest=self._safest):
            rungs.append(self._round(_also_driving(rungs[-1].signs, drives)))
            costs_s = [rung.cost_s for rung in rungs]
            if self._share > CLIMB_UNTIL or min(costs_s) < min(costs_s[-RUNGS_IN_VAIN:]):
                break
        return rungs

    def _improve(self, current: _Judged) -> None:
        """Make round after round, often with the district that does worst on foot told to drive."""
        in_vain = 0
        while self._share < 1 and in_vain < ROUNDS_IN_VAIN:
            rank, least_cost_s = self.rank, self._least_cost_s
            # The estimate can be wrong about who is saved, and the rehearsal has the last word.
            from_best = self._is_losing_people() and self._chance.random() < 1 / 3
            found = self._round(self._relieved(self.best.signs if from_best else current.signs))
            if found.cost_s < current.cost_s + NEARLY_AS_GOOD * self._scale_s:
                current = found
            gained = found.cost_s < least_cost_s - NEARLY_AS_GOOD * self._scale_s / 5
            in_vain = 0 if gained or self.rank < rank else in_vain + 1

    def _relieved(self, signs: Signs) -> Signs:
        """Return `signs`, perhaps with one more district driving. The same one is seldom tried."""
        district = self.best.last_on_foot(self._ground, safest=self._safest)
        if district is None or signs.drives[district] or district in self._ground.told:
            return signs
        self._refusals[district] += 1
        if self._chance.random() * self._refusals[district] > 1:
            return signs
        return _also_driving(signs, np.arange(len(signs.drives)) == district)

    def _guess(self, count: int) -> None:
        """Rehearse signs that are a few random moves from the best."""
        start, mover = None, None
        for _ in range(count):
            if mover is None or start is not self.best or self._chance.random() < 1 / 3:
                start, mover = self.best, self._mover(self.best.signs, WARM_SOFTNESS)
            if mover.move():
                self._rehearse(mover.estimate.signs())

    def _round(self, signs: Signs, *, size: float = 1.0, keep_districts: bool = False) -> _Judged:
        """Return better signs, and rehearse them if they are promising.

        At first the districts that drive go on doing so, while ways are found for their cars.
        """
        scale_s, stop = self._scale_s, self._stop
        work = max(int(size * self._work / ROUNDS), LEAST_ROUND) // 2
        kept = set(range(len(signs.drives))) if keep_districts else set[int]()
        warm = self._mover(signs, WARM_SOFTNESS, kept.union(np.flatnonzero(signs.drives).tolist()))
        warm.anneal(work, WARM_HEAT * scale_s, COOL_HEAT * scale_s, stop)
        cool = self._mover(warm.estimate.signs(), COOL_SOFTNESS, kept)
        cool.anneal(work, COOL_HEAT * scale_s, LAST_HEAT * scale_s, stop)
        cool.spare_cars(stop)
        cool.straighten(stop)
        signs = cool.estimate.signs()
        judge = Estimate(self._costs, signs, Outlook(COOL_SOFTNESS * scale_s))
        self._done += warm.estimate.work + cool.estimate.work + judge.work
        self._least_cost_s = min(self._least_cost_s, judge.cost_s)
        # A rehearsal of every plan would choose one that leaves its cars no time in hand.
        promising = judge.cost_s < self._least_cost_s + NEARLY_AS_GOOD * scale_s
        if promising or self._is_losing_people() or self._choices <= FEW_CHOICES:
            self._rehearse(signs, judge.cost_s)
        is_wrong = self._latest.outcome.safe < self.best.outcome.safe - judge.arrivals.lost().sum()
        if self._latest.signs is signs and is_wrong:
            self._caution = min(self._caution + MORE_CAUTION, CAUTION[1])
        self._tell_progress()
        return _Judged(judge.cost_s, signs)

    def _is_losing_people(self) -> bool:
        return self.best.outcome.safe < math.floor(self._most_saved + SAME_PEOPLE)

    def _mover(self, signs: Signs, softness: float, kept: Collection[int] = ()) -> Mover:
        if self._stop():
            raise RehearsalStoppedError
        chance, scale_s = self._chance, self._scale_s
        self._done += self._ground.safety / VERTICES_PER_WORK
        caution = chance.uniform(*CAUTION) if self._is_losing_people() else self._caution
        outlook = Outlook(softness * scale_s, caution_s=caution * scale_s)
        cost_s = way_costs_s(self._ground, signs, chance)
        estimate = Estimate(self._costs, with_spare_arrows(self._ground, signs, cost_s), outlook)
        return Mover(estimate, cost_s, chance, kept=kept)

    def _rehearse(self, signs: Signs, cost_s: float = math.inf) -> None:
        """Try new `signs` on the street, and keep them if they are best. `cost_s` breaks a tie."""
        key = self._key(signs)
        if key in self._rehearsed:
            return
        self._rehearsed.add(key)
        trial = self._latest = try_out(self._ground, signs, stop=self._stop)
        self._done += WORK_PER_REHEARSAL + sum(map(len, trial.script.parties.way)) / LEGS_PER_WORK
        if (trial.rank(safest=self._safest), cost_s) < (self.rank, self._best_cost_s):
            self.best, self._best_cost_s = trial, cost_s
        self._tell_progress()

    def _key(self, signs: Signs) -> bytes:
        """Return what is the same for signs that move everyone alike."""
        return hashlib.sha256(self._ground.loads(signs).tobytes()).digest()

    def _tell_progress(self) -> None:
        if self._report is not None:
            self._report((self._searches_done + min(self._share, 1)) / self._searches, self.best)

    @property
    def rank(self) -> tuple[float, ...]:
        """That of the best plan so far."""
        return self.best.rank(safest=self._safest)

    @property
    def _share(self) -> float:
        return self._done / self._work if self._work else 1.0


def _also_driving(signs: Signs, drives: Bools) -> Signs:
    return Signs(signs.arrows, signs.drives | drives)
