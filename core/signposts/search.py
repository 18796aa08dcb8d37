"""Chooses the signs: short rounds of moves by the estimate, each ending in a rehearsal."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from random import Random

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
from .streams import LARGEST_POWER, Outlook
from .trial import Trial, try_out

MOST_WORK = 9_000_000
"""Streams worked out in a default search: about two minutes. A small town gets less."""
WORK_PER_CHOICE_SQUARED = 60
"""A choice is a junction's further way on, or a district."""
LEGS_PER_WORK, WORK_PER_REHEARSAL = 1.5, 500
"""What a rehearsal counts as: by the roads that its parties pass, and for being made at all."""
ROUNDS, LEAST_ROUND = 50, 400
"""An ordinary round has this part of the work, but at least so much."""
CLIMB_UNTIL, COOL_UNTIL = 0.35, 0.85
"""The shares of the work at which the first two parts of the search end."""
RUNGS_IN_VAIN, SEARCHES_IN_VAIN = 2, 3
"""After so many in a row that find nothing better, no more are tried."""
FEW_CHOICES, GUESSES_PER_CHOICE = 60, 15
"""With so few, a rehearsal is cheap enough to judge moves that the estimate would refuse."""
# These are shares of the evacuation's time. See `Mover.anneal` and `Outlook`.
FIRST_HEAT, LAST_HEAT = 0.0012, 0.0001
FIRST_SOFTNESS, LAST_SOFTNESS = 0.04, 0.012
CAUTION = (-0.01, 0.03)
CLEAR_HARM = 0.08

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
        search.run([search.best.signs, *starts, signs_of(ground, free)], free)
        in_vain = 0
        while go_on and in_vain < SEARCHES_IN_VAIN:
            before = search.best
            search.run([before.signs], free)
            in_vain = in_vain + 1 if search.best is before else 0
    return search.best


class _Search:
    def __init__(
        self, ground: Ground, safest: bool, effort: float, stop: Stop, report: Report | None
    ) -> None:
        self._ground, self._safest, self._stop, self._report = ground, safest, stop, report
        self._chance = Random(0)  # nosec B311: a fixed seed, so that one input gives one plan
        self._tried: dict[bytes, tuple[float, ...]] = {}
        self._done, self._effort = 0.0, effort
        self._refusals = Counter[int]()
        self.best = self._first = self._latest = try_out(ground, nearest_site_signs(ground))
        ways = sum(int(np.isfinite(arcs.time_s).sum()) for arcs in ground.arcs)
        self._choices = ways - int((ground.nearest >= 0).sum()) + ground.district_count
        self._work = effort * min(WORK_PER_CHOICE_SQUARED * self._choices**2, MOST_WORK)

    def run(self, starts: list[Signs], free: Plan) -> None:
        """Find about who should drive, improve that slowly, then polish the best plan of all."""
        self._done = 0.0
        for signs in starts:
            self._rehearse(signs)
        if not self._work or not self._ground.people.any():
            return
        self._scale_s = max(free.steps, 1) * self._ground.network.step_s
        self._costs = Costs(self._ground, self._scale_s, safest=self._safest)
        walking = self._round(starts[0], 0)
        on_foot = self._latest if self._latest.signs is walking else self._first
        ladder = driving_ladder(self._ground, on_foot, safest=self._safest)
        others = [self._settle(signs) for signs in starts[1:]]
        signs = min(walking, *others, *self._climb(walking, ladder), key=self._rehearse)
        begun = self._share
        while self._share < COOL_UNTIL:
            cooled = (self._share - begun) / (COOL_UNTIL - begun)
            signs = self._relieve_last(self._round(signs, cooled), cooled)
        while self._share < 1:
            self._round(self.best.signs, self._chance.uniform(0.5, 1), size=0.25)
        if self._choices <= FEW_CHOICES:
            self._guess(round(GUESSES_PER_CHOICE * self._choices * self._effort))

    def _guess(self, count: int) -> None:
        """Rehearse signs that are a few random moves from the best."""
        start, mover = None, None
        for _ in range(count):
            if mover is None or start is not self.best or self._chance.random() < 1 / 3:
                start, mover = self.best, self._mover(self.best.signs, 1)
            if mover.move():
                self._rehearse(mover.estimate.signs())

    def _climb(self, signs: Signs, ladder: list[Bools]) -> list[Signs]:
        """Let more and more districts drive, for as long as ways can be found for their cars.

        A single move cannot do this: a district's cars jam one road until they have been spread.
        """
        rungs = [signs]
        for drives in ladder:
            rungs.append(self._settle(Signs(rungs[-1].arrows, rungs[-1].drives | drives)))
            ranks = [self._rehearse(rung) for rung in rungs]
            if self._share > CLIMB_UNTIL or min(ranks) < min(ranks[-RUNGS_IN_VAIN:]):
                break
        return rungs

    def _relieve_last(self, signs: Signs, cooled: float) -> Signs:
        """If the last are on foot, have their district drive, unless that does clear harm."""
        district = self._latest.last_on_foot(self._ground, safest=self._safest)
        if district is None or signs.drives[district] or district in self._ground.told:
            return signs
        self._refusals[district] += 1
        if self._chance.random() * self._refusals[district] > 1:
            return signs
        drives = signs.drives | (np.arange(len(signs.drives)) == district)
        relieved = self._round(Signs(signs.arrows, drives), cooled, keep_driving=True)
        before, after = self._rehearse(signs), self._rehearse(relieved)
        goal = 1 if self._safest else 2
        harms = after[0] > before[0] or after[goal] > before[goal] + CLEAR_HARM * self._scale_s
        return signs if harms else relieved

    def _settle(self, signs: Signs) -> Signs:
        """Return better arrows for the districts that drive in `signs`."""
        return self._round(signs, 0, size=2, keep_driving=True)

    @property
    def _share(self) -> float:
        return self._done / self._work if self._work else 1.0

    def _round(
        self, signs: Signs, cooled: float, *, size: float = 1.0, keep_driving: bool = False
    ) -> Signs:
        """Return `signs` after some moves, and rehearse them. `cooled` runs from 0 to 1."""
        mover, scale_s = self._mover(signs, cooled, keep_driving=keep_driving), self._scale_s
        estimate = mover.estimate
        heat_s = scale_s * FIRST_HEAT * (LAST_HEAT / FIRST_HEAT) ** cooled
        work = max(int(size * self._work / ROUNDS), LEAST_ROUND)
        mover.anneal(work, heat_s, heat_s / 5, self._stop)
        mover.spare_cars(self._stop)
        mover.straighten(self._stop)
        self._done += estimate.work
        signs = estimate.signs()
        self._rehearse(signs)
        if self._latest.signs is signs:
            estimate.learn_from(self._latest.last_car_s())
        return signs

    def _mover(self, signs: Signs, cooled: float, *, keep_driving: bool = False) -> Mover:
        if self._stop():
            raise RehearsalStoppedError
        chance, scale_s = self._chance, self._scale_s
        softness_s = scale_s * FIRST_SOFTNESS * (LAST_SOFTNESS / FIRST_SOFTNESS) ** cooled
        # Too sharp an estimate would leave the range of floating point.
        if math.isfinite(self.best.outcome.time_s):
            softness_s = max(softness_s, 4 * self.best.outcome.time_s / LARGEST_POWER)
        if self._safest and math.isfinite(self.best.outcome.least_margin_s):
            softness_s = max(softness_s, 4 * abs(self.best.outcome.least_margin_s) / LARGEST_POWER)
        outlook = Outlook(softness_s, caution_s=chance.uniform(*CAUTION) * scale_s)
        cost_s = way_costs_s(self._ground, signs, chance)
        estimate = Estimate(self._costs, with_spare_arrows(self._ground, signs, cost_s), outlook)
        return Mover(estimate, cost_s, chance, keep_driving=keep_driving)

    def _rehearse(self, signs: Signs) -> tuple[float, ...]:
        """Return the rank of `signs`, and keep them if they are the best."""
        followed = self._ground.loads(signs)
        key = followed.tobytes()
        self._done += WORK_PER_REHEARSAL
        if key not in self._tried:
            trial = self._latest = try_out(self._ground, signs, stop=self._stop)
            self._tried[key] = rank = trial.rank(safest=self._safest)
            self._done += sum(map(len, trial.script.parties.way)) / LEGS_PER_WORK
            if rank < self.best.rank(safest=self._safest):
                self.best = trial
            if self._report is not None:
                self._report(min(self._share, 1), self.best)
        return self._tried[key]
