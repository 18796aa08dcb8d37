"""What happens when people follow a plan. It shares no code with the solver.

`streets`, `lanes` and `parties` are the plain data that a simulator plays; `script` makes them from
a plan and `habits` from none. `rehearsal` plays them, by `walking`, `driving` and `arriving`, and
returns an `outcome`. `disturbances` makes a day go wrong, with `departures` and `rubble`.
Times are exact seconds from setting out. An arc is a road in one direction,
numbered `2 * road + direction`.
"""

from .habits import nearest_site_script
from .junctions import CONFLICTS
from .lanes import Lanes, everyday_lanes, whole_lanes
from .outcome import Outcome
from .parties import Parties
from .rehearsal import play, rehearse
from .scene import Scene
from .script import Script, script_of
from .streets import Refuges, Streets, streets_of
from .traveller import RehearsalStoppedError

__all__ = [
    "CONFLICTS",
    "Lanes",
    "Outcome",
    "Parties",
    "Refuges",
    "RehearsalStoppedError",
    "Script",
    "Scene",
    "Streets",
    "everyday_lanes",
    "nearest_site_script",
    "play",
    "rehearse",
    "script_of",
    "streets_of",
    "whole_lanes",
]
