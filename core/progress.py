"""What a run tells the outside while it works. Standard library only."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Update:
    """How far a run has come."""

    stage: str
    text: str
    fraction: float
    lower_bound_s: float | None = None
    upper_bound_s: float | None = None
    memory_bytes: int | None = None
    """In one update, once the network is built: about how much memory the run needs."""
    early_result: str | None = None
    """In an update that announces one: the folder of the result so far."""


Listener = Callable[[Update], None]


def ignore(update: Update) -> None:
    """Listen to nothing."""
