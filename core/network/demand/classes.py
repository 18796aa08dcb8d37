"""The classes of people that results tell apart."""

from __future__ import annotations

from ....language import tr

ABLE, CANNOT_WALK = "able", "cannot_walk"


def class_name(code: str) -> str:
    """Return a class in a planner's words."""
    return {ABLE: tr("Able to walk"), CANNOT_WALK: tr("Cannot walk")}[code]
