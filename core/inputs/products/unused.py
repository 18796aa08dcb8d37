"""Mentions the fields that look as if they would change the answer, and were not read."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ....language import tr
from ...scenario.field_names import fold
from ..formats.layer import Layer, among
from ..formats.numbers import BLANKS
from ..notes import examples

MOST_FIELDS_NAMED = 12


def mention_unused(layer: Layer, *, decisive: str, used: Iterable[str | None]) -> None:
    """Add one note about the fields that look decisive, hold something, and are not in `used`.

    `decisive` is a regular expression, which is searched for in each field's name in lower case.
    """
    read = set(used)
    unused = [
        field
        for field in layer.fields
        if field not in read
        and re.search(decisive, fold(field))
        and not among(layer.words(field), BLANKS).all()
    ]
    message = tr(
        "These fields look as if they matter, but were not used: {fields}. "
        "If one does, choose it, or filter the layer by it.",
        fields=examples(unused, MOST_FIELDS_NAMED),
    )
    layer.notes.add("field_unused", message, len(unused))
