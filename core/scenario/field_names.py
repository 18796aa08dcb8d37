"""The field names that are recognised without being chosen. Standard library only."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable

from .catalogue import all_entries
from .entries import Column
from .population import DISTRICT_NAMES

KNOWN_FIELDS = {
    **{key: entry.known for key, entry in all_entries().items() if isinstance(entry, Column)},
    "population.name": DISTRICT_NAMES,
}


def fold(text: str) -> str:
    """Return `text` without differences of case, character width or surrounding space."""
    return unicodedata.normalize("NFKC", text).strip().casefold()


def plain_code(text: str) -> str:
    """Return a code as it is compared, so that `2`, `2.0`, `02` and `２` are the same."""
    word = fold(text)
    whole = re.fullmatch(r"(-?)0*(\d+)(?:\.0*)?", word)
    return whole[1] + whole[2] if whole else word


def likely_field(key: str, names: Iterable[str]) -> str | None:
    """Return which of `names` is used for a key such as `roads.width` if none is chosen."""
    folded = {fold(name): name for name in reversed(list(names))}
    return next((folded[name] for name in KNOWN_FIELDS.get(key, ()) if name in folded), None)
