"""Prints every number that a person reads, in messages, results and the dock alike.

Standard library only. Where rounding could flatter a plan, it goes the other way.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ...language import tr

NOTHING = "-"
"""Stands in a table for a number that does not exist."""
HOURS_FROM_MIN = 120
"""Planners count in minutes; only times at least this long are given in hours."""
EXACT_DECIMALS = 6
"""Anything finer is the error of adding floats, and must not round a time by a second."""
DUST_PEOPLE = 0.01
"""A number of people this near a whole one differs by the error of clipping areas and solving."""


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


def whole(people: float, *, round_down: bool = False) -> int:
    """Return whole people. Part of a person counts as one, so nobody at risk is rounded away.

    Pass `round_down` for a number that must never look larger than it is, such as people saved.
    """
    if round_down:
        return math.floor(people + DUST_PEOPLE)
    return max(math.ceil(people - DUST_PEOPLE), 1 if people > 0 else 0)


def count(people: float, *, round_down: bool = False) -> str:
    """Return `whole` people, or other things that are counted, with separators."""
    return f"{whole(people, round_down=round_down):,}"


def whole_parts(
    parts: Sequence[float],
    total: int | None = None,
    *,
    most: Sequence[int] | None = None,
    at_risk: bool = False,
) -> list[int]:
    """Round each part up or down so that they add up to `total`, by default their `whole` sum.

    The largest fractions go up first, and no part goes above its `most`. A part that is `at_risk`
    never becomes nobody, even if many small ones then add up to more than the total.
    """
    limits = [math.inf] * len(parts) if most is None else most
    rounded = [
        int(min(max(whole(part, round_down=True), at_risk and part > 0), limit))
        for part, limit in zip(parts, limits)
    ]
    missing = (whole(sum(parts)) if total is None else total) - sum(rounded)
    open_parts = [at for at, part in enumerate(parts) if rounded[at] < min(part, limits[at])]
    for at in sorted(open_parts, key=lambda at: rounded[at] - parts[at])[: max(missing, 0)]:
        rounded[at] += 1
    return rounded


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
