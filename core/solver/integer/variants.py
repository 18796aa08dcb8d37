"""Each variant of the problem as a set of choices."""

from __future__ import annotations

import numpy as np

from ....language import tr
from ...errors import InputError
from ...model import SLOW, WALK, Floats, Ints, Network, Variant
from ...shares import share_parts
from ..flow.choices import FIXED, WHOLE_TOLERANCE, Choices, Gates
from ..flow.reach import Reach


def choices_for(reach: Reach, variant: Variant) -> Choices:
    """Return what a plan of this variant may decide. `district-sites` needs `with_site_copies`."""
    choices = Choices(reach)
    if variant in ("fixed-split", "unsplittable", "own-split"):
        split = _given_split(choices)
        if variant == "own-split" and reach.network.mode_count > SLOW:
            _divide_footways(choices, split[:, WALK] + split[:, SLOW])
    elif variant == "whole-lanes":
        _whole_lanes(choices)
    else:
        choices.share_widths(whole=variant == "integral")

    if variant in ("integral", "fixed-split", "whole-lanes", "own-split"):
        _whole_terminals(choices)
        # With whole capacities a maximum flow is whole, so the paper's whole allocation is free.
        choices.whole_routes = variant in ("whole-lanes", "own-split") or _whole_capacities(choices)
    elif variant == "unsplittable":
        choices.starts = _one_of(choices, choices.starts, reach.starts.terminal, reach.starts.mode)
        choices.ends = _one_of(choices, choices.ends, reach.ends.terminal, reach.ends.mode)
    elif variant in ("districts", "district-sites"):
        _instruct_districts(choices)
    return choices


def with_whole_allocation(reach: Reach, variant: Variant) -> Choices:
    """Return `choices_for`, with whole people on every terminal arc, though not on the roads."""
    choices = choices_for(reach, variant)
    start = choices.add(np.minimum(choices.starts.rate, _people_at_starts(choices)), whole=True)
    end = choices.add(np.minimum(choices.ends.rate, choices.total), whole=True)
    choices.starts, choices.ends = Gates(start, np.ones(len(start))), Gates(end, np.ones(len(end)))
    balance = choices.rows.add(np.zeros(reach.network.mode_count), 0.0)
    choices.rows.put(balance[reach.starts.mode], start, 1.0)
    choices.rows.put(balance[reach.ends.mode], end, -1.0)
    choices.exact_gates = True
    return choices


def with_turns(reach: Reach, steps: int) -> Choices:
    """Return `district-sites` choices that are exact up to `steps`, for a few small site copies."""
    return _instruct_districts(Choices(reach).share_by_turns(steps))


def with_towers(reach: Reach, candidates: Ints, costs: Floats, budget: float) -> Choices:
    """Return the continuous choices, and which `candidates` to build within `budget`."""
    choices = Choices(reach).share_widths()
    share = min(1.0, budget / max(costs.sum(), 1e-12))
    built = choices.add((costs <= budget).astype(float), whole=True, neutral=share)
    choices.rows.put(choices.rows.add(np.array([budget])), built, costs)
    choices.room.variable[candidates] = built
    choices.room.rate[candidates] = np.minimum(choices.room.rate[candidates], choices.total)
    return choices


def districts_of(network: Network) -> Ints:
    """Return each source's district; with none given, each source is its own."""
    district = network.sources.district
    return np.arange(len(network.sources.people)) if district is None else district


def _instruct_districts(choices: Choices) -> Choices:
    network, starts = choices.reach.network, choices.reach.starts
    district = districts_of(network)[starts.terminal]
    # Each copy of the roads stands for one instruction: a mode or, with site copies, also a site.
    instruction = starts.place // network.vertex_count
    choices.starts = _one_of(choices, choices.starts, district, instruction)
    return choices


def _given_split(choices: Choices) -> Floats:
    split = choices.reach.network.roads.split
    if split is None:
        raise InputError(tr("This variant needs the split of every road between the two modes."))
    choices.links = Gates.fixed(choices.q * split.ravel()[choices.reach.links.share])
    return split


def _divide_footways(choices: Choices, width: Floats) -> None:
    """Let slow walkers and the others divide `width[road, direction]`, in whole people per step."""
    network, on_foot = choices.reach.network, ~choices.by_car
    road, _, direction = share_parts(network, choices.reach.links.share[on_foot])
    used, choices.footway = np.unique(2 * road + direction, return_inverse=True)
    passes = np.floor(width.ravel()[used] * network.q_walk + WHOLE_TOLERANCE)
    people = choices.add(passes[choices.footway], whole=True)
    choices.rows.put(choices.rows.add(passes)[choices.footway], people, 1.0)
    choices.links.variable[on_foot], choices.links.rate[on_foot] = people, 1.0


def _whole_lanes(choices: Choices) -> None:
    """Count each link in whole people per step, which is what keeps every route whole."""
    network, cars, road = choices.reach.network, choices.by_car, choices.road
    width, lane = network.roads.width, network.lane_width
    fitting = np.floor(width / lane + 1e-9)
    choices.lanes = choices.add(fitting[road[cars]], whole=True)
    most = np.where(cars, fitting[road] * lane, width[road]) * choices.q
    people = choices.add(most, whole=True)
    choices.links = Gates(people, np.ones(len(people)))
    rows = choices.rows
    shared = rows.add(width)
    rows.put(shared[road[cars]], choices.lanes, lane)
    rows.put(shared[road[~cars]], people[~cars], 1 / choices.q[~cars])
    rows.put(rows.add(fitting)[road[cars]], choices.lanes, 1.0)
    carried = rows.add(np.zeros(cars.sum()))
    rows.put(carried, people[cars], 1.0)
    rows.put(carried, choices.lanes, -lane * network.q_car)


def _whole_terminals(choices: Choices) -> None:
    people = choices.reach.network.sources.people
    broken = np.flatnonzero(np.abs(people - np.round(people)) > WHOLE_TOLERANCE)
    if len(broken):
        raise InputError(
            tr(
                "Source {number} holds {people} people, but this variant moves whole people. "
                "Round the number, or use the continuous variant.",
                number=int(broken[0]),
                people=float(people[broken[0]]),
            )
        )
    for gates in (choices.starts, choices.ends, choices.room):
        gates.rate[:] = np.floor(gates.rate + WHOLE_TOLERANCE)


def _whole_capacities(choices: Choices) -> bool:
    rate, roads = choices.links.rate, choices.reach.network.roads
    if roads.narrow_factor is not None:
        rate = np.append(rate, rate * roads.narrow_factor[choices.road])
    return bool(np.all(np.abs(rate - np.round(rate)) < 1e-9))


def _people_at_starts(choices: Choices) -> Floats:
    return choices.reach.network.sources.people[choices.reach.starts.terminal]


def _one_of(choices: Choices, gates: Gates, group: Ints, option: Ints) -> Gates:
    """Return `gates` of which each `group` may open only those of one `option`."""
    key, inverse = np.unique(np.column_stack((group, option)), axis=0, return_inverse=True)
    owner = np.unique(key[:, 0], return_inverse=True)[1]
    options = np.bincount(owner)
    chosen = choices.add(np.ones(len(key)), whole=True)
    choices.neutral[chosen] = 1 / options[owner]
    choices.rows.put(choices.rows.add(np.ones(len(options)))[owner], chosen, 1.0)
    most = _people_at_starts(choices) if gates is choices.starts else choices.total
    variable = np.where(options[owner] > 1, chosen, FIXED)[inverse.ravel()]
    return Gates(variable, np.minimum(gates.rate, most))
