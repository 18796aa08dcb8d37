"""Reads the `mixevac-network/1` format: the paper's problem with no geography."""

from __future__ import annotations

import importlib
import math
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..language import tr
from .model import BACKWARD, CAR, CLOSED, FORWARD, MODE_NAMES, Ints, Network, Roads, Sites, Sources
from .text import schema
from .text.json_file import read_json
from .text.schema import flag, key, many, number, or_null, record

FORMAT = "mixevac-network/1"
MAX_AMOUNT = 10**12
MAX_PEOPLE = 10**9
MAX_STEPS = 10**9
MAX_VERTEX_ID = 2**63 - 1
REMARKS = frozenset(("id", "name", "comment", "description", "note", "notes", "remarks"))
"""Keys that may stand anywhere and mean nothing. Any other unknown key may be a misspelt limit."""
SPLIT_TOLERANCE = 1e-9
"""The parts of a split may exceed the capacity by this share, as 0.1 + 0.2 exceeds 0.3."""

_amount = number(0, MAX_AMOUNT)
_steps = or_null(number(0, MAX_STEPS, whole=True))
_vertex = number(0, MAX_VERTEX_ID, whole=True)


@dataclass(frozen=True)
class _SplitEntry:
    walk: float = key(_amount)
    car: float = key(_amount)


@dataclass(frozen=True)
class _ArcEntry:
    tail: int = key(_vertex, name="from")
    head: int = key(_vertex, name="to")
    capacity: float = key(_amount)
    walk: int | None = key(_steps)
    car: int | None = key(_steps)
    two_way: bool = key(flag, False)
    split: _SplitEntry | None = key(record(_SplitEntry), None)


@dataclass(frozen=True)
class _SourceEntry:
    vertex: int = key(_vertex)
    people: float = key(number(0, MAX_PEOPLE))


@dataclass(frozen=True)
class _SiteEntry:
    vertex: int = key(_vertex)
    capacity: float = key(_amount, math.inf)
    cars: bool = key(flag, False)


@dataclass(frozen=True)
class _NetworkFile:
    q_walk: float = key(_amount)
    q_car: float = key(_amount)
    arcs: tuple[_ArcEntry, ...] = key(many(record(_ArcEntry)))
    sources: tuple[_SourceEntry, ...] = key(many(record(_SourceEntry)))
    sites: tuple[_SiteEntry, ...] = key(many(record(_SiteEntry)))
    step_s: float = key(_amount, 1.0)
    format: str = key(schema.text, FORMAT)


def read_network(path: str | os.PathLike[str], *, need_split: bool = False) -> Network:
    """Return the network in a file, with its vertices renumbered from 0 in the order of their ids.

    Args:
        path: A JSON file in the `mixevac-network/1` format, in any encoding that Notepad saves.
        need_split: Whether to refuse an arc that has no `split`, as the fixed-split variants must.

    Raises:
        InputError: The file cannot be read, or a key in it is wrong. The message names the key.
    """
    return network_from_dict(read_json(Path(path)), need_split=need_split)


def network_from_dict(data: Any, *, need_split: bool = False) -> Network:
    """Return the network that the JSON `data` describes, as `read_network` does for a file."""
    document = schema.Document(tr("network"), REMARKS, null_is_a_value=True)
    # First, so that a scenario given by mistake is called that, and not a list of unknown keys.
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise schema.wrong(data["format"], "format", f'"{FORMAT}"', document)
    file = schema.read_document(_NetworkFile, data, Path(), document)
    if file.step_s == 0:
        raise schema.wrong(0, "step_s", tr("more than 0"), document)
    arcs, sources, sites = file.arcs, file.sources, file.sites
    _check_splits(arcs, need_split, document)

    ids = [arc.tail for arc in arcs] + [arc.head for arc in arcs]
    ids += [source.vertex for source in sources] + [site.vertex for site in sites]
    distinct, numbers = np.unique(np.array(ids, np.int64), return_inverse=True)
    tail, head, source_vertex, site_vertex = np.split(
        numbers.astype(np.int64), np.cumsum([len(arcs), len(arcs), len(sources)])
    )
    return Network(
        vertex_count=len(distinct),
        roads=_roads(arcs, tail, head),
        sources=_sources(sources, source_vertex),
        sites=_sites(sites, site_vertex),
        step_s=file.step_s,
        q_walk=file.q_walk,
        q_car=file.q_car,
    )


def __getattr__(name: str) -> Any:
    """Offer `graphs`' two functions here too, without making `mixevac solve` load the GIS."""
    if name in ("from_networkx", "to_networkx"):
        return getattr(importlib.import_module(".graphs", __package__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _check_splits(arcs: Sequence[_ArcEntry], need_split: bool, document: schema.Document) -> None:
    for row, arc in enumerate(arcs):
        if arc.split is None:
            if need_split:
                raise schema.missing(f"arcs[{row}].split", document)
        elif arc.split.walk + arc.split.car > arc.capacity * (1 + SPLIT_TOLERANCE):
            expected = tr("no more in all than the arc's capacity")
            raise schema.wrong(asdict(arc.split), f"arcs[{row}].split", expected, document)
        elif arc.two_way:
            expected = tr("false on an arc with a split")
            raise schema.wrong(True, f"arcs[{row}].two_way", expected, document)


def _roads(arcs: Sequence[_ArcEntry], tail: Ints, head: Ints) -> Roads:
    width = np.array([arc.capacity for arc in arcs], np.float64)
    two_way = np.array([arc.two_way for arc in arcs], bool)
    transit = np.full((len(arcs), 2, 2), CLOSED, np.int64)
    split = np.zeros(transit.shape) if all(arc.split for arc in arcs) else None
    for mode, name in enumerate(MODE_NAMES):
        given = (getattr(arc, name) for arc in arcs)
        transit[:, mode, FORWARD] = [CLOSED if steps is None else steps for steps in given]
        if split is not None:
            split[:, mode, FORWARD] = [getattr(arc.split, name) for arc in arcs]
    transit[two_way, :, BACKWARD] = transit[two_way, :, FORWARD]
    return Roads(tail, head, width, transit, split=split)


def _sources(rows: Sequence[_SourceEntry], vertex: Ints) -> Sources:
    people = np.array([row.people for row in rows], np.float64)
    return Sources(np.stack([vertex, vertex], axis=1), people, np.zeros((len(rows), 2), np.int64))


def _sites(rows: Sequence[_SiteEntry], vertex: Ints) -> Sites:
    capacity = np.array([row.capacity for row in rows], np.float64)
    access = np.zeros((len(rows), 2), np.int64)
    access[:, CAR] = [0 if row.cars else CLOSED for row in rows]
    return Sites(np.stack([vertex, vertex], axis=1), capacity, access)
