"""Divides what came of a rehearsal between the classes of people."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..model import Floats
from ..network.demand.classes import CLASSES, SLOW_WALKER, class_numbers
from ..network.mapped import MappedNetwork
from ..street import Outcome, Parties
from .columns import column, total


def classes_to_report(mapped: MappedNetwork) -> list[str]:
    """Return the classes that the town has, if slow walkers are among them."""
    present = [code for code in CLASSES if (mapped.homes["class"] == code).any()]
    return present if SLOW_WALKER in present else []


def people_of_classes(mapped: MappedNetwork) -> Floats:
    """Return how many of each of `CLASSES` must leave, those who are on no road included."""
    unplaced = mapped.homes[mapped.homes["source"] < 0]
    placed = total(class_numbers(mapped.sources), mapped.network.sources.people, len(CLASSES))
    return placed + total(class_numbers(unplaced), column(unplaced, "people"), len(CLASSES))


def left_out_by_class(mapped: MappedNetwork, parties: Parties, left_out: float) -> Floats:
    """Divide those who are in no party by how far each class is short in the parties.

    Parties are of whole people, so the shortfalls themselves hold errors of rounding.
    """
    short = np.maximum(people_of_classes(mapped) - parties.people @ parties.class_share, 0)
    return np.asarray(short * left_out / short.sum() if short.any() else short)


@dataclass(frozen=True, eq=False)
class ClassOutcome:
    """The rows of an outcome, each with its people by class."""

    outcome: Outcome
    people: Floats
    """[row, class]"""

    @staticmethod
    def of(outcome: Outcome, parties: Parties) -> ClassOutcome:
        """Return the outcome of playing `parties`."""
        return ClassOutcome(outcome, outcome.people[:, None] * parties.class_share[outcome.party])

    @property
    def lost(self) -> Floats:
        """[class]: how many are caught or stuck."""
        return np.asarray(self.people[~self.outcome.is_safe].sum(axis=0))

    @property
    def last_s(self) -> Floats:
        """[class]: when its last arrives, the caught as if they had gone on; `inf` if never."""
        arrive_s = np.where(self.people > 0, self.outcome.arrive_s[:, None], 0)
        return np.asarray(arrive_s.max(axis=0, initial=0))

    def time_s(self, kind: int) -> float:
        """Return `Outcome.time_s` of one class."""
        rows, arrive_s = self.people[:, kind] > 0, self.outcome.arrive_s
        if self.outcome.in_gridlock[rows].any():
            return math.inf
        return float(arrive_s[rows & np.isfinite(arrive_s)].max(initial=0))

    def safe_by_s(self, kind: int, share: float) -> float:
        """Return `Outcome.safe_by_s` of one class."""
        arrive_s = np.where(self.outcome.is_safe, self.outcome.arrive_s, np.inf)
        order = np.argsort(arrive_s, kind="stable")
        so_far = np.cumsum(self.people[order, kind])
        if not so_far.any():
            return math.inf
        return float(arrive_s[order][np.searchsorted(so_far, share * so_far[-1] * (1 - 1e-9))])
