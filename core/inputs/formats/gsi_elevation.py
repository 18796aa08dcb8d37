"""Reads the elevation tiles (基盤地図情報 数値標高モデル) of Japan's GSI, as they are downloaded.

A tile is an XML file that lists its cells row by row from the north-west, and leaves out the empty
ones at the start and at the end. Only its digits are read, so its encoding does not matter.
"""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import numpy as np

from ....language import tr
from ...errors import InputError
from ..limits import MAX_FILE_BYTES, MAX_RASTER_CELLS, check_size
from .raster import NO_DATA_UP_TO, Grid

GSI_SUFFIXES = (".zip", ".xml")
DEGREES = "EPSG:6668"
"""JGD2011. Tiles in JGD2000 or JGD2024 lie within about a cell of it."""
MOST_NESTING = 2
"""A download of several squares is a zip file of zip files."""
HEADER_BYTES = 8192
"""A tile states its corners within this many bytes."""
_NOT_OF_A_NUMBER = bytes(set(range(256)) - set(b"0123456789.- \t\r\n"))
_DAMAGE = (OSError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error)


def read_gsi_tiles(path: Path, box: tuple[float, ...], layer: str) -> list[Grid | None]:
    """Return the tiles in an XML or zip file, with `None` for each that misses `box` (degrees)."""
    try:
        with path.open("rb") as file:
            return list(_tiles(path.name, file, path.stat().st_size, box, layer, MOST_NESTING))
    except _DAMAGE as error:
        message = tr(
            "{layer}: {file} is damaged or incomplete. Download it again.",
            layer=layer,
            file=path.name,
        )
        raise InputError(message, details=repr(error)) from error


def _tiles(
    name: str, file: IO[bytes], size: int, box: tuple[float, ...], layer: str, nesting: int
) -> Iterator[Grid | None]:
    check_size(layer, tr("bytes"), size, MAX_FILE_BYTES)
    if name.lower().endswith(".xml"):
        header = file.read(HEADER_BYTES)
        if re.search(rb"<DEM[\s>]", header):
            yield _tile(header, file, box, layer)
    elif name.lower().endswith(".zip") and nesting:
        packed = file if nesting == MOST_NESTING else io.BytesIO(file.read())
        with zipfile.ZipFile(packed) as archive:
            # By name, which puts the laser survey (5A) before those from photographs (5B, 5C).
            for info in sorted(archive.infolist(), key=lambda each: each.filename):
                if "__MACOSX" not in info.filename:
                    with archive.open(info) as member:
                        yield from _tiles(
                            info.filename, member, info.file_size, box, layer, nesting - 1
                        )


def _tile(header: bytes, rest: IO[bytes], box: tuple[float, ...], layer: str) -> Grid | None:
    (south, west), (north, east) = _pair(header, b"lowerCorner"), _pair(header, b"upperCorner")
    if east < box[0] or north < box[1] or west > box[2] or south > box[3]:
        return None
    columns, rows = (int(last) + 1 for last in _pair(header, b"high"))
    check_size(layer, tr("cells"), columns * rows, MAX_RASTER_CELLS)
    listed, closed, footer = (header + rest.read()).partition(b"</gml:tupleList>")
    if not closed or b'"+x-y"' not in footer or min(columns, rows) < 1:
        raise ValueError("the cells are cut short, or not listed from the north-west")
    listed = listed.partition(b"<gml:tupleList>")[2]
    heights = np.array(listed.translate(None, _NOT_OF_A_NUMBER).split(), dtype=np.float32)
    column, row = _pair(footer, b"startPoint")
    first = int(row * columns + column)
    if len(heights) != listed.count(b",") or first < 0:
        raise ValueError("a cell has no height")
    values = np.full(rows * columns, np.nan, dtype=np.float32)
    values[first : first + len(heights)] = np.where(heights > NO_DATA_UP_TO, heights, np.nan)
    transform = ((east - west) / columns, 0.0, west, 0.0, (south - north) / rows, north)
    return Grid(values.reshape(rows, columns), transform, DEGREES)


def _pair(text: bytes, tag: bytes) -> tuple[float, float]:
    found = re.search(rb"<gml:%b>\s*([-\d.]+)\s+([-\d.]+)" % tag, text)
    if found is None:
        raise ValueError(f"no {tag.decode()}")
    return float(found[1]), float(found[2])
