"""How much is read. Each limit is several times what a city of a million people needs."""

from __future__ import annotations

from ...language import tr
from ..errors import TooLargeError
from ..text.wording import amount

MAX_FEATURES = 1_000_000
MAX_ROAD_POINTS = 5_000_000
MAX_ROAD_KM = 30_000
MAX_VERTICES = 300_000
MAX_RASTER_CELLS = 100_000_000
MAX_FILE_BYTES = 2_000_000_000
"""Of a file that is unpacked or read whole."""
MAX_DOWNLOAD_KM2 = 1_000


def check_size(layer: str, what: str, found: float, limit: float) -> None:
    """Refuse a layer that has more of something than the limit."""
    if found > limit:
        raise TooLargeError(
            tr(
                "{layer} is too large: {found} {what}, and the limit is {limit}. "
                "Clip it to a smaller area, such as one town.",
                layer=layer,
                found=amount(round(found)),
                what=what,
                limit=amount(limit),
            )
        )
