"""The classes of people that results tell apart."""

from __future__ import annotations

import numpy as np
import pandas as pd

from ....language import tr
from ...model import Floats, Ints
from ...scenario import Settings

CLASSES = ABLE, SLOW_WALKER, CANNOT_WALK = "able", "slow", "cannot_walk"
DUST_SHARE = 1e-12


def class_name(code: str) -> str:
    """Return a class in a planner's words."""
    names = tr("Able to walk"), tr("Slow walkers"), tr("Cannot walk")
    return names[CLASSES.index(code)]


def people_by_class(homes: pd.DataFrame, settings: Settings) -> tuple[Floats, Floats, Floats]:
    """Return each home's people in the order of `CLASSES`.

    Slow walkers are in addition to those who cannot walk, as far as the home has people left.
    """
    people = homes["people"].to_numpy()
    must = people * homes["must_drive_share"].fillna(settings.must_drive_share).to_numpy()
    slow = people * homes["slow_share"].fillna(settings.slow_share).to_numpy()
    # What subtraction leaves of nobody must not become a class, which would count as one person.
    walkers = _without_dust(people - must, people)
    slow = np.minimum(slow, walkers)
    return _without_dust(walkers - slow, people), slow, must


def _without_dust(part: Floats, people: Floats) -> Floats:
    return np.where(part > DUST_SHARE * people, part, 0.0)


def class_numbers(table: pd.DataFrame) -> Ints:
    """Return the position in `CLASSES` of each row's `class`."""
    return np.asarray(pd.Index(CLASSES).get_indexer(table["class"]), dtype=np.int64)
