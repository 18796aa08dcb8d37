"""Routes that carry next to nobody are dropped, as far as that changes no answer."""

import pytest
from mixed_evacuation.core.model import WALK, Route
from mixed_evacuation.core.solver.search.draft import without_dust
from tiny_networks import ints

DUST = 1e-7


@pytest.mark.parametrize(
    ("others", "slack", "kept"),
    [
        ([(0, DUST, 4)], 1, 1),
        ([(1, DUST, 4)], 1, 2),
        ([(0, DUST, 6)], 1, 2),
        ([(0, DUST, 4)] * 3, 1.5 * DUST, 3),
    ],
    ids=["spare", "a source's only route", "the last to arrive", "more than the slack"],
)
def test_only_spare_dust_is_dropped(others, slack, kept):
    routes = [
        Route(source, 0, WALK, people, ints([]), ints([]), ints([]), arrive)
        for source, people, arrive in [(0, 10, 5), *others]
    ]
    left = without_dust(routes, slack)
    assert len(left) == kept and left[0] is routes[0]
