"""How the shares of the roads are numbered, for code that needs them in one flat list.

A share is the part of a road's width for one mode in one direction. Its number is its position in
any array indexed [road, mode, direction] once that is flattened, so `array.ravel()[share]` reads
it. The number of modes is taken from the network.
"""

from __future__ import annotations

import numpy as np

from .model import Floats, Ints, Network


def share_number(network: Network, road: Ints, mode: Ints | int, direction: Ints) -> Ints:
    """Return the number of each share."""
    _, modes, directions = network.roads.transit.shape
    share: Ints = (road * modes + mode) * directions + direction
    return share


def share_parts(network: Network, share: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the road, the mode and the direction of each numbered share."""
    _, modes, directions = network.roads.transit.shape
    road, within_road = np.divmod(share, modes * directions)
    mode, direction = np.divmod(within_road, directions)
    return road, mode, direction


def total_by_share(network: Network, share: Ints, amount: Floats) -> Floats:
    """Return [road, mode, direction]: the sum of the amounts that belong to each share."""
    transit = network.roads.transit
    return np.bincount(share, amount, transit.size).astype(np.float64).reshape(transit.shape)
