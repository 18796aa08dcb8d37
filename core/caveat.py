"""Something that decides the headline and that its numbers do not show. Standard library only."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

EVERYONE = math.inf
"""The `people` of a caveat on which the whole result rests."""


@dataclass(frozen=True)
class Remedy:
    """What the planner can do about a caveat. Its texts are in the user's language."""

    text: str
    """A whole sentence, which also suits someone who has no dock."""
    action: str = ""
    """The few words on the dock's button, if there are `changes`."""
    changes: Mapping[str, Any] = field(default_factory=dict)
    """New values by dotted key of the scenario, such as `{"sites.cars": True}`."""


@dataclass(frozen=True)
class Caveat:
    """It stands under the headline and keeps the box from being green, so raise one sparingly."""

    code: str
    """Stable, such as `no_car_destination`."""
    text: str
    people: float
    """How many it touches, by which caveats are ranked; or `EVERYONE`."""
    remedy: Remedy
