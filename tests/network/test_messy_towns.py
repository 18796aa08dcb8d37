"""Random scribbles, with every option: nothing crashes, and the network is always sound."""

import numpy as np
import pytest
import shapely
from inputs.sketch import Sketch, in_degrees
from mixed_evacuation.core.model import CLOSED
from mixed_evacuation.core.scenario import RULES
from shapely import box


def scribble(tmp_path, seed):
    rng = np.random.default_rng(seed)

    def points(*shape):
        # On a coarse lattice, so that lines often touch, overlap and just miss.
        return rng.integers(0, 9, (*shape, 2)) * 100.0 + rng.choice(
            [0, 0, 0, 0.01, 1.2], (*shape, 2)
        )

    count = int(rng.integers(3, 25))
    sketch = Sketch(tmp_path).roads(
        [shapely.LineString([(0, 0), (800, 0)]), *shapely.linestrings(points(count - 1, 3))],
        highway=["service", *rng.choice(["primary", "path", "motorway", "x"], count - 1)],
        oneway=rng.choice(["no", "no", "yes", "-1"], count),
        bridge=rng.choice(["", "", "", "yes"], count),
        car_width=rng.choice([0, 1], count),
    )
    areas = shapely.polygons(points(3, 4))
    sketch.people([(10, 0), *shapely.points(points(4)), *areas], rng.uniform(1, 50, 8))
    if rng.random() < 0.6:
        sketch.hazard(box(-50, -50, 300, 300), *shapely.polygons(points(2, 4)))
    keys = {"capacity": "c", "cars": "k", "parking": 5}
    sketch.sites([(800, 0), *shapely.points(points(2))], keys, c=[None, 20, 0], k=[1, 0, 1])
    if rng.random() < 0.5:
        sketch.set(wave=sketch.raster("w.tif", rng.uniform(200, 2000, (5, 5)), -99, 900, 170))
    if rng.random() < 0.5:
        area = in_degrees(shapely.Point(points()).buffer(120)).wkt
        change = {"width_m": int(rng.integers(2)), "from_s": int(rng.integers(600))}
        sketch.set(what_if={"roads": [{"geometry": area, **change}]})
    if rng.random() < 0.3:
        sketch.set(questions={"towers": {"count": 1, "propose": 3}})
    return sketch.settings(
        step_s=None, rule=str(rng.choice(RULES)), must_drive_share=float(rng.choice([0, 0.1]))
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(25))
def test_a_scribble_gives_a_sound_network(tmp_path, seed):
    sketch = scribble(tmp_path, seed)
    mapped = sketch.build()
    network, roads = mapped.network, mapped.network.roads
    assert mapped.people + mapped.people_outside == pytest.approx(
        sketch.town().population["people"].sum()
    )
    assert (roads.tail != roads.head).all()
    for end, vertex in ((0, roads.tail), (-1, roads.head)):
        ends = shapely.get_point(mapped.roads.geometry.to_numpy(), end)
        assert (shapely.distance(ends, mapped.vertices.geometry.to_numpy()[vertex]) < 1e-6).all()
    for steps in (roads.transit, network.sources.start, network.sites.access):
        assert ((steps == CLOSED) | ((steps >= 0) & (steps < 10_000))).all()
    assert (np.isnan(mapped.roads["walk_s"]) == (roads.transit[:, 0, 0] == CLOSED)).all()
    assert (network.sources.people > 0).all()
    assert roads.split is None or (roads.split.sum(axis=(1, 2)) <= roads.width + 1e-9).all()
    exits = mapped.sites.geometry[mapped.sites["kind"] == "exit"]
    assert not any(exits.within(area.buffer(-0.3)).any() for area in mapped.hazard.geometry)
