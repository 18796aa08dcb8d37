"""What a town announces, and the parts of it that a planner has already decided.

An arrow is an arc (`2 * road + direction`), or `2 * road_count + site` to go into a site. There are
two sets of them, `WALK` and `CAR`; every mode on foot follows the first.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..model import Bools, Ints

NO_WAY = -1
"""The arrow of a vertex from which no site can be reached."""


@dataclass(frozen=True, eq=False)
class Signs:
    """Every instruction. Following the arrows always ends in a site."""

    arrows: Ints
    """[mode, vertex], also where nobody comes."""
    drives: Bools
    """[district]"""


@dataclass(frozen=True)
class Fixed:
    """Choices that the search must keep. A fixed arrow overrules the way to a fixed site."""

    arrows: Mapping[tuple[int, int], int] = field(default_factory=dict)
    """By mode and vertex."""
    drives: Mapping[int, bool] = field(default_factory=dict)
    """By district: whether it drives."""
    sites: Mapping[int, int] = field(default_factory=dict)
    """By district: its site, which it reaches the shortest way, on foot unless `drives` says so."""
