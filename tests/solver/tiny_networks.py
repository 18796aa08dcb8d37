"""Small networks: written out by hand, or drawn from a seed."""

from dataclasses import replace

import numpy as np
from mixed_evacuation.core.checker import check_plan, check_quickest
from mixed_evacuation.core.model import CLOSED, NEVER, Network, Roads, Sites, Sources
from mixed_evacuation.core.solver import quickest_plan

X = CLOSED
UNLIMITED = np.inf


def ints(values):
    return np.array(values, dtype=np.int64)


def network(arcs, sources, sites, *, q_walk=1.0, q_car=1.0, two_way=False):
    """Arcs: (tail, head, width, walk, car). Sources: (at, people). Sites: (at, room, cars)."""
    transit = ints([[[steps, steps if two_way else X] for steps in arc[3:]] for arc in arcs])
    vertices = [v for arc in arcs for v in arc[:2]] + [row[0] for row in (*sources, *sites)]
    return Network(
        max(vertices, default=0) + 1,
        Roads(
            ints([arc[0] for arc in arcs]),
            ints([arc[1] for arc in arcs]),
            np.array([arc[2] for arc in arcs], dtype=float),
            transit.reshape(-1, 2, 2),
        ),
        Sources(
            ints([[vertex] * 2 for vertex, _ in sources]).reshape(-1, 2),
            np.array([people for _, people in sources], dtype=float),
            np.zeros((len(sources), 2), dtype=np.int64),
        ),
        Sites(
            ints([[site[0]] * 2 for site in sites]).reshape(-1, 2),
            np.array([site[1] for site in sites], dtype=float),
            ints([[0, 0 if site[2] else X] for site in sites]).reshape(-1, 2),
        ),
        1.0,
        q_walk,
        q_car,
    )


def random_network(seed, *, whole_q=False, vertices=7, sources=3, sites=2, people=25):
    """Has parallel, one-way, looping and zero-time arcs, closed modes, and sites that fill."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(3, vertices + 1))
    pairs = [(v, int(rng.integers(v))) for v in range(1, count)]
    pairs += rng.integers(count, size=(int(rng.integers(1, count + 1)), 2)).tolist()
    arcs = [
        (
            *pair,
            int(rng.integers(1, 4)),
            X if rng.random() < 0.1 else int(rng.integers(0, 6)),
            X if rng.random() < 0.15 else int(rng.integers(0, 3)),
        )
        for pair in pairs
    ]
    result = network(
        arcs,
        [(int(rng.integers(1, count)), int(rng.integers(1, people))) for _ in range(sources)],
        [
            (
                int(rng.integers(count)) if site else 0,
                int(rng.integers(1, 2 * people if site == 0 else people))
                if rng.random() < (0.8 if site else 0.3)
                else UNLIMITED,
                rng.random() < 0.7,
            )
            for site in range(sites)
        ],
        q_walk=float(rng.choice([2, 3] if whole_q else [2, 2.5, 3.3])),
        q_car=float(rng.choice([1, 2] if whole_q else [0.7, 1, 1.5])),
        two_way=True,
    )
    result.roads.transit[rng.random(len(arcs)) < 0.25, :, 1] = X
    return result


def with_limits(base, seed):
    """Adds the walk to the road, car ownership and parking."""
    rng, sources, sites = np.random.default_rng(seed + 1000), base.sources, base.sites
    start = rng.integers(0, 3, size=sources.start.shape)
    start[rng.random(len(start)) < 0.15, 0] = X
    access = np.where(sites.access == X, X, rng.integers(0, 2, size=sites.access.shape))
    parking = np.where(rng.random(len(access)) < 0.5, rng.integers(0, 15, len(access)), np.inf)
    cars = np.floor(sources.people * rng.choice([0, 0.5, 1, 1], len(start)))
    return base.with_sources(start=start, car_limit=cars).with_sites(access=access, parking=parking)


def with_flood(base, seed):
    """Closes some vertices, roads and sites, and narrows some roads, at random steps."""
    rng, roads = np.random.default_rng(seed + 2000), len(base.roads.width)

    def steps(shape, share):
        return np.where(rng.random(shape) < share, rng.integers(-1, 9, shape), NEVER)

    flooded = replace(base, last_dry=steps(base.vertex_count, 0.4))
    return flooded.with_sites(last_arrival=steps(len(base.sites.capacity), 0.3)).with_roads(
        last_entry=steps((roads, 2, 2), 0.2),
        narrow_from=np.abs(steps(roads, 0.3)),
        narrow_factor=rng.choice([0, 0.5], roads),
    )


def with_split(base, seed):
    rng = np.random.default_rng(seed + 3000)
    split = rng.integers(0, 3, size=base.roads.transit.shape) * 1.0
    split[:, :, 0] += rng.random(split.shape[:2]) < 0.7
    split[base.roads.transit == X] = 0
    return base.with_roads(split=split, width=split.sum(axis=(1, 2)))


def solved(problem, **options):
    """Return `quickest_plan`, once the checker has replayed it."""
    plan = quickest_plan(problem, **options)
    check = check_quickest if options.get("horizon") is None else check_plan
    check(problem, plan, variant=options.get("variant", "continuous"))
    return plan
