"""Prepares text for Qt's labels and QGIS's layouts, so that it is shown just as it is written."""

from __future__ import annotations

import html
import re


def unbroken(text: str) -> str:
    """Return a sentence whose numbers stay on one line with their units."""
    return re.sub(
        r"(?<=\d) (?=%|min\b|s\b|m\b|[人件]|か所)|(?<=\bmin) (?=\d)", "\N{NO-BREAK SPACE}", text
    )


def closed_up(text: str) -> str:
    """Return `text` without the spaces between its Japanese sentences, which take none."""
    return text.replace("。 ", "。")


def rich(text: str) -> str:
    """Return rich text that reads as `text`, for labels and tooltips that would obey markup."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def layout_text(text: str) -> str:
    """Return `text` for a print layout's label, which would run `[% … %]` and fill in dates."""
    return re.sub(r"\[(?=%)|\$(?=CURRENT_DATE)", lambda found: f"[%'{found[0]}'%]", text)
