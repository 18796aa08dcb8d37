"""The definitions in docs/method.md written out term by term, and solved by SciPy's HiGHS.

It shares neither code nor a solver with the product, so it can judge every variant.
"""

from collections import defaultdict
from itertools import product

import numpy as np
from mixed_evacuation.core.model import CAR, CLOSED, NEVER, SLOW, WALK
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp


class Model:
    def __init__(self):
        self.high, self.whole, self.rows = [], [], []

    def variable(self, high=np.inf, whole=False):
        self.high.append(high)
        self.whole.append(whole)
        return len(self.high) - 1

    def require(self, terms, high, low=-np.inf):
        self.rows.append((terms, low, high))

    def maximise(self, terms):
        gain = np.zeros(len(self.high))
        for variable, factor in terms:
            gain[variable] += factor
        entries = [(f, r, v) for r, (row, _, _) in enumerate(self.rows) for v, f in row]
        factor, row, column = zip(*entries) if entries else ((), (), ())
        matrix = sparse.csr_matrix((factor, (row, column)), shape=(len(self.rows), len(gain)))
        limits = LinearConstraint(matrix, [r[1] for r in self.rows], [r[2] for r in self.rows])
        result = milp(
            -gain,
            constraints=limits,
            bounds=Bounds(0, self.high),
            integrality=self.whole,
            options={"mip_rel_gap": 0},
        )
        assert result.status == 0, result.message
        return -result.fun


def at(column, index, default=NEVER):
    return default if column is None else column[index]


class Literal:
    """`widths` fixes the split of the continuous variant.

    With `one_footway`, the modes on foot all draw on the walkers' share, anew at each step.
    """

    def __init__(self, network, horizon, variant="continuous", widths=None, one_footway=False):
        self.modes, self.one_footway = range(network.mode_count), one_footway
        self.network, self.horizon, self.variant, self.model = network, horizon, variant, Model()
        self.whole_flows = variant in ("whole-lanes", "own-split")
        given = variant in ("fixed-split", "unsplittable", "own-split")
        self.widths = network.roads.split if given else widths
        sites = range(len(network.sites.capacity))
        self.bound_for = sites if variant == "district-sites" else [None]
        self.balance = defaultdict(list)
        self.leave, self.arrive = {}, {}
        self._roads()
        self._terminals()
        for (_, _, vertex, step), terms in self.balance.items():
            flooded = step > at(network.last_dry, vertex)
            self.model.require([(v, 1) for v, _ in terms] if flooded else terms, 0, 0)
        self._instructions()

    def most_saved(self):
        return self.model.maximise([(v, 1) for v in self.leave.values()])

    def fewest_cars(self, saved):
        self.model.require([(v, 1) for v in self.leave.values()], np.inf, saved - 1e-7)
        return -self.model.maximise([(v, -1) for key, v in self.leave.items() if key[1] == CAR])

    def least_arrival(self, saved, by_car):
        self.model.require([(v, 1) for v in self.leave.values()], np.inf, saved - 1e-6)
        self.model.require([(v, 1) for k, v in self.leave.items() if k[1] == CAR], by_car + 1e-6)
        return -self.model.maximise([(v, -key[2]) for key, v in self.arrive.items()])

    def _roads(self):
        network, model, roads = self.network, self.model, self.network.roads
        for road, width in enumerate(roads.width):
            shares, entering = [], defaultdict(list)
            for mode, back in product(self.modes, (0, 1)):
                lanes = self.variant == "whole-lanes" and mode == CAR
                unit = network.lane_width if lanes else 1
                most = np.inf if self.widths is None else self.widths[road, mode, back]
                divided = self.variant == "own-split" and SLOW in self.modes
                if divided and mode != CAR:
                    most = self.widths[road, [WALK, SLOW], back].sum()
                share = model.variable(most, lanes or self.variant == "integral")
                if divided and mode == SLOW:
                    model.require([(share, 1), (shares[back][0], 1)], most + 1e-9)
                shares.append((share, unit))
                transit = roads.transit[road, mode, back]
                if transit == CLOSED:
                    continue
                tail, head = (roads.tail[road], roads.head[road])[:: -1 if back else 1]
                last = min(self.horizon - transit, at(roads.last_entry, (road, mode, back)))
                for step in range(last + 1):
                    q = (network.q_car if mode == CAR else network.q_walk) * unit
                    if step >= at(roads.narrow_from, road):
                        q *= roads.narrow_factor[road]
                    flows = [model.variable(whole=self.whole_flows) for _ in self.bound_for]
                    drawn_on = shares[back][0] if self.one_footway and mode != CAR else share
                    entering[drawn_on, q, step] += [(flow, 1) for flow in flows]
                    for goal, flow in zip(self.bound_for, flows):
                        self.balance[mode, goal, tail, step].append((flow, -1))
                        self.balance[mode, goal, head, step + transit].append((flow, 1))
            for (share, q, _), terms in entering.items():
                model.require([*terms, (share, -q)], 0)
            model.require(shares, width + 1e-9)
        places = product(
            self.modes, self.bound_for, range(network.vertex_count), range(self.horizon)
        )
        for mode, goal, vertex, step in places:
            wait = model.variable()
            self.balance[mode, goal, vertex, step].append((wait, -1))
            self.balance[mode, goal, vertex, step + 1].append((wait, 1))

    def _terminals(self):
        model, sources, sites = self.model, self.network.sources, self.network.sites
        whole = self.whole_flows or self.variant in ("integral", "fixed-split")
        for source, people in enumerate(sources.people):
            for mode, goal in product(self.modes, self.bound_for):
                start = sources.start[source, mode]
                if 0 <= start <= self.horizon:
                    leave = self.leave[source, mode, goal] = model.variable(whole=whole)
                    self.balance[mode, goal, sources.vertex[source, mode], start].append((leave, 1))
            own = {key: v for key, v in self.leave.items() if key[0] == source}
            model.require([(v, 1) for v in own.values()], people)
            cars = [(v, 1) for key, v in own.items() if key[1] == CAR]
            model.require(cars, at(sources.car_limit, source, np.inf))
        self.arrivals = {}
        for site, capacity in enumerate(sites.capacity):
            goal = site if self.variant == "district-sites" else None
            for mode in self.modes:
                most = at(sites.parking, site, np.inf) if mode == CAR else np.inf
                total = self.arrivals[site, mode] = model.variable(most, whole)
                terms, access = [(total, -1)], sites.access[site, mode]
                last = min(self.horizon, at(sites.last_arrival, site)) if access != CLOSED else -9
                for step in range(access, last + 1):
                    arrive = self.arrive[site, mode, step] = model.variable()
                    node = mode, goal, sites.vertex[site, mode], step - access
                    self.balance[node].append((arrive, -1))
                    terms.append((arrive, 1))
                model.require(terms, 0, 0)
            model.require([(self.arrivals[site, mode], 1) for mode in self.modes], capacity)

    def _instructions(self):
        district = self.network.sources.district
        groups = defaultdict(lambda: defaultdict(list))
        if self.variant in ("unsplittable", "districts", "district-sites"):
            for (source, *option), leave in self.leave.items():
                group = source if self.variant == "unsplittable" else district[source]
                groups["source", group][tuple(option)].append(leave)
        if self.variant == "unsplittable":
            for (site, mode), total in self.arrivals.items():
                groups["site", site][mode].append(total)
        everyone = self.network.sources.people.sum()
        for options in groups.values():
            picks = [self.model.variable(1, whole=True) for _ in options]
            self.model.require([(pick, 1) for pick in picks], 1)
            for pick, flows in zip(picks, options.values()):
                self.model.require([*((flow, 1) for flow in flows), (pick, -everyone)], 0)


def assert_optimal(network, plan, variant="continuous", *, cars=True):
    """No later horizon saves more, no earlier one as many, and no plan as quick has fewer cars."""

    def saved(horizon):
        return Literal(network, horizon, variant).most_saved()

    assert plan.proven
    assert abs(saved(plan.steps) - plan.evacuated) < 1e-3
    assert saved(plan.steps + 15) < plan.evacuated + 1e-3
    if plan.steps:
        assert saved(plan.steps - 1) < plan.evacuated - 1e-6
    if cars:
        assert plan.fewest_cars
        fewest = Literal(network, plan.steps, variant).fewest_cars(plan.evacuated - 1e-5)
        assert abs(fewest - plan.by_car) < 2e-3
