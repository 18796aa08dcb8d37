"""Collects the repairs, guesses and omissions that the user must be told about."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, SupportsFloat

import numpy as np
import shapely

from ...language import tr
from ..caveat import EVERYONE, Caveat, Remedy
from .town import Geometries, Note

NEGLIGIBLE = 1e-9
"""A count this small is the rounding error of a sum, and earns no note."""
EXAMPLE_LETTERS = 40
"""A quoted value is cut to this length, since a cell may hold a whole geometry."""


@dataclass(frozen=True, eq=False)
class Surroundings:
    """Where the town is, in the working CRS."""

    roads: Geometries
    bounds: Any
    """West, south, east and north of the roads and the land around them."""


@dataclass(frozen=True)
class Notes:
    """Adds notes about one layer to a shared list."""

    layer: str = ""
    found: list[Note] = field(default_factory=list)
    found_fields: dict[str, str] = field(default_factory=dict)
    """The field that was found for each key of the scenario that names none."""
    surroundings: Surroundings | None = None
    """Known once the roads are read. Doubtful coordinates are held against it."""

    def about(self, layer: str) -> Notes:
        """Return a collector for another layer that adds to the same list."""
        return replace(self, layer=layer)

    def add(self, code: str, message: str, count: SupportsFloat = 1, where: Any = ()) -> None:
        """Record `message` and the geometries it is about, unless `count` is nothing."""
        if float(count) > NEGLIGIBLE:
            places = np.asarray(where, dtype=object)
            places = places[~shapely.is_missing(places) & ~shapely.is_empty(places)]
            text = f"{self.layer}: {message}" if self.layer else message
            self.found.append(Note(code, text, float(count), self.layer, tuple(places)))

    def caveat(
        self, code: str, message: str, people: SupportsFloat, where: Any = (), *, remedy: Remedy
    ) -> None:
        """Record a note that decides the headline, unless it touches no `people`.

        A reader that cannot tell how many it touches passes `caveat.EVERYONE`.
        """
        if float(people) > NEGLIGIBLE:
            self.add(code, message, 1 if float(people) == EVERYONE else people, where)
            note = self.found[-1]
            self.found[-1] = replace(note, caveat=Caveat(code, note.message, float(people), remedy))


def examples(values: Iterable[object], most: int = 5) -> str:
    """Return the first few different values, for a message."""
    different = list(dict.fromkeys(str(value)[:EXAMPLE_LETTERS] for value in values))
    quoted = [tr("“{text}”", text=value) for value in different[:most]]
    return tr(", ").join([*quoted, "…"] if len(different) > most else quoted)
