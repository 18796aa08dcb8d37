"""When people really set out, and how fast they walk."""

from __future__ import annotations

import math

import numpy as np

from ..model import Floats

PATTERNS = {
    "tokyo": ((0.7, 300.0), (0.3, 900.0)),
    "cabinet-office": ((0.2, 300.0), (0.5, 900.0), (0.3, math.inf)),
}
"""Shares of the people, and when they leave after the earthquake; `inf` is when the water comes."""
WITHIN_SPREAD = 0.99
"""The share who have left when the spread of a Rayleigh pattern is over."""
MOST_DEVIATIONS = 3.0
SLOWEST_M_S = 0.2
"""A normal distribution also holds people who stand still or walk backwards; ours does not."""


def draw_departures_s(
    dice: np.random.Generator, pattern: str, water_s: Floats, *, delay_s: float, spread_s: float
) -> Floats:
    """Return when each party leaves, counted from the plan's start. None leaves before it.

    Args:
        dice: The source of chance.
        pattern: A key of `PATTERNS`, `rayleigh` or `together`.
        water_s: When the water comes to each party. If never, it waits no longer than the others.
        delay_s: From the earthquake to the plan's start.
        spread_s: The length of a Rayleigh pattern.
    """
    if pattern == "together":
        return np.zeros(len(water_s))
    if pattern == "rayleigh":
        return dice.rayleigh(spread_s / math.sqrt(-2 * math.log(1 - WITHIN_SPREAD)), len(water_s))
    shares, times_s = np.array(PATTERNS[pattern]).T
    depart_s = dice.choice(times_s - delay_s, len(water_s), p=shares)
    last_s = times_s[np.isfinite(times_s)].max() - delay_s
    waited_s = np.where(np.isfinite(water_s), water_s, last_s)
    return np.asarray(np.maximum(np.where(np.isinf(depart_s), waited_s, depart_s), 0))


def draw_speed_factors(
    dice: np.random.Generator, count: int, *, walk_speed: float, deviation: float
) -> Floats:
    """Return `count` multiples of the planned walking speed."""
    deviations = np.clip(dice.standard_normal(count), -MOST_DEVIATIONS, MOST_DEVIATIONS)
    speeds = np.maximum(walk_speed + deviation * deviations, min(SLOWEST_M_S, walk_speed))
    return np.asarray(speeds / walk_speed)
