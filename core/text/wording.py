"""Numbers as a councillor reads them. Standard library only."""

from __future__ import annotations

import math

from ...language import tr

NOTHING = "-"


def duration(seconds: float | None) -> str:
    """Return a time such as `9 min 05 s`."""
    if seconds is None:
        return NOTHING
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 120:
        hours, minutes = divmod(minutes, 60)
        return tr("{h} h {min:02d} min {s:02d} s", h=hours, min=minutes, s=rest)
    if minutes:
        return tr("{min} min {s:02d} s", min=minutes, s=rest)
    return tr("{s} s", s=rest)


def count(people: float) -> str:
    """Return a number of people. A fraction of a person is never rounded to nobody."""
    if 0 < people < 0.995:
        return f"{math.ceil(people * 100 - 1e-9) / 100:g}"
    return f"{people:,.0f}"


def amount(value: float) -> str:
    """Return any other number, with separators and without needless decimals."""
    return f"{value:,.3f}".rstrip("0").rstrip(".")


def percent(share: float) -> str:
    """Return a share such as `12.5 %`."""
    return f"{100 * share:.1f} %"


def yes_no(value: bool) -> str:
    """Return `yes` or `no`."""
    return tr("yes") if value else tr("no")
