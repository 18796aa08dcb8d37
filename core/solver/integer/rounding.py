"""From the choices of a relaxed plan to whole ones nearby. A guess: the search repairs it."""

from __future__ import annotations

import numpy as np

from ...model import Bools, Floats, Ints
from ..flow.choices import FIXED, WHOLE_TOLERANCE, Choices
from ..flow.flows import Flow

_WORTH_A_UNIT = 0.1
"""A smaller fraction of a lane or a unit of width is rounded down."""


def round_choices(
    choices: Choices, x: Floats, flow: Flow | None = None, *, keep_open: Bools | None = None
) -> Floats:
    """Return whole choices that keep to the rows. `flow` shows which of `x` were really used.

    Under whole lanes, the links of `keep_open` get a lane, or room for one walker, before others.
    """
    wish = np.append(x, choices.high[len(x) :])
    links = np.zeros(len(wish), dtype=bool)
    links[choices.links.variable] = True
    switches = choices.whole & ~links & (np.arange(len(wish)) < len(x))
    if choices.lanes is not None:
        switches[choices.lanes] = False
    rounded = np.where(choices.whole & (np.arange(len(wish)) < len(x)), 0.0, wish)

    merit = wish if flow is None else wish * 1e-6 + _people_through(flow, len(wish))
    _raise(choices, rounded, np.flatnonzero(switches), choices.high, merit)
    if choices.lanes is not None:
        if keep_open is not None:
            walked = choices.links.variable[keep_open & ~choices.by_car]
            first = np.append(choices.lanes[keep_open[choices.by_car]], walked)
            _raise(choices, rounded, first, np.ones(len(wish)), wish)
        _raise_widths(choices, rounded, choices.lanes, wish)
        _fill_around_lanes(choices, rounded, wish)
    elif choices.whole[links].any():
        variable = choices.links.variable
        _raise_widths(choices, rounded, variable, wish)
        _raise(choices, rounded, variable, choices.high, wish)
    return rounded


def _people_through(flow: Flow, count: int) -> Floats:
    arcs = slice(flow.graph.starts.start, flow.graph.rooms.stop)
    people = np.bincount(flow.graph.variable[arcs], flow.people(arcs), count).astype(float)
    people[FIXED] = 0
    return people


def _raise_widths(choices: Choices, x: Floats, variables: Ints, wish: Floats) -> None:
    _raise(choices, x, variables, np.floor(wish + WHOLE_TOLERANCE), wish)
    # Closing a way does more harm than narrowing one, so first units come first.
    _raise(choices, x, variables, np.ceil(wish - _WORTH_A_UNIT), wish - x + (x == 0))


def _raise(choices: Choices, x: Floats, variables: Ints, goal: Floats, merit: Floats) -> None:
    """Raise whole `variables` towards `goal`, best `merit` first, as far as the rows allow."""
    matrix, _, limit = choices.limits
    columns, room = matrix.tocsc(), limit - matrix @ x
    goal = np.minimum(goal, choices.high)
    variables = variables[goal[variables] > x[variables]]
    for variable in variables[np.argsort(-merit[variables], kind="stable")].tolist():
        terms = slice(columns.indptr[variable], columns.indptr[variable + 1])
        rows, factors = columns.indices[terms], columns.data[terms]
        fits = (room[rows][factors > 0] / factors[factors > 0]).min(initial=np.inf)
        rise = max(0.0, min(goal[variable] - x[variable], np.floor(fits + 1e-9)))
        x[variable] += rise
        room[rows] -= rise * factors


def _fill_around_lanes(choices: Choices, x: Floats, wish: Floats) -> None:
    """Let the lanes carry all they can, and share the rest of each road among the walkers."""
    network, cars, variable = choices.reach.network, choices.by_car, choices.links.variable
    road, count = choices.road, len(network.roads.width)
    lanes = np.bincount(road[cars], x[choices.lanes] * network.lane_width, count)
    rest = np.maximum(network.roads.width - lanes, 0)[road] * choices.q
    walkers = wish[variable[~cars]] + 1e-9
    goal = choices.high.copy()
    share = walkers / np.bincount(road[~cars], walkers, count)[road[~cars]]
    goal[variable[~cars]] = np.ceil(share * rest[~cars] - _WORTH_A_UNIT)
    for limit in (np.floor(wish + WHOLE_TOLERANCE), goal):
        _raise(choices, x, variable, limit, -wish)
    _raise(choices, x, variable, choices.high, wish)
