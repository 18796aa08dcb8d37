"""Tells which roads are alike."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ...model import Ints


def classify(roads: pd.DataFrame) -> tuple[pd.DataFrame, Ints]:
    """Return the different kinds of road in a fixed order, and each road's kind."""
    both = pd.concat([roads, _reversed(roads)], ignore_index=True)
    number = _numbered(both)
    kinds = both.iloc[np.unique(number, return_index=True)[1]].reset_index(drop=True)
    return kinds, number[: len(roads)]


def reverse_kinds(kinds: pd.DataFrame) -> Ints:
    """Return the kind that each kind becomes when its line is turned round."""
    number = _numbered(pd.concat([kinds, _reversed(kinds)], ignore_index=True))
    return np.asarray(np.argsort(number[: len(kinds)])[number[len(kinds) :]])


def _numbered(roads: pd.DataFrame) -> Ints:
    # Rounded, because paces worked out from the parts of one road differ in their last digits.
    groups = roads.round(6).groupby(list(roads.columns), dropna=False, sort=True)
    return np.asarray(groups.ngroup(), dtype=np.int64)


def _reversed(roads: pd.DataFrame) -> pd.DataFrame:
    shares = {name: (1 - roads[name]).round(6) for name in roads if name.endswith("_forward_share")}
    return roads.assign(
        car_forward=roads["car_backward"], car_backward=roads["car_forward"], **shares
    )
