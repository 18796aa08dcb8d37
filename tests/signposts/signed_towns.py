"""Small towns under the rule `signposts`, and a count of forks that reads only a result's lines."""

from collections import defaultdict

import shapely
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.planning.schedule import Schedule
from mixed_evacuation.core.planning.study import Study
from mixed_evacuation.core.scenario import load_scenario
from tiny_town import home, road, site, write_town

RULE = {"rule": "signposts", "walkers_per_m_s": 0.3}
BY_DISTRICT = {"population": {"district": "district"}}


def random_town(chance, *, columns=2, rows=2):
    """Return a bent grid with a home at each corner, two districts and two sites, one limited."""
    corner = {
        (i, j): (150 * i + chance.randint(0, 60), 150 * j + chance.randint(0, 60))
        for i in range(columns)
        for j in range(rows)
    }
    roads = [
        road(corner[i, j], corner[other], chance.choice((2, 3, 4, 4, 7)))
        for i, j in corner
        for other in ((i + 1, j), (i, j + 1))
        if other in corner
    ]
    hill, tower = (-200, 0), (150 * columns + 100, 150 * rows)
    roads += [road(corner[0, 0], hill, 4), road(corner[columns - 1, rows - 1], tower, 4)]
    return {
        "roads": roads,
        "population": [
            home(place, chance.randint(2, 16), district=f"Ward {j}")
            for (_, j), place in corner.items()
        ],
        "sites": [site(hill), site(tower, "Tower", chance.randint(10, 40), chance.random() < 0.6)],
        "fields": BY_DISTRICT,
    }


def free_case(folder, *, settings=None, **town):
    """Return the best plan with no rule, on the network that the rule uses, and the settings."""
    scenario = load_scenario(write_town(folder, settings={**RULE, **(settings or {})}, **town))
    study = Study(read_town(scenario), scenario)
    with Schedule({"plan": 1}).stage("plan") as slot:
        return study.solve(study.mapped, slot, time_only=True), scenario.settings


def forks(routes):
    """Return the points from which lines of one mode go on differently. To end is one way on."""
    onward = defaultdict(set)
    for mode, line in zip(routes["mode"], routes.geometry):
        points = list(dict.fromkeys(map(tuple, shapely.get_coordinates(line).round(2).tolist())))
        for here, ahead in zip(points, [*points[1:], None]):
            onward[mode, here].add(ahead)
    return [place for place, ways in onward.items() if len(ways) > 1]
