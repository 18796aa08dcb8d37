"""Trying several values of one assumption, as the dock and Processing ask for it."""

from __future__ import annotations

import re
import unicodedata

from ...core.errors import InputError
from ...core.scenario.catalogue import all_entries
from ...core.scenario.entries import Number
from ...core.text.wording import amount
from ...language import tr

SWEPT = (
    "settings.delay_s",
    "settings.walk_speed",
    "settings.car_speed",
    "settings.car_share_limit",
    "settings.must_drive_share",
    "settings.people_per_car",
    "settings.cars_per_lane_h",
    "settings.walkers_per_m_s",
    "settings.deadline_s",
)
"""Processing refers to these by position, so only add at the end."""


def swept_numbers() -> list[Number]:
    """Return the assumptions that can be varied."""
    numbers = {item.key: item for item in all_entries().values() if isinstance(item, Number)}
    return [numbers[key] for key in SWEPT]


def sweep_argument(item: Number, text: str) -> str:
    """Return the worker's `KEY=A,B` for values typed in the planner's unit."""
    words = re.findall(r"[^\s,;、]+", unicodedata.normalize("NFKC", text))
    low, high = item.shown_range
    if not words or not all(
        re.fullmatch(r"\d+(\.\d+)?", word) and low <= float(word) <= high for word in words
    ):
        raise InputError(
            tr(
                "For “{entry}”, give numbers from {low} to {high} with spaces between them, "
                "such as 5 7.5 10.",
                entry=item.caption,
                low=amount(low),
                high=amount(high),
            )
        )
    return f"{item.key}=" + ",".join(f"{item.stored(float(word)):.10g}" for word in words)
