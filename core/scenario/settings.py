"""The assumptions of a run, each with its unit, range, default and basis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from ...language import Phrase
from ..text import schema
from . import units
from .entries import (
    MOST_METRES,
    MOST_SECONDS,
    Choice,
    Flag,
    Number,
    Option,
    Section,
)
from .groups import Group
from .presets import PRESETS

WALK_SPEEDS = {"limited mobility": 0.5, "2011 mean": 0.62, "standard": 1.0, "US practice": 1.22}
CAR_SPEEDS = {"standard": 3.0, "free flow": 8.3}
CLASS_WIDTHS_M = {
    "motorway": 7.0,
    "trunk": 7.0,
    "primary": 7.0,
    "secondary": 6.0,
    "tertiary": 5.0,
    "residential": 4.0,
    "unclassified": 4.0,
    "service": 3.0,
    "living_street": 3.0,
    "track": 2.5,
    "pedestrian": 4.0,
    "footway": 1.5,
    "steps": 1.5,
    "path": 1.0,
}
_RULES = (
    Option("continuous", Phrase("None (quickest)"), Phrase("No restriction")),
    Option("whole-lanes", Phrase("Whole lanes and whole people")),
    Option("own-split", Phrase("Use my road split"), Phrase("Your own road split")),
    Option(
        "districts", Phrase("Each district walks or drives"), Phrase("One instruction per district")
    ),
    Option(
        "district-sites",
        Phrase("Each district walks or drives to one site"),
        Phrase("One instruction and one site per district"),
    ),
    Option(
        "signposts", Phrase("One arrow per junction (signposts)"), Phrase("One arrow per junction")
    ),
)
RULES = tuple(rule.value for rule in _RULES)
_WIDTH_HELP = Phrase("Used where a road has no width. Our choice; there is no official table.")
_CLASS_WIDTHS = tuple(
    (
        name,
        Number(
            name,
            _WIDTH_HELP,
            default=width_m,
            group=Group.WIDTHS,
            unit=units.METRES,
            high=MOST_METRES,
            decimals=1,
        ),
    )
    for name, width_m in CLASS_WIDTHS_M.items()
)


@dataclass(frozen=True)
class Settings:
    """The assumptions. Speeds are in m/s; the delay and the deadline count from the earthquake."""

    step_s: float | None = Number(
        Phrase("Time step"),
        Phrase("Times are right to about one step. A longer step is quicker to calculate."),
        group=Group.CALCULATION,
        unit=units.SECONDS,
        low=0.1,
        high=3600,
        decimals=1,
        unset=Phrase("automatic"),
    ).field()
    walk_speed: float = Number(
        Phrase("Walking speed"),
        Phrase("1.0 m/s is reported as the figure of Japan's Fire and Disaster Management Agency."),
        default=WALK_SPEEDS["standard"],
        group=Group.ASSUMPTIONS,
        unit=units.M_PER_S,
        low=0.01,
        high=20,
        decimals=2,
        presets=(
            Option(WALK_SPEEDS["standard"], Phrase("Standard")),
            Option(WALK_SPEEDS["limited mobility"], Phrase("Limited mobility")),
            Option(WALK_SPEEDS["2011 mean"], Phrase("Mean in the 2011 tsunami")),
            Option(WALK_SPEEDS["US practice"], Phrase("US practice")),
        ),
        parameter="WALK_SPEED_MS",
    ).field()
    car_speed: float = Number(
        Phrase("Car speed"),
        Phrase(
            "10.8 km/h (3.0 m/s) is reported as Miyagi Prefecture's guideline; 9 km/h was "
            "observed in 2011."
        ),
        default=CAR_SPEEDS["standard"],
        group=Group.ASSUMPTIONS,
        unit=units.M_PER_S_AS_KM_H,
        low=0.01,
        high=60,
        decimals=1,
        presets=(
            Option(CAR_SPEEDS["standard"], Phrase("Standard")),
            Option(CAR_SPEEDS["free flow"], Phrase("Free flow")),
        ),
        parameter="CAR_SPEED_KMH",
    ).field()
    delay_s: float = Number(
        Phrase("Set out after"),
        Phrase("From the earthquake until people leave. The Minabe study assumes 5 minutes."),
        default=300.0,
        group=Group.ASSUMPTIONS,
        report_label=Phrase("Delay before setting out"),
        unit=units.SECONDS_AS_MINUTES,
        high=MOST_SECONDS,
        decimals=1,
        parameter="DELAY_MIN",
    ).field()
    walkers_per_m_s: float = Number(
        Phrase("Walkers per metre of width"),
        Phrase("Reported as 1.2 a second by Weidmann and 1.3 by the SFPE handbook."),
        default=1.2,
        group=Group.CAPACITIES,
        report_label=Phrase("Walkers per metre of width per second"),
        unit=units.PER_SECOND,
        low=0.001,
        high=1000,
        decimals=2,
    ).field()
    cars_per_lane_h: float = Number(
        Phrase("Cars per lane"),
        Phrase("Our choice, after the sustained flow reported in hurricane evacuations."),
        default=600.0,
        group=Group.CAPACITIES,
        report_label=Phrase("Cars per lane per hour"),
        unit=units.PER_HOUR,
        low=1,
        high=1_000_000,
    ).field()
    lane_width_m: float = Number(
        Phrase("Lane width"),
        Phrase("The width that one line of cars needs. Our choice."),
        default=3.0,
        group=Group.CAPACITIES,
        unit=units.METRES,
        low=0.5,
        high=20,
        decimals=2,
    ).field()
    people_per_car: float = Number(
        Phrase("People per car"),
        Phrase("Our choice; other models use 1 to 4."),
        default=2.0,
        group=Group.CAPACITIES,
        low=1,
        high=100,
        decimals=1,
    ).field()
    people_per_m2: float = Number(
        Phrase("People per m² of floor"),
        Phrase("Turns a site's floor area into its capacity. The Minabe study assumes 2."),
        default=2.0,
        group=Group.CAPACITIES,
        report_label=Phrase("People per square metre of floor"),
        low=0.01,
        high=20,
        decimals=2,
    ).field()
    flood_depth_m: float = Number(
        Phrase("Depth that closes a road"),
        Phrase("0.3 m is reported as the figure of Japan's Cabinet Office."),
        default=0.3,
        group=Group.WAVE,
        unit=units.METRES,
        high=100,
        decimals=2,
    ).field()
    class_widths_m: Mapping[str, float] = Section(
        default={}, parser=schema.named(schema.number(0, MOST_METRES)), parts=_CLASS_WIDTHS
    ).field()
    """Replaces or adds to `CLASS_WIDTHS_M`, class by class."""
    default_width_m: float = Number(
        Phrase("Any other road"),
        _WIDTH_HELP,
        default=4.0,
        group=Group.WIDTHS,
        report_label=Phrase("Width of any other road"),
        unit=units.METRES,
        low=0.1,
        high=MOST_METRES,
        decimals=1,
    ).field()
    deadline_s: float | None = Number(
        Phrase("Deadline"),
        Phrase("One time, from the earthquake, by which everyone must be safe."),
        group=Group.WAVE,
        report_label=Phrase("Deadline after the earthquake"),
        unit=units.DEADLINE_AS_MINUTES,
        high=MOST_SECONDS,
        decimals=1,
        unset=Phrase("none"),
        parameter="DEADLINE_MIN",
    ).field()
    time_limit_s: float | None = Number(
        Phrase("Stop calculating after"),
        Phrase("You then get the best plan so far, marked as unproven."),
        group=Group.CALCULATION,
        report_label=Phrase("Limit on computing time"),
        unit=units.SECONDS_AS_MINUTES,
        high=MOST_SECONDS,
        decimals=1,
        unset=Phrase("no limit"),
        parameter="TIME_LIMIT_MIN",
    ).field()
    use_buildings: bool = Flag(
        Phrase("Use the evacuation buildings"),
        Phrase("Without them, everyone must reach high ground or leave the inundation area."),
        default=True,
        group=Group.CAPACITIES,
        report_label=Phrase("Evacuation buildings in use"),
    ).field()
    car_share_limit: float = Number(
        Phrase("May go by car"),
        Phrase("The largest share of the people of any place who may go by car."),
        default=1.0,
        group=Group.CARS,
        report_label=Phrase("Share who may drive"),
        unit=units.SHARE_AS_PERCENT,
        high=1,
        decimals=1,
        parameter="CAR_LIMIT_PERCENT",
    ).field()
    must_drive_share: float = Number(
        Phrase("Cannot walk"),
        Phrase("The share of people who must be driven."),
        default=0.0,
        group=Group.CARS,
        report_label=Phrase("Share who cannot walk"),
        unit=units.SHARE_AS_PERCENT,
        high=1,
        decimals=1,
        parameter="MUST_DRIVE_PERCENT",
    ).field()
    rule: str = Choice(
        Phrase("Rule"),
        Phrase(
            "A stricter rule is easier to signpost but can take longer; the result says how "
            "much. These plans are hard to prove, so set a time limit or use “Stop”."
        ),
        default="continuous",
        group=Group.RULES,
        options=_RULES,
    ).field()
    snap_m: float = Number(
        Phrase("Join road gaps up to"),
        Phrase("A road that ends this close to another is joined to it. Our choice."),
        default=2.0,
        group=Group.CALCULATION,
        report_label=Phrase("Widest gap closed between roads"),
        unit=units.METRES,
        high=50,
        decimals=1,
    ).field()
    max_walk_to_road_m: float = Number(
        Phrase("Farthest home from a road"),
        Phrase("People who are farther away are not planned for. Our choice."),
        default=500.0,
        group=Group.CALCULATION,
        report_label=Phrase("Farthest walk to a road"),
        unit=units.METRES,
        high=100_000,
    ).field()
    max_site_to_road_m: float = Number(
        Phrase("Farthest site from a road"),
        Phrase("Sites that are farther away are left out, with a warning. Our choice."),
        default=300.0,
        group=Group.CALCULATION,
        unit=units.METRES,
        high=100_000,
    ).field()
    min_dry_area_m2: float = Number(
        Phrase("Smallest safe dry patch"),
        Phrase("Dry land surrounded by water is a refuge only if it is this large. Our choice."),
        default=500_000.0,
        group=Group.CALCULATION,
        report_label=Phrase("Smallest dry area that is safe"),
        unit=units.M2_AS_HECTARES,
        decimals=1,
        parameter="MIN_DRY_AREA_HA",
    ).field()
    evacuate_dry_patches: bool = Flag(
        Phrase("People on dry patches leave too"),
        Phrase(
            "Small or narrow dry land that the water surrounds is no refuge, but its people are "
            "outside the inundation area and stay unless you choose this."
        ),
        default=False,
        group=Group.CALCULATION,
    ).field()
    goal: str = Choice(
        Phrase("Goal"),
        Phrase(
            "Both save the most. The safest plan then keeps everyone as far ahead of the water as "
            "can be, and may end later. With no wave or deadline they are the same."
        ),
        default="quickest",
        group=Group.WAVE,
        options=(
            Option("quickest", Phrase("Quickest: end soonest")),
            Option("safest", Phrase("Safest: widest margin")),
        ),
    ).field()
    slope: str = Choice(
        Phrase("Slopes slow walkers"),
        Phrase(
            "Needs an elevation layer. By Tobler's function a 10 % climb takes 1.42 times as long. "
            "Japan's Cabinet Office is reported to use 1.59 times on any grade of 5 % or more."
        ),
        default="tobler",
        after="elevation.unit",
        report_label=Phrase("Slopes slow walkers (with an elevation layer)"),
        options=(
            Option("tobler", Phrase("By Tobler's function")),
            Option("cabinet-office", Phrase("As the Cabinet Office does")),
            Option("none", Phrase("Not at all")),
        ),
    ).field()
    climb_speed: float = Number(
        Phrase("Climbing speed on stairs"),
        Phrase("Metres of height a second. 0.21 is reported as the figure of Japan's guidelines."),
        default=0.21,
        group=Group.CAPACITIES,
        unit=units.M_PER_S,
        low=0.01,
        high=5,
        decimals=2,
    ).field()
    stair_walkers_per_m_s: float = Number(
        Phrase("Walkers per metre of stair width"),
        Phrase("Reported as about 0.9 a second."),
        default=0.9,
        group=Group.CAPACITIES,
        unit=units.PER_SECOND,
        low=0.01,
        high=100,
        decimals=2,
    ).field()
    preset: str | None = Choice(
        Phrase("Preset"),
        Phrase(
            "Sets the speed, the delay and the depths by one source; you can still change each. "
            "“Read” means on the source's own page, “reported” in a document that quotes it."
        ),
        after="settings.delay_s",
        options=(
            Option("", Phrase("none")),
            *(Option(name, preset.label) for name, preset in PRESETS.items()),
        ),
    ).field()
    """Reading a file applies it. Setting it in Python afterwards changes no other setting."""
    slow_share: float = Number(
        Phrase("Slow walkers"),
        Phrase(
            "The share of people who walk slowly, such as the elderly and those with small "
            "children. They are counted apart from those who cannot walk."
        ),
        default=0.0,
        group=Group.CARS,
        report_label=Phrase("Share who walk slowly"),
        unit=units.SHARE_AS_PERCENT,
        high=1,
        decimals=1,
        parameter="SLOW_PERCENT",
    ).field()
    slow_walk_speed: float = Number(
        Phrase("Slow walkers' speed"),
        Phrase(
            "0.5 m/s is reported as the figure of Japan's Fire and Disaster Management Agency for "
            "people of limited mobility. They are never quicker than the others."
        ),
        default=WALK_SPEEDS["limited mobility"],
        group=Group.CARS,
        unit=units.M_PER_S,
        low=0.01,
        high=20,
        decimals=2,
    ).field()
    cars_only_in_need: bool = Flag(
        Phrase("Cars only for those in need"),
        Phrase(
            "Only slow walkers, and those who cannot walk out in time, may drive. The result says "
            "what that costs."
        ),
        default=False,
        group=Group.CARS,
    ).field()
