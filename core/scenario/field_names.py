"""The field names that are recognised without being chosen. Standard library only."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable

_NAMES = ("name", "名称", "施設・場所名", "施設名", "避難先名称", "避難場所名", "避難所名", "名前")
_CAPACITIES = ("capacity", "cap", "収容人数", "想定収容人数", "収容可能人数", "定員")
KNOWN_FIELDS = {
    "roads.width": ("width", "width_m", "幅員", "道路幅員", "rnkwidth", "幅員区分", "n13_006"),
    "roads.lanes": ("lanes", "車線数"),
    "roads.class": ("highway", "road_class", "fclass", "class", "道路種別"),
    "roads.oneway": ("oneway", "one_way", "一方通行"),
    "roads.speed": ("maxspeed", "speed", "speed_kph", "制限速度"),
    "roads.walk_time": ("walk_time",),
    "roads.car_time": ("car_time",),
    "roads.bridge": ("bridge", "is_bridge", "橋", "橋梁"),
    "roads.tunnel": ("tunnel", "is_tunnel", "トンネル"),
    "roads.name": ("name", "路線名", "名称"),
    "roads.walk_width": ("walk_width",),
    "roads.car_width": ("car_width",),
    "roads.car_direction": ("car_direction",),
    "population.count": (
        *("population", "people", "jinko", "人口", "人口総数", "総人口", "人数"),
        *("pop", "persons", "residents", "count"),
    ),
    "population.name": ("district", "地区", "地区名", "s_name", "moji", "name", "label", "名称"),
    "sites.capacity": _CAPACITIES,
    "sites.floor_area": ("floor_area",),
    "sites.name": _NAMES,
    "candidates.capacity": _CAPACITIES,
    "candidates.cost": ("cost", "費用", "事業費"),
    "candidates.name": _NAMES,
    "hazard.depth": ("depth", "depth_m", "depth_min_m", "浸水深", "最大浸水深", "a40_003"),
    "wave.time": (
        *("arrival_s", "time_s", "arrival_min", "arrival", "arrival_time", "time"),
        *("到達時間", "津波到達時間", "到達時間(分)", "到達時間(秒)"),
    ),
}


def fold(text: str) -> str:
    """Return `text` without differences of case, character width or surrounding space."""
    return unicodedata.normalize("NFKC", text).strip().casefold()


def likely_field(key: str, names: Iterable[str]) -> str | None:
    """Return which of `names` is used for a key such as `roads.width` if none is chosen."""
    folded = {fold(name): name for name in reversed(list(names))}
    return next((folded[name] for name in KNOWN_FIELDS.get(key, ()) if name in folded), None)
