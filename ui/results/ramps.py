"""The colours of the classes in a legend.

Blue for cars and red for walkers are the paper's. The colours of one legend stay apart for readers
with any of the three kinds of colour blindness, which tests/ui/test_maps.py simulates.
"""

from .symbols import CAR, WALK

CAR_SHARES = (CAR, "#86b9ea", "#ecd444", "#f4a088", WALK)
"""From all by car to all on foot."""
CAR_SHARE_AREAS = ("#5b8cc4", "#a4c8f0", "#fbf7b0", "#f8c0b0", "#e58074")
"""The same, pale enough for pies and roads to show on them."""
FLOODED = "#d5ebf4"
DEPTHS = ("#d0ecf2", "#9ccdee", "#66aae6", "#3f80d4", "#4550b4", "#45207c")
"""From shallow to deep. Even the first must not look like the white of dry land."""
ARRIVALS = ("#7445a8", "#9678c8", "#adaadc", "#c8dcee", "#f3f3d2")
"""From the first water to the last. Not the blues of depth, so that nobody takes it for depth."""
WORSENING = ("#f5d800", "#f79044", "#c8437b", "#7113a0", "#14063c")
"""From the best to the worst. They darken in order, so they also read in grey."""
NEIGHBOURS = ("#77aadd", "#eedd88", "#ee8866", "#ffaabb", "#aaaa00", "#8a6a9f")
"""For areas side by side, in no order."""


def spread(ramp: tuple[str, ...], count: int) -> list[str]:
    """Return `count` colours of a ramp, in its order and as far apart as they can be."""
    if count == 1:
        return [ramp[len(ramp) // 2]]
    return [ramp[round(at * (len(ramp) - 1) / (count - 1))] for at in range(count)]
