"""Small helpers that sum arrays by group and make them into the columns of a map layer."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from ..model import Floats, Ints
from ..network.mapped import MappedNetwork


def total(group: Ints, values: Floats, count: int) -> Floats:
    """Return the sum of `values` in each of `count` groups; `group` holds each value's group."""
    return np.bincount(group, values, count).astype(np.float64)


def greatest(group: Ints, values: Floats, count: int) -> Floats:
    """Return each group's greatest value, or NaN."""
    result = np.full(count, np.nan)
    np.fmax.at(result, group, values)
    return result


def least(group: Ints, values: Floats, count: int) -> Floats:
    """Return each group's least value, or NaN."""
    return -greatest(group, -values, count)


def finite(values: Floats) -> Floats:
    """Replace "never" and "unlimited" by NaN, which is stored as null."""
    return np.where(np.isfinite(values), values, np.nan)


def column(table: GeoDataFrame, name: str) -> Floats:
    """Return a numeric column as an array."""
    return np.asarray(table[name], dtype=np.float64)


def ratio(part: Floats, whole: Floats) -> Floats:
    """Return `part / whole`, or NaN where `whole` is nothing or unlimited."""
    known = (whole > 0) & np.isfinite(whole)
    return np.where(known, np.minimum(part / np.where(known, whole, 1), 1), np.nan)


def texts(values: Any) -> Any:
    """Return a column that is stored as text even when it is empty or all null."""
    return pd.array(list(values), dtype="string")


def site_numbers(mapped: MappedNetwork) -> Ints:
    """Number the sites of `mapped`: the planner's own, then the exits, then candidate towers."""
    rank = mapped.sites["kind"].map({"exit": 1, "candidate": 2}).fillna(0).to_numpy(float)
    return np.argsort(np.argsort(rank, kind="stable")).astype(np.int64) + 1


def layer(mapped: MappedNetwork, geometry: Any, /, **columns: Any) -> GeoDataFrame:
    """Return a layer in the result's CRS. Columns are matched by position, never by index."""
    data = {name: getattr(values, "array", values) for name, values in columns.items()}
    return GeoDataFrame(data, geometry=np.asarray(geometry, dtype=object), crs=mapped.crs)
