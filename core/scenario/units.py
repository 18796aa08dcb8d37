"""The units of settings. The scenario file holds SI values; the dock may show a handier unit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from ...language import Phrase, tr
from ..text.wording import amount, duration, percent


@dataclass(frozen=True)
class Unit:
    """How a stored value is shown."""

    symbol: str = ""
    """In the dock and in Processing."""
    scale: float = 1
    """They show the stored value times this."""
    describe: Callable[[float], str] = amount
    """Writes a stored value for the report."""


NO_UNIT = Unit()
PEOPLE = Unit(Phrase("people"))
PER_SECOND = Unit(Phrase("per second"))
PER_HOUR = Unit(Phrase("per hour"))
METRES = Unit("m", describe=lambda value: f"{amount(value)} m")
M_PER_S = Unit("m/s", describe=lambda value: f"{amount(value)} m/s")
SECONDS = Unit(Phrase("s"), describe=lambda value: tr("{s} s", s=amount(value)))
M_PER_S_AS_KM_H = Unit("km/h", scale=3.6, describe=M_PER_S.describe)
SECONDS_AS_MINUTES = Unit(Phrase("min"), scale=1 / 60, describe=duration)
DEADLINE_AS_MINUTES = replace(SECONDS_AS_MINUTES, describe=partial(duration, round_down=True))
SHARE_AS_PERCENT = Unit("%", scale=100, describe=percent)
M2_AS_HECTARES = Unit("ha", scale=1 / 10_000, describe=lambda value: f"{amount(value)} m²")
