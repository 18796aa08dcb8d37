"""How a network's columns are named on a graph, and careful reading of them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...language import tr
from ..errors import InputError
from ..model import CLOSED, MODE_NAMES, Network, Roads, Sites, Sources
from ..network_file import MAX_AMOUNT, MAX_STEPS

Edge = tuple[Hashable, ...]
"""(from, to), and the key too in a multigraph."""
BACK = "_back"
"""Ends the name of a value for the way back along an edge that has no opposite edge."""

_NAMED_AS_IN_THE_FILE: dict[type[Any], tuple[str, ...]] = {
    Network: ("vertex_count", "roads", "sources", "sites"),
    Roads: ("tail", "head", "width", "transit", "split"),
    Sources: ("vertex", "people", "start"),
    Sites: ("vertex", "capacity", "access"),
}
BY_DIRECTION = ("last_entry",)
"""The other columns of `Roads` that are indexed [road, mode, direction]."""
BY_VERTEX = ("last_dry",)
"""The fields of `Network` that are indexed [vertex]."""
_WHOLE_COLUMNS = ("last_entry", "narrow_from", "last_arrival", "last_dry", "district")
_MOST_BY_COLUMN = {
    "narrow_factor": 1,
    "car_limit": math.inf,
    "parking": math.inf,
    "district": math.inf,
}
"""The columns that cannot be negative, each with its greatest value."""


class RoadEdges(NamedTuple):
    """The one or two edges of a road."""

    forward: Edge
    backward: Edge | None = None


@dataclass(frozen=True, eq=False)
class GraphNetwork(Network):
    """A network that remembers the graph that it was read from."""

    graph: Any = None
    """A copy of that graph."""
    nodes: tuple[Hashable, ...] = ()
    """[vertex]: its id in the graph."""
    edges: tuple[RoadEdges, ...] = ()
    """[road]."""
    notes: tuple[str, ...] = ()
    """What was assumed or left out in reading streets. The counts are of edges."""


@dataclass(frozen=True)
class Attributes:
    """The attributes of one thing in a graph, which is named in errors."""

    data: Mapping[str, Any]
    where: str

    def error(self, message: str) -> InputError:
        """Return an error that names this thing."""
        return InputError(f"{self.where}: {message}")

    def get(self, key: str) -> Any:
        """Return a value that must be there."""
        if key not in self.data:
            raise self.error(tr("Add the attribute “{key}”.", key=key))
        return self.data[key]

    def wrong(self, key: str, expected: str) -> InputError:
        """Return the error for a value that cannot be used."""
        value = repr(self.data[key])[:60]
        return self.error(
            tr("“{key}” must be {expected}, not {value}.", key=key, expected=expected, value=value)
        )

    def number(self, key: str, most: float = MAX_AMOUNT) -> float:
        """Return an amount."""
        value = self.get(key)
        if isinstance(value, Real) and not isinstance(value, bool) and 0 <= float(value) <= most:
            return float(value)
        raise self.wrong(key, tr("a number from {low} to {high}", low=0, high=most))

    def steps(self, key: str) -> int:
        """Return a time in steps, rounded up; None means closed."""
        return CLOSED if self.get(key) is None else math.ceil(self.number(key, MAX_STEPS))

    def flag(self, key: str, default: bool = False) -> bool:
        """Return true or false. Text is refused, since Python takes "False" for true."""
        value = self.data.get(key)
        if value is not None and not isinstance(value, (bool, np.bool_)):
            raise self.wrong(key, tr("true or false"))
        return default if value is None else bool(value)

    def by_mode(self, key: str) -> Attributes:
        """Return a value such as `{"walk": 3, "car": 2}`."""
        if not isinstance(self.get(key), Mapping):
            raise self.wrong(key, '{"walk": …, "car": …}')
        return Attributes(self.data[key], f"{self.where}[{key!r}]")


def edge_attributes(graph: Any, edge: Edge) -> Attributes:
    """Return the attributes of an edge."""
    return Attributes(graph.edges[edge], f"graph.edges[{edge!r}]")


def mode_names(count: int) -> list[str]:
    """Return the names under which each mode's values are kept."""
    return [*MODE_NAMES, *(f"mode_{mode}" for mode in range(len(MODE_NAMES), count))][:count]


def other_columns(table: type[Any]) -> list[str]:
    """Return the fields of a class in `model.py` that a graph holds under their own names."""
    names = (field.name for field in dataclasses.fields(table))
    return [name for name in names if name not in _NAMED_AS_IN_THE_FILE[table]]


def read_column(rows: Sequence[Attributes], name: str) -> NDArray[Any] | None:
    """Return one of the `other_columns`, which every row or none must have."""
    if not any(name in row.data for row in rows):
        return None
    values = [np.asarray(row.get(name)) for row in rows]
    for row, value in zip(rows, values):
        if value.dtype.kind not in "bif" or value.shape != values[0].shape or np.isnan(value).any():
            raise row.wrong(name, tr("numbers, as many as in the others"))
        if name in _WHOLE_COLUMNS and value.dtype.kind != "i":
            raise row.wrong(name, tr("of the type int"))
        most = _MOST_BY_COLUMN.get(name)
        if most is not None and not ((value >= 0) & (value <= most)).all():
            raise row.wrong(name, tr("a number from {low} to {high}", low=0, high=most))
    return np.array(values)
