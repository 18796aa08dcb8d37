"""Turns the codes of Japan's standard grid (地域メッシュ, JIS X 0410) into cells."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

_FIRST_LEVEL = re.compile(r"([3-6]\d)([2-5]\d)(\d*)")
"""Only the squares over Japan, so that most other codes are not mistaken for a mesh's."""


class MeshCell(NamedTuple):
    """A cell's south-west corner and its size, in degrees."""

    west: float
    south: float
    width: float
    height: float

    def part(self, row: int, column: int, of: int) -> MeshCell:
        """Return one of `of` × `of` equal parts, counted from 0 at the south-west."""
        width, height = self.width / of, self.height / of
        return MeshCell(self.west + column * width, self.south + row * height, width, height)


def are_tenths(codes: Iterable[str]) -> bool:
    """Return whether ten digits mean cells of 100 m. Those of 250 m end in two digits of 1 to 4."""
    endings = [code[8:] for code in codes if len(code) == 10 and code.isdecimal()]
    return 2 * sum(not re.fullmatch("[1-4]{2}", ending) for ending in endings) > len(endings)


def mesh_cell(code: str, *, tenths: bool = False) -> MeshCell | None:
    """Return the cell of a code, from 80 km down to 125 m, or `None` if it is not one."""
    first = _FIRST_LEVEL.fullmatch(code)
    if first is None:
        return None
    cell, rest = MeshCell(100 + int(first[2]), int(first[1]) / 1.5, 1, 1 / 1.5), first[3]
    if not rest:
        return cell
    if not re.match("[0-7]{2}", rest):
        return None
    cell, rest = cell.part(int(rest[0]), int(rest[1]), 8), rest[2:]  # 10 km
    if re.fullmatch("[02468]{2}5", rest):
        return cell.part(int(rest[0]) // 2, int(rest[1]) // 2, 5)  # 2 km
    if len(rest) >= 2:
        cell, rest = cell.part(int(rest[0]), int(rest[1]), 10), rest[2:]  # 1 km
    if tenths and len(rest) == 2:
        return cell.part(int(rest[0]), int(rest[1]), 10)
    if not re.fullmatch("[1-4]{0,3}", rest):
        return None
    for quarter in rest:  # 5 km below a cell of 10 km; 500, 250 and 125 m below one of 1 km
        cell = cell.part(*divmod(int(quarter) - 1, 2), 2)
    return cell
