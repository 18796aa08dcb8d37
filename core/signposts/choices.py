"""Finds a scenario's choices in the network, and refuses those that cannot be kept."""

from __future__ import annotations

import numpy as np
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..errors import InputError
from ..inputs.formats.crs import WGS84, reproject
from ..inputs.notes import examples
from ..model import CAR, WALK, Ints
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from ..scenario.choices import ArrowChoice, Choices, DistrictChoice
from ..scenario.field_names import fold
from ..text.schema import closest
from ..text.wording import count
from .ground import Ground
from .signs import NO_WAY, Fixed

REACH_M = 30.0
"""A place may be this far from its junction or district: about the width of a large crossing."""
CLEARLY_NEARER_M = 0.5
"""A place points along a road only if it is this much nearer to it than to the junction."""


def ground_with(choices: Choices, mapped: MappedNetwork, settings: Settings) -> Ground:
    """Return the town with `choices` fixed. Raises `InputError` for one that cannot be kept."""
    free = Ground(mapped, settings)
    if not choices.arrows and not choices.districts:
        return free
    turned = [(choice, *_find_arrow(free, choice)) for choice in choices.arrows]
    told = [(choice, _find_district(mapped, choice)) for choice in choices.districts]
    arrows: dict[tuple[int, int], int] = {}
    for choice, junction, arrow in turned:
        if arrows.setdefault(junction, arrow) != arrow:
            raise _refusal(choice, tr("Another choice is about the same junction."))
    orders: dict[int, tuple[bool, int | None]] = {}
    for order, district in told:
        wanted = order.drives, _find_site(free, order)
        if orders.setdefault(district, wanted) != wanted:
            raise _refusal(order, tr("Another choice is about the same district."))
    fixed = Fixed(
        arrows,
        drives={district: drives for district, (drives, _) in orders.items()},
        sites={district: site for district, (_, site) in orders.items() if site is not None},
    )
    ground = Ground(mapped, settings, fixed)
    # The last is the likeliest to have closed a loop.
    for choice, junction, _ in reversed(turned):
        if ground.nearest[junction] == NO_WAY:
            raise _refusal(choice, tr("It leads to a dead end, or round in a loop."))
    for order, district in told:
        _require_obeyed(ground, free, order, district)
    return ground


def sites_named(mapped: MappedNetwork, name: str) -> Ints:
    """Return the site with this id, or else those with this name."""
    by_id = np.flatnonzero(mapped.sites["site_id"].to_numpy(object) == name)
    return by_id if len(by_id) else _rows_named(mapped.sites, name)


def no_single_site(mapped: MappedNetwork, name: str) -> str:
    """Return why `name` does not pick out one site."""
    found = sites_named(mapped, name)
    if len(found):
        ids = examples(mapped.sites["site_id"].to_numpy()[found])
        return tr("Several sites are named “{name}”. Give an id: {ids}.", name=name, ids=ids)
    names = _likeliest(name, list(mapped.sites["name"]))
    return tr("No site is named “{name}”. The sites include: {names}.", name=name, names=names)


def _find_arrow(ground: Ground, choice: ArrowChoice) -> tuple[tuple[int, int], int]:
    """Return the mode and vertex, and their arrow."""
    mode, streets = CAR if choice.mode == "car" else WALK, ground.streets
    at, towards = (_place(ground.mapped, each) for each in (choice.at, choice.towards))
    starts = streets.ends.ravel()
    apart_m = np.hypot(*(streets.xy[starts] - [at.x, at.y]).T)
    if not apart_m.min(initial=np.inf) <= REACH_M:
        raise _refusal(choice, tr("There is no junction within {metres} m.", metres=count(REACH_M)))
    vertex = int(starts[apart_m.argmin()])
    arcs = np.flatnonzero(starts == vertex)
    off_m = shapely.distance(streets.lines[arcs >> 1], towards)
    if not off_m.min() <= towards.distance(shapely.Point(streets.xy[vertex])) - CLEARLY_NEARER_M:
        raise _refusal(choice, tr("No road leaves the junction in that direction."))
    arrow = int(arcs[off_m.argmin()])
    if not np.isfinite(ground.arcs[mode].time_s[arrow]):
        if mode == CAR:
            reason = tr("That road is closed to cars, one-way against them, or too narrow.")
            raise _refusal(choice, reason)
        raise _refusal(choice, tr("That road is closed to walkers, or too narrow."))
    return (mode, vertex), arrow


def _find_district(mapped: MappedNetwork, choice: DistrictChoice) -> int:
    names = list(mapped.districts["name"])
    found = _rows_named(mapped.districts, choice.name)
    if choice.name in names:
        found = np.array([names.index(choice.name)])
    if len(found) != 1:
        reason = tr(
            "No district that must leave has that name. The districts include: {names}.",
            names=_likeliest(choice.name, names),
        )
        raise _refusal(choice, reason)
    outline = mapped.districts.geometry.iloc[found[0]]
    if choice.at is not None and not outline.distance(_place(mapped, choice.at)) <= REACH_M:
        raise _refusal(choice, tr("The district of that name now lies somewhere else."))
    return int(found[0])


def _find_site(ground: Ground, choice: DistrictChoice) -> int | None:
    if choice.site is None:
        return None
    found = sites_named(ground.mapped, choice.site)
    if len(found) != 1:
        raise _refusal(choice, no_single_site(ground.mapped, choice.site))
    site = int(found[0])
    if not np.isfinite(ground.arcs[WALK].time_s[ground.first_site + site]):
        raise _refusal(choice, tr("That site is out of use."))
    takes_cars = np.isfinite(ground.arcs[CAR].time_s[ground.first_site + site])
    if choice.drives and not (takes_cars and ground.streets.sites.parking[site] > 0):
        raise _refusal(choice, tr("That site takes no cars."))
    return site


def _require_obeyed(ground: Ground, free: Ground, choice: DistrictChoice, district: int) -> None:
    """Refuse a district's choice unless all who go by its mode, and have a way at all, keep it."""
    mode, lives_there = CAR if choice.drives else WALK, free.district == district
    people = free.travellers(np.full(free.district_count, choice.drives))[:, mode] * lives_there
    if choice.drives and not people.any():
        raise _refusal(choice, tr("Nobody there has both a car and a road for it."))
    site = ground.fixed.sites.get(district)
    if site is None:
        return
    rows = np.flatnonzero(people * (free.nearest[mode, free.vertex[:, mode]] != NO_WAY))
    vertices = free.vertex[rows, mode]
    cut_off = free.quickest_arrows(mode, site=site)[vertices] == NO_WAY
    if cut_off.any():
        reason = tr(
            "People there who have no way to that site: {count}.",
            count=count(people[rows[cut_off]].sum()),
        )
        raise _refusal(choice, reason)
    if any(_site_reached(ground, mode, vertex) != site for vertex in set(vertices.tolist())):
        raise _refusal(choice, tr("Another choice leads its streets to a different site."))


def _site_reached(ground: Ground, mode: int, vertex: int) -> int | None:
    while NO_WAY != (arrow := int(ground.nearest[mode, vertex])) < ground.first_site:
        vertex = int(ground.target[arrow])
    return None if arrow == NO_WAY else arrow - ground.first_site


def _place(mapped: MappedNetwork, lon_lat: tuple[float, float]) -> shapely.Point:
    return reproject(shapely.Point(lon_lat), WGS84, mapped.crs)


def _rows_named(table: GeoDataFrame, name: str) -> Ints:
    both = zip(table["name"], table["numbered_name"])
    return np.flatnonzero([fold(name) in map(fold, filter(None, names)) for names in both])


def _likeliest(name: str, names: list[str]) -> str:
    guess = closest(name, names)
    return examples([*([guess] if guess else []), *names])


def _refusal(choice: ArrowChoice | DistrictChoice, reason: str) -> InputError:
    return InputError(
        tr(
            "This choice cannot be kept: {choice}. {reason} Change it or take it back.",
            choice=choice.describe(),
            reason=reason,
        )
    )
