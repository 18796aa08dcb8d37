"""Numbers as planners read them, and users' text made harmless."""

from __future__ import annotations

import html
import math
import re

from ..language import tr

NOTHING = "–"


def duration(seconds: float | None) -> str:
    """Return `9 min 40 s`. It rounds up: a time must never look shorter than it is."""
    if seconds is None:
        return NOTHING
    minutes, rest = divmod(math.ceil(round(seconds, 6)), 60)
    if not minutes:
        return tr("{seconds} s", seconds=rest)
    return tr("{minutes} min {seconds} s", minutes=minutes, seconds=f"{rest:02d}")


def people(count: float) -> str:
    """Return a number of people. A fraction of a person is never shown as nobody."""
    return "< 1" if 0 < round(count, 2) < 1 else f"{count:,.0f}"


def percent(share: float | None) -> str:
    """Return a share from 0 to 1 as `31.4 %`."""
    return NOTHING if share is None else f"{share * 100:.1f} %"


def unbroken(text: str) -> str:
    """Return a sentence whose numbers stay on one line with their units."""
    return re.sub(r"(?<=\d) (?=%|min\b|s\b)|(?<=\bmin) (?=\d)", "\N{NO-BREAK SPACE}", text)


def rich(text: str) -> str:
    """Return rich text that reads as `text`, for labels and tooltips that would obey markup."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def layout_text(text: str) -> str:
    """Return `text` for a print layout's label, which would run `[% … %]` and fill in dates."""
    return re.sub(r"\[(?=%)|\$(?=CURRENT_DATE)", lambda found: f"[%'{found[0]}'%]", text)
