"""Marks the result so far, so that nobody takes it for the final one."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...language import tr


def marked_early(summary: Mapping[str, Any], pending: Mapping[str, str]) -> dict[str, Any]:
    """Return `summary` with its `pending` stages, and a headline that begins with them."""
    notice = tr(
        "Early result, not final. Still to come: {steps}.", steps="; ".join(pending.values())
    )
    if "street" in pending:
        warning = tr("On the street it may take longer, and people counted as safe may not be.")
        notice = " ".join([notice, warning])
    return {**summary, "headline": f"{notice}\n{summary['headline']}", "pending": list(pending)}
