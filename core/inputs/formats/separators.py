"""Decides, for one field at a time, whether commas and points mark decimals or thousands."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .numbers import has_decimal_comma, undecorated

_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL_POINT = re.compile(r"[-+]?([\d, ']*\.\d+|\d+(,\d{3}){2,})")


@dataclass(frozen=True)
class Separators:
    """How a field's numbers are to be read."""

    decimal_comma: bool = False
    doubtful: str = ""
    """A value, such as `1.200`, that could be read the other way."""
    undecided: bool = False
    """Whether the other way is as likely, so that the field must be refused."""


def separators_of(words: Iterable[str], *, comma_in_coordinates: bool = False) -> Separators:
    """Return how to read a field. Only `1,200` and `1.200` can be read in two ways.

    A comma marks thousands and a point decimals. One stray `1,2` never reverses that: it takes a
    file whose coordinates have decimal commas, and no value in the field that speaks against it.
    """
    numbers = [undecorated(word) for word in dict.fromkeys(words)]
    either = [number for number in numbers if _EITHER.fullmatch(number)]
    if not either:
        return Separators()
    commas, points = ([number for number in either if mark in number] for mark in ",.")
    plain = [number for number in numbers if not _EITHER.fullmatch(number)]
    for_comma = any(map(has_decimal_comma, plain))
    for_point = any(map(_DECIMAL_POINT.fullmatch, plain))
    if comma_in_coordinates:
        undecided = for_point or bool(commas and not for_comma)
        return Separators(decimal_comma=True, doubtful=(commas or points)[0], undecided=undecided)
    if for_comma:
        return Separators(doubtful=either[0], undecided=True)
    if not points or for_point:
        return Separators()
    like_thousands = bool(commas) or any(map(str.isdigit, plain)) or points[0].endswith("0")
    return Separators(doubtful=points[0], undecided=like_thousands)
