"""Picks from a summary what to show, for the terminal and QGIS alike. Standard library only.

Results stored by earlier versions have no caveats, and their warnings have no levels.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from ...language import tr
from .wording import count, whole

Summary = Mapping[str, Any]

_SAID_BY_CAVEATS = ("off_network", "no_location", "unfinished")
"""These people are not known to have no way out, so they are not listed as stranded."""


class HeadCount(NamedTuple):
    """Whole people who add up. Those who are not saved are rounded up, and the saved give way."""

    saved: int
    stranded: int
    """Without the `unplanned`."""
    unplanned: int
    """They live beyond the data."""

    @property
    def planned(self) -> int:
        """Those for whom the plan was made."""
        return self.saved + self.stranded

    @property
    def not_saved(self) -> int:
        """Those whom the plan does not bring to safety, for either reason."""
        return self.stranded + self.unplanned

    @property
    def everyone(self) -> int:
        """All who must leave."""
        return self.planned + self.unplanned


def head_count(evacuated: float, stranded: float, unplanned: float = 0) -> HeadCount:
    """Round a plan's people. As in a summary, `stranded` includes the `unplanned`."""
    left, beyond = whole(_left_behind(stranded, unplanned)), whole(unplanned)
    saved = max(whole(evacuated + stranded) - left - beyond, whole(evacuated, round_down=True))
    return HeadCount(saved, left, beyond)


def heads_of(summary: Summary, outcome: Summary | None = None) -> HeadCount:
    """Return the `head_count` of a summary's plan, or of another `outcome` in the same town."""
    plan = outcome or summary
    return head_count(plan["evacuated"], plan["stranded"], summary.get("people_unplanned") or 0)


def _left_behind(stranded: float, unplanned: float) -> float:
    return round(stranded - unplanned, 3) if unplanned else stranded


def is_proven(summary: Summary) -> bool:
    """Whether the plan, and the choice of any towers that it counts on, is proven the best."""
    return bool(summary["proven"] and (summary.get("towers") or summary)["proven"])


def caveats_of(summary: Summary) -> list[dict[str, Any]]:
    """Return the caveats of a plan or a check, those that touch the most people first."""
    return list(summary.get("caveats", []))


def caveat_line(caveat: dict[str, Any]) -> str:
    """Return a caveat with its remedy."""
    return f"{caveat['text']} {caveat['remedy']}"


def warnings_at(summary: Summary, level: str) -> list[str]:
    """Return the warnings of one level: `warning`, or `routine` for repairs that need no action."""
    levels = {each["message"]: each.get("level", "warning") for each in summary["problems"]}
    return [text for text in summary["warnings"] if levels.get(text, "warning") == level]


def reasons_shown(summary: Summary) -> list[dict[str, Any]]:
    """Return the rows of `stranded_by_reason` that the headline and the caveats leave unsaid."""
    said = _SAID_BY_CAVEATS if "people_unplanned" in summary else ()
    return [row for row in summary["stranded_by_reason"] if row["reason"] not in said]


def stranded_text(stranded: float, *, unplanned: float, unfinished: bool) -> str:
    """Return a table's cell for `stranded`, which must not claim more than is known.

    Args:
        stranded: Everyone whom the plan does not save.
        unplanned: Those of them who live beyond the data.
        unfinished: Whether the search ended before it knew how many can be saved.
    """
    text = count(_left_behind(stranded, unplanned))
    if unfinished:
        text = tr("up to {count}", count=text)
    if unplanned:
        text = tr("{count} (and {more} not planned for)", count=text, more=count(unplanned))
    return text


def stranded_in_batch(row: Summary) -> str:
    """Return `stranded_text` for a row of a batch's comparison."""
    return stranded_text(
        row["stranded"],
        unplanned=row.get("people_unplanned") or 0,
        unfinished=bool(row.get("may_save_more")),
    )


def may_save_more(summary: Summary) -> bool:
    """Whether the search ended before it knew how many can be saved."""
    return any(row["reason"] in ("unfinished", "signs") for row in summary["stranded_by_reason"])
