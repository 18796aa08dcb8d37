"""Finds the rows of a list that are one site, such as one row for each hazard."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ....language import tr
from ...model import Floats, Ints
from ..formats.layer import Layer, Texts, each
from ..notes import examples

SAME_SITE_M = 50
"""Rows of one name this near each other are one site: two clerks place a building differently."""
SAME_GROUNDS_M = 500
"""Up to this far apart they may be the gates of one park, or two buildings of one name."""
SAME_POINT_M = 1


def first_rows(layer: Layer, name_field: str | None, limits: Sequence[Floats]) -> Ints:
    """Return for each row the first row of the same site, and warn of those that are repeats.

    Rows with no name are one site only if they state the same `limits`, such as capacity and
    parking, at one point. Without limits there is nothing that they could count twice.
    """
    names = _plain_names(layer, name_field)
    kind = np.arange(len(layer))
    if limits:
        kind = np.unique(np.nan_to_num(limits, nan=-1), axis=1, return_inverse=True)[1].ravel()
    first = np.arange(len(layer))
    earlier, later = _pairs_within(layer, SAME_SITE_M)
    at_one_point = _at_one_point(layer, earlier, later)
    is_same = (names[earlier] == names[later]) & (
        (names[earlier] != "") | (at_one_point & (kind[earlier] == kind[later]))
    )
    for row, repeat in sorted(zip(earlier[is_same], later[is_same])):
        if first[row] == row and first[repeat] == repeat:
            first[repeat] = row
    repeated = first != np.arange(len(layer))
    message = tr(
        "Rows that repeat a site ({names}): {count}. Each site counts once, with the least "
        "capacity that its rows give.",
        names=examples(_labels(layer, name_field)[repeated]),
        count=repeated.sum(),
    )
    layer.note("site_repeated", message, repeated)
    return first


def combined(values: Any, first: Ints, how: str) -> Any:
    """Return the `min` or `max` of each site's rows, passing over blanks."""
    return pd.Series(values).groupby(first).agg(how).to_numpy()


def warn_of_lookalikes(layer: Layer, name_field: str | None, capacity: Floats) -> None:
    """Warn of sites that were kept apart, although they may state the same places twice."""
    limited = np.isfinite(capacity) & (capacity > 0)
    layer, capacity = layer.take(limited), capacity[limited]
    names = _plain_names(layer, name_field)
    earlier, later = _pairs_within(layer, SAME_GROUNDS_M)
    same_name = names[earlier] == names[later]
    same_capacity = capacity[earlier] == capacity[later]
    alike = np.where(
        _at_one_point(layer, earlier, later),
        same_name | same_capacity,
        same_name & same_capacity & (names[earlier] != ""),
    )
    doubtful = np.isin(np.arange(len(layer)), later[alike])
    message = tr(
        "Sites that look like another at the same point or nearby ({names}): {count}. Both were "
        "counted; if they are one site, remove a row.",
        names=examples(_labels(layer, name_field)[doubtful]),
        count=doubtful.sum(),
    )
    layer.note("site_maybe_repeated", message, doubtful)


def _plain_names(layer: Layer, field: str | None) -> Texts:
    return each(lambda word: "".join(word.split()), layer.words(field), object)


def _labels(layer: Layer, field: str | None) -> Texts:
    names = layer.texts(field)
    return np.where(names == "", layer.table.index.astype(str), names)


def _pairs_within(layer: Layer, distance_m: float) -> tuple[Ints, Ints]:
    tree = shapely.STRtree(layer.geometry)
    one, other = tree.query(layer.geometry, predicate="dwithin", distance=distance_m)
    return one[one < other], other[one < other]


def _at_one_point(layer: Layer, one: Ints, other: Ints) -> Any:
    centre = shapely.centroid(layer.geometry)
    return shapely.distance(centre[one], centre[other]) <= SAME_POINT_M
