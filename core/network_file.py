"""Reads the `mixevac-network/1` format: the paper's problem with no geography."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..language import tr
from .errors import InputError
from .model import BACKWARD, CAR, CLOSED, FORWARD, MODE_NAMES, Ints, Network, Roads, Sites, Sources
from .text.json_file import read_json
from .text.schema import closest

FORMAT = "mixevac-network/1"
MAX_AMOUNT = 10**12
MAX_PEOPLE = 10**9
MAX_STEPS = 10**9
MAX_VERTEX_ID = 2**63 - 1
REMARKS = frozenset(("id", "name", "comment", "description", "note", "notes", "remarks"))
"""Keys that may stand anywhere and mean nothing. Any other unknown key may be a misspelt limit."""


def read_network(path: str | os.PathLike[str], *, need_split: bool = False) -> Network:
    """Read a network file. With `need_split`, every arc must have its `split`."""
    return network_from_dict(read_json(Path(path)), need_split=need_split)


def network_from_dict(data: Any, *, need_split: bool = False) -> Network:
    """Return the network that JSON `data` describes. Vertices are renumbered in order of id."""
    if isinstance(data, dict) and data.get("format", FORMAT) != FORMAT:
        raise _wrong(data["format"], "format", f'"{FORMAT}"')
    top = _Entry(data, "", ("q_walk", "q_car", "arcs", "sources", "sites"), ("format", "step_s"))
    arcs = list(
        top.entries("arcs", ("from", "to", "capacity", "walk", "car"), ("two_way", "split"))
    )
    sources = list(top.entries("sources", ("vertex", "people")))
    sites = list(top.entries("sites", ("vertex",), ("capacity", "cars")))

    columns = ((arcs, "from"), (arcs, "to"), (sources, "vertex"), (sites, "vertex"))
    ids = [row.whole(key, MAX_VERTEX_ID) for rows, key in columns for row in rows]
    distinct, numbers = np.unique(np.array(ids, np.int64), return_inverse=True)
    tail, head, source_vertex, site_vertex = np.split(
        numbers.astype(np.int64), np.cumsum([len(arcs), len(arcs), len(sources)])
    )
    step_s = top.number("step_s", default=1.0)
    if step_s == 0:
        raise _wrong(0, "step_s", tr("more than 0"))
    return Network(
        vertex_count=len(distinct),
        roads=_roads(arcs, tail, head, need_split),
        sources=_sources(sources, source_vertex),
        sites=_sites(sites, site_vertex),
        step_s=step_s,
        q_walk=top.number("q_walk"),
        q_car=top.number("q_car"),
    )


def _roads(arcs: list[_Entry], tail: Ints, head: Ints, need_split: bool) -> Roads:
    width = np.array([arc.number("capacity") for arc in arcs], np.float64)
    two_way = np.array([arc.flag("two_way") for arc in arcs], bool)
    transit = np.full((len(arcs), 2, 2), CLOSED, np.int64)
    for mode, name in enumerate(MODE_NAMES):
        transit[:, mode, FORWARD] = [
            arc.whole(name, MAX_STEPS) if arc.has(name) else CLOSED for arc in arcs
        ]
    transit[two_way, :, BACKWARD] = transit[two_way, :, FORWARD]

    split = np.zeros((len(arcs), 2, 2))
    for row, arc in enumerate(arcs):
        if arc.has("split"):
            given = _Entry(arc.data["split"], arc.name("split"), MODE_NAMES)
            split[row, :, FORWARD] = [given.number(name) for name in MODE_NAMES]
            if split[row].sum() > width[row] * (1 + 1e-9):
                raise _wrong(given.data, given.where, tr("no more in all than the arc's capacity"))
            if two_way[row]:
                raise _wrong(True, arc.name("two_way"), tr("false on an arc with a split"))
        elif need_split:
            raise _missing(arc.name("split"))
    complete = all(arc.has("split") for arc in arcs)
    return Roads(tail, head, width, transit, split=split if complete else None)


def _sources(rows: list[_Entry], vertex: Ints) -> Sources:
    people = np.array([row.number("people", most=MAX_PEOPLE) for row in rows], np.float64)
    return Sources(np.stack([vertex, vertex], axis=1), people, np.zeros((len(rows), 2), np.int64))


def _sites(rows: list[_Entry], vertex: Ints) -> Sites:
    capacity = np.array([row.number("capacity", default=math.inf) for row in rows], np.float64)
    access = np.zeros((len(rows), 2), np.int64)
    access[:, CAR] = [0 if row.flag("cars") else CLOSED for row in rows]
    return Sites(np.stack([vertex, vertex], axis=1), capacity, access)


class _Entry:
    """A JSON object that knows where in the file it is."""

    def __init__(
        self, data: Any, where: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> None:
        if not isinstance(data, dict):
            raise _wrong(data, where or "network", tr("an object in curly brackets"))
        self.data, self.where = data, where
        for key in data:
            if key not in required and key not in optional and key not in REMARKS:
                allowed = [*required, *optional]
                raise InputError(
                    tr(
                        "The network has an unknown key “{key}”. Did you mean {guess}?",
                        key=self.name(key),
                        guess=closest(str(key), allowed) or " / ".join(allowed),
                    )
                )
        for key in required:
            if key not in data:
                raise _missing(self.name(key))

    def name(self, key: str) -> str:
        return f"{self.where}.{key}" if self.where else key

    def has(self, key: str) -> bool:
        return self.data.get(key) is not None

    def entries(
        self, key: str, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Iterator[_Entry]:
        if not isinstance(self.data[key], list):
            raise _wrong(self.data[key], key, tr("a list in square brackets"))
        for index, item in enumerate(self.data[key]):
            yield _Entry(item, f"{key}[{index}]", required, optional)

    def number(self, key: str, *, most: int = MAX_AMOUNT, default: float | None = None) -> float:
        value = self.data.get(key)
        if value is None and default is not None:
            return default
        if isinstance(value, (int, float)) and not isinstance(value, bool) and 0 <= value <= most:
            return float(value)
        raise _wrong(value, self.name(key), tr("a number from {low} to {high}", low=0, high=most))

    def whole(self, key: str, most: int) -> int:
        value = self.data[key]
        if type(value) in (int, float) and 0 <= value <= most and value == int(value):
            return int(value)
        expected = tr("a whole number from {low} to {high}", low=0, high=most)
        raise _wrong(value, self.name(key), expected)

    def flag(self, key: str) -> bool:
        value = self.data.get(key)
        if value is not None and not isinstance(value, bool):
            raise _wrong(value, self.name(key), tr("true or false"))
        return bool(value)


def _missing(key: str) -> InputError:
    return InputError(tr("The network needs the key “{key}”.", key=key))


def _wrong(value: Any, key: str, expected: str) -> InputError:
    return InputError(
        tr(
            "In the network, “{key}” must be {expected}, not {value}.",
            key=key,
            expected=expected,
            value=json.dumps(value, ensure_ascii=False, default=str)[:60],
        )
    )
