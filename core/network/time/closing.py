"""Turns the wave, the deadline and timed what-ifs into the model's last steps."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....language import tr
from ...inputs.notes import Notes, examples
from ...model import NEVER, Floats, Network
from ...scenario import Settings
from ..layout import Layout
from ..what_if import Changes
from .flooding import EPSILON, Floods, last_step_before
from .rounding import steps_up


def with_time_limits(
    network: Network,
    layout: Layout,
    changes: Changes,
    base_s: Floats,
    settings: Settings,
    notes: Notes,
) -> Network:
    """Return `network` with everything that closes or narrows as time passes."""
    step_s, floods = network.step_s, layout.floods
    closes_s = changes.closes_s
    last_arrival = np.full(len(layout.sites), NEVER)
    if settings.deadline_s is not None:
        last_arrival[:] = max((settings.deadline_s - settings.delay_s) / step_s + EPSILON, -1) // 1
    if floods is not None:
        closes_s = np.minimum(closes_s, floods.link - settings.delay_s)
        last_dry = last_step_before(floods.vertex - settings.delay_s, step_s)
        network = replace(network, last_dry=last_dry)
        before_water = last_step_before(floods.site - settings.delay_s, step_s)
        drowned = layout.sites["open_ground"].to_numpy(bool) & np.isfinite(floods.site_itself)
        last_arrival = np.where(drowned, -1, np.minimum(last_arrival, before_water))
        _note_water(layout, floods, notes)
    if (last_arrival < NEVER).any():
        network = network.with_sites(last_arrival=last_arrival)

    if np.isfinite(closes_s).any():
        # Rounding the time to safety up puts the model's clock at a vertex behind the true one.
        known_s = np.nan_to_num(base_s, posinf=0)
        behind_s = np.maximum(steps_up(known_s, step_s) * step_s - known_s, 0)
        leaves_at = layout.graph.ends[:, ::-1]
        behind_s = np.stack([of_mode[leaves_at] for of_mode in behind_s], axis=1)
        last_exit = last_step_before(closes_s[:, None, None] - behind_s, step_s)
        last_entry = np.maximum(last_exit - np.maximum(network.roads.transit, 0), -1)
        network = network.with_roads(last_entry=np.where(last_exit < NEVER, last_entry, NEVER))
    if np.isfinite(changes.narrows_s).any():
        network = network.with_roads(
            narrow_from=np.minimum(last_step_before(changes.narrows_s, step_s) + 1, NEVER),
            narrow_factor=changes.later_width / np.maximum(changes.width, 1e-12),
        )
    return network


def _note_water(layout: Layout, floods: Floods, notes: Notes) -> None:
    sites, wet = layout.sites, np.isfinite(floods.site_itself)
    if not np.isfinite(floods.link).any():
        notes.add("wave_misses", tr("The wave reaches no road. Check the wave data."))
    drowned = sites[wet & sites["open_ground"]]
    message = tr(
        "Sites that are not buildings and that the wave reaches, not used ({names}): {count}.",
        names=examples(drowned["name"]),
        count=len(drowned),
    )
    notes.add("site_flooded", message, len(drowned), drowned.geometry)
    doubtful = sites[wet & ~sites["open_ground"] & sites["kind"].isin(["site", "exit"])]
    message = tr(
        "Exits or sites that the wave reaches ({names}): {count}. People who arrive before it "
        "are counted as safe; check that they can get higher from there.",
        names=examples(doubtful["name"]),
        count=len(doubtful),
    )
    notes.add("site_reached_by_wave", message, len(doubtful), doubtful.geometry)
