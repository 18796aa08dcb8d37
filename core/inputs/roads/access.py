"""Who may use a road, by its class, OpenStreetMap's access tags and the barriers in it."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ....language import tr
from ...model import Bools
from ..formats.barriers import BARRIER_FIELD, barrier_tags
from ..formats.layer import Layer, Texts, among, each
from ..formats.numbers import BLANKS
from ..notes import examples
from ..products.product import find_field
from .classes import FOOT_ONLY, class_names, standard_classes

WALK_TAGS = ("foot", "access")
CAR_TAGS = ("motorcar", "motor_vehicle", "vehicle", "access")
"""Of each mode's tags, the first that is given decides."""
ACCESS_FIELDS = (*WALK_TAGS, *CAR_TAGS, "motorroad", BARRIER_FIELD)

_OPEN = frozenset(
    {"yes", "true", "1", "designated", "permissive", "official", "public", "destination"}
    | {"customers", "discouraged", "use_sidepath"}
)
_SHUT = frozenset({"no", "false", "0", "military"})
"""Any other value, such as `private` or `forestry`, keeps out a stranger's car but not a walker."""

_OPENINGS = frozenset(
    {"no", "entrance", "kerb", "cattle_grid", "toll_booth", "border_control", "sally_port"}
    | {"height_restrictor", "arch"}
)
_GATES = frozenset(
    {"gate", "sliding_gate", "swing_gate", "hampshire_gate", "bump_gate", "wicket_gate", "door"}
)
_BOOMS = frozenset({"lift_gate", "sliding_beam"})
_STOP_CARS = frozenset(
    {"bollard", "block", "chain", "rope", "bar", "log", "planter", "jersey_barrier", "bus_trap"}
    | {"sump_buster", "cycle_barrier", "motorcycle_barrier", "stile", "horse_stile", "turnstile"}
    | {"kissing_gate", "wicket_gate", "door"}
)
"""A barrier in none of these lists, such as a fence, stops everyone."""


def allowed_modes(layer: Layer, classes: Texts) -> tuple[Bools, Bools]:
    """Return which features take walkers and which take cars."""
    walk = each(lambda word: "motorway" not in standard_classes(word), classes, bool)
    car = each(lambda word: not standard_classes(word) & FOOT_ONLY, classes, bool)
    on_foot, by_car = _deciding(layer, WALK_TAGS), _deciding(layer, CAR_TAGS)
    motorroad = each(
        lambda word: bool({"yes", "true", "1"} & set(class_names(word))),
        layer.words(layer.find("motorroad")),
        bool,
    )
    walk &= ~(motorroad & ~among(layer.words(layer.find("foot")), _OPEN))
    walk &= ~each(_is_shut, on_foot, bool)
    car &= ~each(_is_shut, by_car, bool)
    private_walk = walk & each(_is_restricted, on_foot, bool)
    private_car = car & each(_is_restricted, by_car, bool)
    private = private_walk | private_car
    message = tr(
        "Roads with restricted access ({values}), taken as closed to cars and open to walkers: "
        "{count}.",
        values=examples([*by_car[private_car], *on_foot[private_walk]]),
        count=private.sum(),
    )
    layer.note("restricted_access", message, private)
    return _past_barriers(layer, walk, car & ~private_car)


def _deciding(layer: Layer, tags: tuple[str, ...]) -> Texts:
    found = np.full(len(layer), "", dtype=object)
    for tag in reversed(tags):
        words = layer.words(find_field(layer, tag))
        found = np.where(among(words, BLANKS), found, words)
    return found


def _is_shut(word: str) -> bool:
    return bool(_SHUT.intersection(class_names(word)))


def _is_restricted(word: str) -> bool:
    return bool(set(class_names(word)) - _OPEN - BLANKS)


def _past_barriers(layer: Layer, walk: Bools, car: Bools) -> tuple[Bools, Bools]:
    barriers = layer.words(layer.find(BARRIER_FIELD))
    walkers_pass = each(lambda text: all(map(_walkers_pass, barrier_tags(text))), barriers, bool)
    cars_pass = each(lambda text: all(map(_cars_pass, barrier_tags(text))), barriers, bool)
    stopped = (walk & ~walkers_pass) | (car & ~cars_pass)
    message = tr(
        "Places where a gate, a bollard or another barrier stops cars or everyone: {count}.",
        count=stopped.sum(),
    )
    layer.note("barrier", message, stopped)
    walk, car = walk & walkers_pass, car & cars_pass
    has_gate = each(
        lambda text: any(tags.get("barrier") in _GATES | _BOOMS for tags in barrier_tags(text)),
        barriers,
        bool,
    )
    unlocked = has_gate & ~stopped & (walk | car)
    message = tr(
        "Gates that are not marked as locked, taken as open: {count}. "
        "Close any that are shut at night with a what-if.",
        count=unlocked.sum(),
    )
    layer.note("gate_open", message, unlocked)
    return walk, car


def _walkers_pass(tags: Mapping[str, str]) -> bool:
    kind, access = tags.get("barrier"), tags.get("foot") or tags.get("access", "")
    if tags.get("foot") in _OPEN:
        return True
    if _is_shut(access):
        return False
    if kind in _GATES or kind not in _OPENINGS | _BOOMS | _STOP_CARS:
        has_way_through = kind in _GATES or access in _OPEN
        return has_way_through and tags.get("locked") != "yes" and not _is_restricted(access)
    return True


def _cars_pass(tags: Mapping[str, str]) -> bool:
    access = next((tags[name] for name in CAR_TAGS if name in tags), "")
    if tags.get("locked") == "yes" or _is_restricted(access):
        return False
    # On a bollard, a plain `access=yes` speaks of those who can get past it.
    cars_are_named = "motorcar" in tags or "motor_vehicle" in tags
    return cars_are_named or tags.get("barrier") in (_OPENINGS | _GATES | _BOOMS) - _STOP_CARS
