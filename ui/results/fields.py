"""The names of the result's fields: readable headings, and short names for shapefiles."""

from __future__ import annotations

import re

from qgis.core import QgsEditorWidgetSetup, QgsVectorLayer

from ...core.text.conflicts import conflict_names
from ...language import tr

SHORT_NAMES = {
    "entry_per_s": "entry_rate",
    "site_number": "site_no",
    "walk_forward": "walk_fwd",
    "walk_backward": "walk_back",
    "car_forward": "car_fwd",
    "car_backward": "car_back",
    "walk_forward_s": "walk_fwd_s",
    "walk_backward_s": "walk_bck_s",
    "car_forward_s": "car_fwd_s",
    "car_backward_s": "car_bck_s",
    "walk_width_forward": "walk_w_fwd",
    "walk_width_backward": "walk_w_bck",
    "car_width_forward": "car_w_fwd",
    "car_width_backward": "car_w_bck",
    "car_direction": "car_dir",
    "reason_text": "reason_txt",
    "fewer_saved": "fewer_safe",
    "people_saved": "more_safe",
    "able_remain": "able_left",
    "slow_remain": "slow_left",
}
"""For the names that are longer than a shapefile's ten characters."""


def field_name(layer: QgsVectorLayer, name: str) -> str:
    """Return what a field of the GeoPackage is called in `layer`, which may be a shapefile."""
    return name if layer.fields().indexOf(name) >= 0 else SHORT_NAMES.get(name, name)


def expression(layer: QgsVectorLayer, text: str) -> str:
    """Return an expression with its `"fields"` named as in `layer`."""
    return re.sub(r'"(\w+)"', lambda found: f'"{field_name(layer, found[1])}"', text)


def describe_fields(layer: QgsVectorLayer) -> None:
    """Give a layer's fields readable headings, and show their codes as words."""
    for name, alias in aliases().items():
        if (index := layer.fields().indexOf(field_name(layer, name))) >= 0:
            layer.setFieldAlias(index, alias)
    for name, words in coded_values().items():
        if (index := layer.fields().indexOf(field_name(layer, name))) >= 0:
            pairs = [{word: code} for code, word in words.items()]
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": pairs}))


def coded_values() -> dict[str, dict[str, str]]:
    """Return the words for codes, by field."""
    return {
        "mode": {
            "walk": tr("On foot"),
            "car": tr("By car"),
            "mixed": tr("Both"),
            "none": tr("No route in this plan"),
        },
        "kind": {
            "exit": tr("Exit to dry land"),
            "building": tr("Evacuation building"),
            "site": tr("Evacuation site"),
            "candidate": tr("New tower"),
            "road": tr("Road"),
            "parking": tr("Parking"),
        },
        "car_direction": {
            "forward": tr("Along the line"),
            "backward": tr("Against the line"),
            "both": tr("Both ways"),
            "none": tr("No cars"),
        },
        "measure": {"closed_to_cars": tr("Close to cars"), "one_way": tr("Make one-way")},
        "conflict": conflict_names(),
        "fate": {
            "caught": tr("Caught by the water or the deadline"),
            "gridlock": tr("In a gridlock"),
            "no_site": tr("No way to a site with room"),
        },
        "effect": {
            "stranded": tr("Now stranded"),
            "rerouted": tr("Must take another way"),
            "later": tr("Arrive later"),
        },
    }


def aliases() -> dict[str, str]:
    """Return the headings, with units, by field."""
    return {
        "people": tr("People"),
        "by_walk": tr("On foot (people)"),
        "by_car": tr("By car (people)"),
        "stranded": tr("Stranded or not planned for (people)"),
        "safe": tr("Safe (people)"),
        "car_share": tr("Share by car (0 to 1)"),
        "must_drive": tr("Cannot walk (people)"),
        "slow_by_walk": tr("Slow walkers on foot (people)"),
        "slow_by_car": tr("Slow walkers by car (people)"),
        "slow_mode": tr("Instruction for slow walkers"),
        "class": tr("Class of people"),
        "remain": tr("Cannot reach a building either (people)"),
        "able_remain": tr("Of them, who walk at the usual speed (people)"),
        "slow_remain": tr("Of them, slow walkers (people)"),
        "speed_m_s": tr("Least walking speed (m/s)"),
        "vertex": tr("Starting place no."),
        "safe_s": tr("All safe (s after setting out)"),
        "time_s": tr("Time (s after setting out)"),
        "flood_s": tr("Water arrives (s after the earthquake)"),
        "margin_s": tr("Ahead of the water (s)"),
        "number": tr("Site no."),
        "site_number": tr("Site no."),
        "site_id": tr("Site id"),
        "site": tr("Site"),
        "name": tr("Name"),
        "kind": tr("Kind"),
        "capacity": tr("Capacity (people; blank is no limit)"),
        "cars": tr("Takes cars"),
        "arrivals": tr("Arrivals (people)"),
        "ground_m": tr("Elevation (m)"),
        "water_m": tr("Water level nearby (m)"),
        "height_m": tr("Height to climb (m)"),
        "climb_s": tr("Time to climb (s)"),
        "entry_per_s": tr("People up the stairs each second"),
        "fullness": tr("How full (0 to 1)"),
        "last_s": tr("Last arrival (s after setting out)"),
        "road": tr("Road no."),
        "road_class": tr("Class"),
        "length_m": tr("Length (m)"),
        "width": tr("Width (m)"),
        "walk_width": tr("Width for walkers (m)"),
        "car_width": tr("Width for cars (m)"),
        "walk_forward": tr("On foot, along the line (people)"),
        "walk_backward": tr("On foot, against the line (people)"),
        "car_forward": tr("By car, along the line (people)"),
        "car_backward": tr("By car, against the line (people)"),
        "oneway": tr("One-way today (1 along the line, -1 against)"),
        "bridge": tr("Bridge"),
        "tunnel": tr("Tunnel"),
        "exit_end": tr("End that is an exit"),
        "closed": tr("Not in use"),
        "walk_forward_s": tr("On foot, along the line (s)"),
        "walk_backward_s": tr("On foot, against the line (s)"),
        "car_forward_s": tr("By car, along the line (s)"),
        "car_backward_s": tr("By car, against the line (s)"),
        "join_s": tr("From home to the first road (s)"),
        "road_s": tr("On empty roads (s)"),
        "leave_s": tr("From the last road to the site (s)"),
        "walk_width_forward": tr("Width for walkers along the line (m)"),
        "walk_width_backward": tr("Width for walkers against the line (m)"),
        "car_width_forward": tr("Width for cars along the line (m)"),
        "car_width_backward": tr("Width for cars against the line (m)"),
        "car_direction": tr("Direction of cars"),
        "lanes": tr("Lanes"),
        "measure": tr("Traffic measure"),
        "changed": tr("Closed or narrowed"),
        "mode": tr("How they go"),
        "district": tr("District"),
        "depart_s": tr("First on the road (s after setting out)"),
        "arrive_s": tr("Last arrival (s after setting out)"),
        "reason": tr("Code"),
        "reason_text": tr("Why"),
        "start_s": tr("From (s after setting out)"),
        "end_s": tr("Until (s after setting out)"),
        "start_time": tr("From (animation clock)"),
        "end_time": tr("Until (animation clock)"),
        "problem": tr("Warning no."),
        "code": tr("Code"),
        "message": tr("Warning"),
        "layer": tr("Layer"),
        "depth_m": tr("Least depth (m)"),
        "wet_roads": tr("Roads flooded by then"),
        "fewer_saved": tr("Fewer saved (people)"),
        "later_s": tr("Later by (s)"),
        "rerouted": tr("Must take another way (people)"),
        "effect": tr("Effect"),
        "rank": tr("Rank"),
        "conflict": tr("Conflict"),
        "lost_min": tr("Lost (person-minutes)"),
        "lost_share": tr("Share of all delay (0 to 1)"),
        "fate": tr("What happens"),
        "chance": tr("Chance of not reaching safety from here (0 to 1)"),
        "lost_here": tr("Lost on this road (people a day)"),
        "blocked": tr("Blocked by rubble (share of days)"),
        "extra": tr("Enlarged by (m, places or parking spaces)"),
        "saved_s": tr("Time gained (s)"),
        "people_saved": tr("More saved (people)"),
        "proven": tr("Proven"),
        "cost": tr("Cost"),
        "chosen": tr("Chosen"),
        "car_count": tr("Cars"),
        "area": tr("Connected area no."),
        "bearing": tr("Points towards (degrees clockwise from north)"),
        "minutes": tr("Walk to safety (min)"),
    }
