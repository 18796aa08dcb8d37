"""The kinds of conflict on the street in a planner's words, for the result and for its maps."""

from __future__ import annotations

from ...language import tr


def conflict_names() -> dict[str, str]:
    """Return the words for each of `street.CONFLICTS`."""
    return {
        "narrow": tr("More cars than the road takes"),
        "merge": tr("Cars merge"),
        "crossing": tr("Cars cross"),
        "walkers": tr("Cars give way to walkers"),
        "crowd": tr("Walkers crowd"),
        "door": tr("Queue into a site"),
    }
