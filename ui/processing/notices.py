"""Writes the warnings and caveats of a plan or a check to Processing's log."""

from __future__ import annotations

from qgis.core import QgsProcessingFeedback

from ...core.text.summaries import Summary, caveat_line, caveats_of, warnings_at


def log_warnings(summary: Summary, feedback: QgsProcessingFeedback) -> None:
    """Log routine repairs plainly, and the other warnings as warnings."""
    for repair in warnings_at(summary, "routine"):
        feedback.pushInfo(repair)
    for warning in warnings_at(summary, "warning"):
        feedback.pushWarning(warning)


def log_caveats(summary: Summary, feedback: QgsProcessingFeedback) -> str:
    """Log the caveats, and return them one to a line for the output `CAVEATS`."""
    lines = [caveat_line(caveat) for caveat in caveats_of(summary)]
    for line in lines:
        feedback.pushWarning(line)
    return "\n".join(lines)
