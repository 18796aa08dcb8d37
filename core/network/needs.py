"""The part of a scenario that the layout depends on."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs.cache import derived
from ..inputs.formats.files import layer_name
from ..scenario import Exits, Input, Scenario
from ..scenario.cases import HOMES, people_layers


def _layer_names(scenario: Scenario) -> dict[str, str]:
    specs = vars(scenario).items()
    names = {role: layer_name(spec) for role, spec in specs if isinstance(spec, Input)}
    # By then, the layers of people are one.
    return {
        **names,
        HOMES: " + ".join(dict.fromkeys(map(names.__getitem__, people_layers(scenario)))),
    }


@dataclass(frozen=True)
class LayoutNeeds:
    """All that the layout can see of a scenario; with the town, it keys the cached layout.

    To give it another setting, add a line here with the name that it has in `Settings`.
    """

    exits: Exits
    snap_m: float
    max_walk_to_road_m: float
    max_site_to_road_m: float
    min_dry_area_m2: float
    evacuate_dry_patches: bool
    slope: str
    some_must_drive: bool = derived(lambda s: s.settings.must_drive_share > 0)
    chooses_towers: bool = derived(lambda s: s.questions.towers is not None)
    layer_names: dict[str, str] = derived(_layer_names)
    """What messages call each input that is given, by its key in the scenario."""
