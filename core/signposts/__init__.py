"""A plan that can be followed from signs alone: one way on at each junction, for each mode.

`signs` says what such a plan is and what a planner may fix in it, and `ground` what is possible in
a town. `timetable` and `trial` turn signs into a plan and rehearse it. `search` chooses among them:
it begins with `starts`, and changes them by `moves`, steered by a quick `estimate`.
"""

from .ground import Ground
from .search import signposted_plan
from .signs import NO_WAY, Fixed, Signs
from .starts import signs_of
from .trial import Trial, try_out

__all__ = ["NO_WAY", "Fixed", "Ground", "Signs", "Trial", "signposted_plan", "signs_of", "try_out"]
