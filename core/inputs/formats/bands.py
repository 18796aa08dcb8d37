"""Lists the bands and variables of a raster file, with their names, units and times."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rasterio
from rasterio.enums import ColorInterp
from rasterio.errors import RasterioError

from ....language import tr
from ...errors import InputError
from ...scenario import Input
from ...scenario.field_names import fold
from ..notes import examples
from .files import require, unreadable

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".bmp", ".pdf")
_TIME_AXIS = re.compile(r"time|^t$|時間|時刻")
_TIME_LABEL = re.compile(r"(.*?)[\s_=:(]*(\d+(?:\.\d+)?)[\s_]*(s|sec|min|h|秒|分|時間)?後?\)?")


@dataclass(frozen=True)
class Band:
    """One grid of values in a file."""

    source: str
    """What GDAL opens: a path, or a variable in a file."""
    number: int = 1
    name: str = ""
    """Of its variable, which the bands of a series share. Empty if it has none."""
    meaning: str = ""
    """The variable's standard and long names, folded."""
    unit: str = ""
    time: float | None = None
    time_unit: str = ""
    """As the file writes it, such as `minutes since 2011-03-11 05:46`."""
    positive: str = ""
    """`up` or `down`, if a variable of heights says which way it counts."""


@contextmanager
def opened(source: str, layer: str) -> Iterator[Any]:
    """Yield an open raster. Whatever GDAL cannot read of it is reported as bad input."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a missing CRS gets our own message
            with rasterio.open(source) as raster:
                yield raster
    except (RasterioError, OSError, IndexError) as error:
        raise unreadable(layer, error) from error


def list_bands(path: Path, spec: Input, layer: str) -> list[Band]:
    """Return every band of every variable, or those that `spec.layer` names or numbers."""
    require(spec)
    with opened(str(path), layer) as raster:
        bands = _bands(raster, str(path), layer)
        variables = [] if bands else raster.subdatasets
    for variable in variables:
        # Quoted, since a path may hold a colon.
        source = f'NETCDF:"{path}":{variable.rpartition(":")[2]}'
        with opened(source, layer) as raster:
            bands += _bands(raster, source, layer)
    if not bands:
        raise unreadable(layer, ValueError("no bands"))
    if not spec.layer or len(bands) == 1:
        return bands
    chosen = [band for band in bands if fold(band.name) == fold(spec.layer)]
    if not chosen and not variables:
        chosen = [band for band in bands if str(band.number) == spec.layer]
    if not chosen:
        raise choose_band(layer, bands)
    return chosen


def choose_band(layer: str, bands: list[Band]) -> InputError:
    """Return the error for a file of which the user must say what to read."""
    return InputError(
        tr(
            "{layer}: It is not clear which of its variables or bands to read. Set “layer” to "
            "one of {names}, or save that one as a raster of its own.",
            layer=layer,
            names=examples((band.name or band.number for band in bands), 20),
        )
    )


def picture(layer: str) -> InputError:
    """Return the error for an image, whose cells are colours."""
    return InputError(
        tr(
            "{layer}: It is a picture of a map: its cells hold colours, not numbers. Ask its "
            "publisher for the data behind it, or trace it as polygons. If the cells do hold "
            "numbers, save it without its colours.",
            layer=layer,
        )
    )


def _bands(raster: Any, source: str, layer: str) -> list[Band]:
    colours = set(raster.colorinterp)
    in_colour = ColorInterp.red in colours and raster.dtypes[0] in ("uint8", "uint16")
    if in_colour or ColorInterp.palette in colours:
        raise picture(layer)
    numbers = [n for n in raster.indexes if raster.colorinterp[n - 1] != ColorInterp.alpha]
    whole_file, descriptions, units = raster.tags(), raster.descriptions, raster.units
    bands = []
    for number in numbers:
        tags = raster.tags(number)
        name = tags.get("NETCDF_VARNAME") or descriptions[number - 1] or ""
        time, time_unit = _time_on_axis(tags, whole_file)
        if time is None and len(numbers) > 1 and "NETCDF_VARNAME" not in tags:
            name, time, time_unit = _time_in_label(name)
        bands.append(
            Band(
                source=source,
                number=number,
                name=name,
                meaning=fold(f"{tags.get('standard_name', '')} {tags.get('long_name', '')}"),
                unit=fold(units[number - 1] or tags.get("units", "")),
                time=time,
                time_unit=time_unit,
                positive=fold(tags.get("positive", "")),
            )
        )
    return bands


def _time_on_axis(tags: dict[str, str], whole_file: dict[str, str]) -> tuple[float | None, str]:
    for tag, value in tags.items():
        axis = tag.removeprefix("NETCDF_DIM_")
        unit = fold(whole_file.get(f"{axis}#units", ""))
        is_time = axis != tag and (_TIME_AXIS.search(fold(axis)) or " since " in unit)
        if is_time and re.fullmatch(r"-?\d+\.?\d*(e[-+]?\d+)?", value):
            return float(value), unit
    return None, ""


def _time_in_label(label: str) -> tuple[str, float | None, str]:
    """Split a description such as `depth 600 s`. In `Band 2` or `case 2`, the number is no time."""
    found = _TIME_LABEL.fullmatch(fold(label))
    if found is None:
        return label, None, ""
    name = re.sub(r"(^|[\s_])(t|time)$", "", found[1])
    if found[3] or not found[1] or name != found[1]:
        return name, float(found[2]), found[3] or ""
    return label, None, ""
