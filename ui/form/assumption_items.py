"""The form's assumptions, each with the basis of its default."""

from __future__ import annotations

from ...core.scenario import CAR_SPEEDS, CLASS_WIDTHS_M, WALK_SPEEDS
from ...language import tr
from .spec import Flag, Group, Number


def main_assumptions() -> Group:
    """Return what every planner should look at."""
    items = (
        Number(
            "settings.walk_speed",
            tr("Walking speed"),
            tr("1.0 m/s is reported as the figure of Japan's Fire and Disaster Management Agency."),
            *("m/s", 0.01, 20, 2),
            presets=(
                (tr("Standard"), WALK_SPEEDS["standard"]),
                (tr("Limited mobility"), WALK_SPEEDS["limited mobility"]),
                (tr("Mean in the 2011 tsunami"), WALK_SPEEDS["2011 mean"]),
                (tr("US practice"), WALK_SPEEDS["US practice"]),
            ),
        ),
        Number(
            "settings.car_speed",
            tr("Car speed"),
            tr(
                "10.8 km/h (3.0 m/s) is reported as Miyagi Prefecture's guideline; 9 km/h was "
                "observed in 2011."
            ),
            *("km/h", 0.1, 216, 1, 3.6),
            presets=(
                (tr("Standard"), CAR_SPEEDS["standard"]),
                (tr("Free flow"), CAR_SPEEDS["free flow"]),
            ),
        ),
        Number(
            "settings.delay_s",
            tr("Set out after"),
            tr("From the earthquake until people leave. The Minabe study assumes 5 minutes."),
            *(tr("min"), 0, 16_000, 1, 1 / 60),
        ),
    )
    return Group(tr("2. Assumptions"), items)


def more_assumptions() -> tuple[Group, ...]:
    """Return what most planners leave alone."""
    widths = tuple(
        Number(
            f"settings.class_widths_m.{name}",
            name,
            tr("Used where a road has no width. Our choice; there is no official table."),
            *("m", 0, 1000, 1),
        )
        for name in CLASS_WIDTHS_M
    )
    other = Number(
        "settings.default_width_m",
        tr("Any other road"),
        tr("Used where a road has no width. Our choice; there is no official table."),
        *("m", 0.1, 1000, 1),
    )
    return (
        Group(tr("Capacities"), _capacities()),
        Group(tr("Calculation"), _calculation()),
        Group(tr("Width by road class"), (*widths, other)),
    )


def _capacities() -> tuple[Number | Flag, ...]:
    return (
        Number(
            "settings.walkers_per_m_s",
            tr("Walkers per metre of width"),
            tr("Reported as 1.2 a second by Weidmann and 1.3 by the SFPE handbook."),
            *(tr("per second"), 0.01, 1000, 2),
        ),
        Number(
            "settings.cars_per_lane_h",
            tr("Cars per lane"),
            tr("Our choice, after the sustained flow reported in hurricane evacuations."),
            *(tr("per hour"), 1, 10**6),
        ),
        Number(
            "settings.lane_width_m",
            tr("Lane width"),
            tr("The width that one line of cars needs. Our choice."),
            *("m", 0.5, 20, 2),
        ),
        Number(
            "settings.people_per_car",
            tr("People per car"),
            tr("Our choice; other models use 1 to 4."),
            *("", 1, 100, 1),
        ),
        Number(
            "settings.people_per_m2",
            tr("People per m² of floor"),
            tr("Turns a site's floor area into its capacity. The Minabe study assumes 2."),
            *("", 0.01, 20, 2),
        ),
        Flag(
            "settings.use_buildings",
            tr("Use the evacuation buildings"),
            tr("Without them, everyone must reach high ground or leave the inundation area."),
        ),
    )


def _calculation() -> tuple[Number, ...]:
    return (
        Number(
            "settings.step_s",
            tr("Time step"),
            tr("Times are right to about one step. A longer step is quicker to calculate."),
            *(tr("s"), 0.1, 3600, 1),
            unset=tr("automatic"),
        ),
        Number(
            "settings.time_limit_s",
            tr("Stop calculating after"),
            tr("You then get the best plan so far, marked as unproven."),
            *(tr("min"), 0, 16_000, 1, 1 / 60),
            unset=tr("no limit"),
        ),
        Number(
            "settings.snap_m",
            tr("Join road gaps up to"),
            tr("A road that ends this close to another is joined to it. Our choice."),
            *("m", 0, 50, 1),
        ),
        Number(
            "settings.max_walk_to_road_m",
            tr("Farthest home from a road"),
            tr("People who are farther away are counted as stranded. Our choice."),
            *("m", 0, 100_000),
        ),
        Number(
            "settings.max_site_to_road_m",
            tr("Farthest site from a road"),
            tr("Sites that are farther away are left out, with a warning. Our choice."),
            *("m", 0, 100_000),
        ),
        Number(
            "settings.min_dry_area_m2",
            tr("Smallest safe dry patch"),
            tr("Dry land surrounded by water is a refuge only if it is this large. Our choice."),
            *("ha", 0, 10**8, 1, 1 / 10_000),
        ),
    )
