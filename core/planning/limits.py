"""What ended a search before its proof, and how to let it go further."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

from ...language import tr
from ..caveat import Remedy
from ..text.wording import duration

LONGER_FACTOR, LEAST_LONGER_S = 4, 600.0
"""The limit offered instead: the main plan gets only a share of it, so it must be well above."""


@dataclass(frozen=True)
class SearchLimit:
    """The limit that ended a search."""

    kind: Literal["stop", "time_limit", "default_limit", "horizon", "size"]
    seconds: float = 0.0
    """How long a limit on time was."""

    def text(self) -> str:
        """Return a sentence that names it."""
        time = duration(self.seconds if math.isfinite(self.seconds) else None)
        return {
            "stop": tr("The search was ended with “Stop”."),
            "time_limit": tr(
                "The search used up its share of your limit on computing time ({time}).", time=time
            ),
            "default_limit": tr(
                "The search used up its share of the default limit on computing time ({time}).",
                time=time,
            ),
            "horizon": tr(
                "The search reached the longest evacuation time that it tries, long after the "
                "last road has closed."
            ),
            "size": tr("The search reached its own limit on the size of what it can prove."),
        }[self.kind]

    def remedy(self) -> Remedy:
        """Return how to raise it."""
        if self.kind == "stop":
            return Remedy(tr("Run again and let it finish."))
        if self.kind == "horizon":
            return Remedy(tr("Set a “Deadline”: the search then tries every time up to it."))
        if self.kind == "size":
            return Remedy(
                tr("More time will not help. A longer “Time step” or a smaller area may.")
            )
        longer_s = max(LONGER_FACTOR * self.seconds, LEAST_LONGER_S)
        return Remedy(
            tr("Allow more under “Stop calculating after”."),
            tr("Allow {time}", time=duration(longer_s)),
            {"settings.time_limit_s": longer_s},
        )
