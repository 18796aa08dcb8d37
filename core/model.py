"""The problem and its answer, free of geometry: what the stages hand to one another.

Time is in whole steps from setting out. Arrays with a mode axis are indexed by `WALK` and `CAR`,
those with a direction axis by `FORWARD` (tail to head) and `BACKWARD`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

WALK, CAR = 0, 1
SLOW = 2
"""The mode of slow walkers on foot. Only a network that has some has this third mode."""
FORWARD, BACKWARD = 0, 1
MODE_NAMES = ("walk", "car")
CLOSED = -1
"""A number of steps that means "not open to this mode"."""
NEVER = 10**12
"""A last step that means "no end"."""

MAX_EXPANDED_ARCS = 40_000_000
"""The solver refuses a time-expanded network with more arcs than this."""


@dataclass(frozen=True, eq=False)
class Roads:
    """One row per road. Its shares, one per mode and direction, draw on one width."""

    tail: Ints
    head: Ints
    width: Floats
    """The paper's c(a); finite."""
    transit: Ints
    """[road, mode, direction]: steps (the paper's τ), or `CLOSED`."""
    last_entry: Ints | None = None
    """[road, mode, direction]: the last step at which it may be entered; negative for none."""
    narrow_from: Ints | None = None
    """[road]: the first entry step at which every share shrinks by `narrow_factor`, or `NEVER`."""
    narrow_factor: Floats | None = None
    """[road]: from 0 to 1."""
    split: Floats | None = None
    """[road, mode, direction]: the given widths, for the fixed-split variants. Under `own-split`,
    `WALK` and `SLOW` may divide the sum of theirs in each direction as they like."""


@dataclass(frozen=True, eq=False)
class Sources:
    """Groups of people. Several may share a vertex."""

    vertex: Ints
    """[source, mode]: where each mode joins the roads."""
    people: Floats
    """The paper's b(v)."""
    start: Ints
    """[source, mode]: steps needed to get to `vertex`, or `CLOSED` if they cannot use the mode."""
    car_limit: Floats | None = None
    """The most people of each source who may go by car."""
    district: Ints | None = None
    """Numbered from 0. Sources of one district get one instruction in the district variants."""


@dataclass(frozen=True, eq=False)
class Sites:
    """Safe places: exits, hilltops and buildings."""

    vertex: Ints
    """[site, mode]: where each mode leaves the roads."""
    capacity: Floats
    """The paper's u(v); `inf` is unlimited."""
    access: Ints
    """[site, mode]: steps from `vertex` to safety, or `CLOSED` if the site refuses the mode."""
    parking: Floats | None = None
    """The most people who may arrive by car; `inf` is unlimited."""
    last_arrival: Ints | None = None
    """The last step at which the site can be entered (the water, or a deadline), or `NEVER`."""


@dataclass(frozen=True, eq=False)
class Network:
    """A mixed evacuation problem."""

    vertex_count: int
    roads: Roads
    sources: Sources
    sites: Sites
    step_s: float
    q_walk: float
    """People who may enter one unit of width per step on foot."""
    q_car: float
    """The same by car."""
    last_dry: Ints | None = None
    """[vertex]: the last step at which anyone may be there; negative for none, or `NEVER`."""
    lane_width: float = 3.0
    """The unit of car width in the `whole-lanes` variant."""

    @property
    def mode_count(self) -> int:
        """The length of every array's mode axis."""
        return int(self.roads.transit.shape[1])

    @property
    def q_by_mode(self) -> Floats:
        """[mode]: people per unit of width and step. Every mode but `CAR` goes on foot."""
        return np.where(np.arange(self.mode_count) == CAR, self.q_car, self.q_walk)

    @property
    def foot_mode(self) -> Ints:
        """[source]: the mode in which it goes on foot; `WALK` if it cannot."""
        on_foot = (self.sources.start != CLOSED) & (np.arange(self.mode_count) != CAR)
        return np.asarray(on_foot.argmax(axis=1), dtype=np.int64)

    def walking_only(self) -> Network:
        """Return the same problem with nobody allowed to drive."""
        start = self.sources.start.copy()
        start[:, CAR] = CLOSED
        return self.with_sources(start=start)

    def without_closures(self) -> Network:
        """Return the same problem with nothing ever flooding, closing or narrowing."""
        calm = replace(self, last_dry=None).with_sites(last_arrival=None)
        return calm.with_roads(last_entry=None, narrow_from=None, narrow_factor=None)

    def with_roads(self, **changes: Any) -> Network:
        """Return a copy with some columns of `roads` replaced."""
        return replace(self, roads=replace(self.roads, **changes))

    def with_sources(self, **changes: Any) -> Network:
        """Return a copy with some columns of `sources` replaced."""
        return replace(self, sources=replace(self.sources, **changes))

    def with_sites(self, **changes: Any) -> Network:
        """Return a copy with some columns of `sites` replaced."""
        return replace(self, sites=replace(self.sites, **changes))


Variant = Literal[
    "continuous",  # ME
    "integral",  # IME: whole widths; whole people per source and mode, and per site and mode
    "fixed-split",  # IMEAC: `roads.split` is given; whole people as in `integral`
    "unsplittable",  # UMEAC: `roads.split` is given; one mode per source and per site
    "whole-lanes",  # car widths are multiples of `lane_width`; every route has whole people
    "own-split",  # `roads.split` is given; every route has whole people
    "districts",  # one mode per district
    "district-sites",  # one mode and one site per district
    "signposts",  # `whole-lanes`, with one way on per vertex and mode, and one mode per district
]


@dataclass(frozen=True, eq=False)
class Route:
    """People who travel together. They wait wherever `enter` leaves a gap."""

    source: int
    site: int
    mode: int
    people: float
    roads: Ints
    directions: Ints
    enter: Ints
    """The step at which they enter each road."""
    arrive: int
    """The step at which they are safe, the site's `access` included."""


Limit = Literal[
    "stop",  # the `Stop` callable said so
    "horizon",  # more can be saved, but only later than the last horizon that is tried
    "size",  # the search has done all the work that it allows itself on a problem of this size
]


@dataclass(frozen=True, eq=False)
class Plan:
    """A valid way to evacuate, and what is proven about it. Whoever is on no route is stranded."""

    steps: int
    """When the last route arrives (Θ* if proven), or the horizon if one was asked for."""
    widths: Floats
    """[road, mode, direction]: the paper's w."""
    routes: tuple[Route, ...]
    lower_bound: int
    """No plan that saves as many ends before this step."""
    most_saved: float
    """No plan saves more people than this."""
    proven: bool
    """Whether it saves the most and, unless a horizon was asked for, ends soonest."""
    fewest_cars: bool = False
    """Whether it is also proven that no such plan has fewer people by car."""
    ended_by: Limit | None = None
    """What ended the search before its proof; None if it is proven, or if nothing was sought."""
    in_vain: tuple[Route, ...] = ()
    """Under signposts, the stranded who follow the signs all the same. Their steps are `NEVER`."""

    @property
    def evacuated(self) -> float:
        """How many people reach a site."""
        return float(sum(route.people for route in self.routes))

    @property
    def by_car(self) -> float:
        """How many of them go by car."""
        return float(sum(route.people for route in self.routes if route.mode == CAR))


Stage = Literal["saving", "time", "cars", "arrival", "routes"]


@dataclass(frozen=True)
class Status:
    """How far the solver has come."""

    stage: Stage
    lower_bound: int = 0
    """In steps."""
    upper_bound: int | None = None
    """The steps of the best valid plan so far, if there is one."""


Stop = Callable[[], bool]
Progress = Callable[[Status], None]


def never() -> bool:
    """Do not stop before the proof."""
    return False


def silent(status: Status) -> None:
    """Report nothing."""
