"""Prints every number that a person reads, in messages, results and the dock alike.

Standard library only. Where rounding could flatter a plan, it goes the other way.
"""

from __future__ import annotations

import math

from ...language import tr

NOTHING = "-"
"""Stands in a table for a number that does not exist."""
HOURS_FROM_MIN = 120
"""Planners count in minutes; only times at least this long are given in hours."""
EXACT_DECIMALS = 6
"""Anything finer is the error of adding floats, and must not round a time by a second."""


def duration(seconds: float | None, *, round_down: bool = False) -> str:
    """Return a time such as `9 min 05 s`.

    The time that something takes is rounded up. Pass `round_down` for a time that must never look
    longer than it is: a margin, a deadline, a saving or a lower bound.
    """
    if seconds is None:
        return NOTHING
    to_whole = math.floor if round_down else math.ceil
    minutes, rest = divmod(to_whole(round(seconds, EXACT_DECIMALS)), 60)
    if minutes >= HOURS_FROM_MIN:
        hours, minutes = divmod(minutes, 60)
        return tr("{h} h {min:02d} min {s:02d} s", h=hours, min=minutes, s=rest)
    if minutes:
        return tr("{min} min {s:02d} s", min=minutes, s=rest)
    return tr("{s} s", s=rest)


def count(people: float) -> str:
    """Return a number of people. A fraction of a person is never rounded to nobody."""
    if 0 < people < 1:
        return amount(max(math.ceil(round(people * 100, EXACT_DECIMALS)), 1) / 100)
    return f"{people:,.0f}"


def amount(value: float) -> str:
    """Return any other number, with separators and without needless decimals."""
    if 0 < abs(value) < 0.001:  # Three decimals would show it as 0.
        return f"{value:.2g}"
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def percent(share: float | None) -> str:
    """Return a share such as `12.5 %`."""
    return NOTHING if share is None else f"{100 * share:.1f} %"


def yes_no(value: bool) -> str:
    """Return `yes` or `no`."""
    return tr("yes") if value else tr("no")
