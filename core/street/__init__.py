"""What happens when people follow a plan. It shares no code with the solver.

`streets`, `lanes` and `parties` are the plain data that a simulator plays, and `script` makes them
from a plan. Times are exact seconds from setting out. An arc is a road in one direction, numbered
`2 * road + direction`.
"""

from .lanes import Lanes, whole_lanes
from .parties import Parties
from .script import Script, script_of
from .streets import Refuges, Streets, streets_of

__all__ = [
    "Lanes",
    "Parties",
    "Refuges",
    "Script",
    "Streets",
    "script_of",
    "streets_of",
    "whole_lanes",
]
