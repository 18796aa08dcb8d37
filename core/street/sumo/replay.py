"""Exports traffic to a folder, plays it in SUMO, and reads back when everyone is safe."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ....language import tr
from ...errors import MixevacError
from ...model import CAR, Bools, Floats, Ints, Stop, never
from ...progress import Listener, Update, ignore
from ..parties import NO_SITE
from .junctions import join_junctions
from .programs import Sumo, find_sumo
from .roads import BUILD_OPTIONS, RoadRules, write_roads
from .traffic import Traffic
from .trips import OPTIONS, Mover, list_movers, write_trips

GRIDLOCK_S = 1800
"""The run ends when nobody has arrived for this long, after all could have on empty roads."""
CLOCK_EVERY_S = 10
CURVE_POINTS = 300
USUAL_RULES = RoadRules()

_ARRIVAL = re.compile(
    r'<(?:tripinfo|personinfo) id="(\d+)" depart="([\d.]+)".* duration="([\d.]+)"'
)
_CLOCK = re.compile(r'<step time="([\d.]+)"')


class ReplayStoppedError(MixevacError):
    """`stop` ended the replay. Half a replay says nothing."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """One row for each car and each walker."""

    safe_s: Floats
    """From setting out; `inf` for those who never arrive."""
    people: Ints
    by_car: Bools

    @property
    def not_arrived(self) -> int:
        """People who were still stuck when the run ended, or had no site to go to."""
        return int(self.people[np.isinf(self.safe_s)].sum())

    def time_s(self, share: float = 1.0) -> float | None:
        """Return when this share of everyone is safe, or None if it never is."""
        if not self.people.any():
            return 0.0
        order = np.argsort(self.safe_s)
        wanted = math.ceil(share * int(self.people.sum()) - 1e-9)
        time_s = float(self.safe_s[order][np.searchsorted(np.cumsum(self.people[order]), wanted)])
        return None if math.isinf(time_s) else time_s

    def curve(self) -> dict[str, list[float]]:
        """Return the people who are safe against time, with the keys of a summary's `curve`."""
        end_s = math.ceil(self.safe_s[np.isfinite(self.safe_s)].max(initial=0))
        time_s = np.append(np.arange(0, end_s, max(math.ceil(end_s / CURVE_POINTS), 1)), end_s)
        slot = np.searchsorted(time_s, self.safe_s)
        walk, car = (
            np.bincount(slot, self.people * mode, len(time_s) + 1)[:-1].cumsum()
            for mode in (~self.by_car, self.by_car)
        )
        columns = {"time_s": time_s, "safe": walk + car, "by_walk": walk, "by_car": car}
        return {name: values.tolist() for name, values in columns.items()}


def export_traffic(
    traffic: Traffic, folder: Path, sumo: Sumo | None, *, rules: RoadRules = USUAL_RULES
) -> list[Mover]:
    """Write SUMO's files into `folder`. Without `sumo`, the network is left for netconvert."""
    junctions = join_junctions(traffic)
    movers = list_movers(traffic, junctions)
    if junctions.ends:
        write_roads(folder, traffic, junctions, rules)
        write_trips(folder, traffic, movers)
        if sumo is not None:
            list(sumo.lines(sumo.netconvert, ["-c", BUILD_OPTIONS], folder))
    return movers


def replay_traffic(
    traffic: Traffic,
    folder: Path,
    sumo: Sumo | None = None,
    *,
    rules: RoadRules = USUAL_RULES,
    stop: Stop = never,
    listener: Listener = ignore,
) -> Arrivals:
    """Export into `folder`, which must exist, and play the export in SUMO."""
    sumo = sumo or find_sumo()
    listener(Update("sumo_network", tr("Building SUMO's network"), 0.05))
    movers = export_traffic(traffic, folder, sumo, rules=rules)
    free_s = {each: traffic.free_s(each) for each in traffic.travellers}
    unhindered_s = np.array([mover.depart_s + free_s[mover.traveller] for mover in movers])
    played = np.array([bool(mover.way) for mover in movers], dtype=bool)
    off_road_s = np.where(played, np.inf, unhindered_s)
    if played.any():
        arrived = _play(sumo, folder, unhindered_s[played], stop, listener)
        off_road_s[list(arrived)] = list(arrived.values())
    # SUMO cuts corners, and starts and ends a trip at a junction's edge. Nobody may gain by that.
    return _arrivals(movers, np.maximum(off_road_s, unhindered_s))


def _play(
    sumo: Sumo, folder: Path, unhindered_s: Floats, stop: Stop, listener: Listener
) -> dict[int, float]:
    """Return when each mover that arrives leaves its last road."""
    arguments = [
        *("-c", OPTIONS, "--no-step-log", "--no-warnings", "--tripinfo-output", "stdout"),
        *("--summary-output", "stdout", "--summary-output.period", str(CLOCK_EVERY_S)),
    ]
    arrived: dict[int, float] = {}
    last_s = float(unhindered_s.max())
    with closing(sumo.lines(sumo.sumo, arguments, folder)) as lines:
        for line in lines:
            if stop():
                raise ReplayStoppedError(tr("Cancelled. Earlier results are unchanged."))
            if trip := _ARRIVAL.search(line):
                arrived[int(trip[1])] = float(trip[2]) + float(trip[3])
                last_s = max(last_s, arrived[int(trip[1])])
            elif clock := _CLOCK.search(line):
                if float(clock[1]) > last_s + GRIDLOCK_S:
                    break
                fraction = 0.1 + 0.85 * round(len(arrived) / len(unhindered_s), 2)
                listener(Update("sumo", tr("Replaying in SUMO"), fraction))
    return arrived


def _arrivals(movers: list[Mover], off_road_s: Floats) -> Arrivals:
    """Take everyone from their last road to safety, first come, first served at each door."""
    at_door_s = off_road_s + [mover.traveller.leave_s for mover in movers]
    safe_s = np.full(len(movers), np.inf)
    door_free_s: dict[int, float] = defaultdict(float)
    for row in np.argsort(at_door_s, kind="stable").tolist():
        traveller = movers[row].traveller
        if traveller.site != NO_SITE:
            enters_s = max(float(at_door_s[row]), door_free_s[traveller.site])
            door_free_s[traveller.site] = enters_s + traveller.entry_s * movers[row].people
            safe_s[row] = enters_s + traveller.climb_s
    return Arrivals(
        safe_s,
        people=np.array([mover.people for mover in movers], dtype=np.int64),
        by_car=np.array([mover.traveller.mode == CAR for mover in movers], dtype=bool),
    )
