"""Divides a span of minutes into the round bands of a legend."""

from __future__ import annotations

import math

from ...language import tr

STEPS_MIN = (1, 2, 3, 5, 10, 15, 20, 30, 60, 120)


def band_edges(first_min: float, last_min: float, most_bands: int) -> list[int]:
    """Return the round minutes above `first_min` that part that span into at most `most_bands`."""
    for step in (*STEPS_MIN, math.ceil(last_min) + 1):
        first, last = int(first_min // step), int(last_min // step)
        if last - first < most_bands:
            break
    return [step * at for at in range(first + 1, max(last, first + 1) + 1)]


def minute_bands(edges: list[int], minutes: str) -> list[tuple[str, str]]:
    """Return the words and the filter for the expression `minutes`, from each edge to the next."""
    bands = [
        (
            tr("{low} to {high} min", low=low, high=high),
            f"{minutes} >= {low} and {minutes} < {high}",
        )
        for low, high in zip(edges, edges[1:])
    ]
    return [*bands, (tr("{low} min or more", low=edges[-1]), f"{minutes} >= {edges[-1]}")]
