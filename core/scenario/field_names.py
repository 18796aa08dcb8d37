"""The field names that are recognised without being chosen. Standard library only."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..text.csv_table import fold
from .catalogue import all_entries
from .entries import Column
from .population import DISTRICT_NAMES

__all__ = ["KNOWN_FIELDS", "fold", "likely_field", "plain_code"]

KNOWN_FIELDS = {
    **{key: entry.known for key, entry in all_entries().items() if isinstance(entry, Column)},
    "population.name": DISTRICT_NAMES,
}


def plain_code(text: str) -> str:
    """Return a code as it is compared, so that `2`, `2.0`, `02` and `２` are the same."""
    word = fold(text)
    whole = re.fullmatch(r"(-?)0*(\d+)(?:\.0*)?", word)
    return whole[1] + whole[2] if whole else word


def likely_field(key: str, names: Iterable[str]) -> str | None:
    """Return which of `names` is used for a key such as `roads.width` if none is chosen."""
    backwards = list(names)[::-1]
    exact = {fold(name): name for name in backwards}
    # An office breaks a heading over two lines, spaces it out, and adds the unit: 収容 人数(人).
    loose = {re.sub(r"\s|\([人名]\)$|合?計$", "", fold(name)): name for name in backwards}
    known = KNOWN_FIELDS.get(key, ())
    return next((found[name] for found in (exact, loose) for name in known if name in found), None)
