"""How prominently each note about the input is shown."""

from __future__ import annotations

from ..inputs.town import Note

ROUTINE_CODES = frozenset(
    {
        # Repairs that leave no doubt.
        "duplicate_road",
        "end_joined",
        "gap_closed",
        "invalid_polygon",
        "not_a_road",
        "total_row",
        # How a file was read.
        "crs_assumed",
        "elevation_in_feet",
        "encoding_guessed",
        "field_guessed",
        "older_people_known",
        "layer_guessed",
        "oneway_implied",
        "product",
        "speed_as_limit",
        "width_from_class",
        "width_from_lanes",
        # What the scenario itself asks for.
        "exit_removed",
        "whole_people",
    }
)
"""Notes that a planner need not act on. A code that is not listed is a warning.

One that leaves out a road, a site or a part of the hazard, or guesses where people live, is not.
"""


def note_level(note: Note) -> str:
    """Return `caveat` (under the headline), `warning`, or `routine` (folded away)."""
    if note.caveat is not None:
        return "caveat"
    return "routine" if note.code in ROUTINE_CODES else "warning"
