"""Reads the signs of an earlier result, by their places and names, since rows change with data."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import shapely
from geopandas import GeoDataFrame
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from ...language import tr
from ..errors import InputError
from ..inputs.town import Geometries
from ..model import CAR, WALK, Floats
from .ground import Ground
from .signs import Signs
from .starts import signs_along

SAME_PLACE_M = 0.5
_FIELDS = {
    "arrows": ["mode", "people"],
    "catchments": ["mode", "site", "people"],
    "driving_districts": ["district"],
}


@dataclass(frozen=True, eq=False)
class EarlierSigns:
    """The layers of a result that say what it announces."""

    arrows: GeoDataFrame
    catchments: GeoDataFrame
    driving_districts: GeoDataFrame
    street: dict[str, Any] | None
    """The numbers of its rehearsal, as it reported them, if it had one."""

    @staticmethod
    def read(path: Path) -> EarlierSigns:
        """Read a result, given its GeoPackage or its folder. Raises `InputError`."""
        package = path / "result.gpkg" if path.is_dir() else path
        problem = InputError(
            tr(
                "“{path}” is missing or is not a plan to announce. Give a result of the rule "
                "“signposts”.",
                path=package,
            )
        )
        if not package.is_file() or package.suffix.lower() != ".gpkg":
            raise problem
        try:
            layers = {name: pyogrio.read_dataframe(package, layer=name) for name in _FIELDS}
            about = pyogrio.read_dataframe(package, layer="about").set_index("key")["value"]
            street = json.loads(about["summary"]).get("street")
        except (DataSourceError, DataLayerError, KeyError, ValueError) as error:
            raise problem from error
        for name, table in layers.items():
            if not {*_FIELDS[name], "geometry"} <= set(table.columns) or table.crs is None:
                raise problem
        return EarlierSigns(**layers, street=street)

    def signs_on(self, ground: Ground) -> Signs:
        """Return the same signs, changed no more than the choices and closures of `ground` need."""
        loads, _ = self._loads(ground)
        drives = np.isin(_names(ground.mapped.districts), self.driving_districts["district"])
        return signs_along(ground, loads, drives[:, 0] | drives[:, 1])

    def fits(self, ground: Ground) -> bool:
        """Whether its roads, sites and driving districts are all in `ground`."""
        known = self.driving_districts["district"].isin(_names(ground.mapped.districts).ravel())
        return bool(known.all()) and not self._loads(ground)[1]

    def _loads(self, ground: Ground) -> tuple[Floats, int]:
        """Return [mode, arrow]: how many followed it; and how many arrows and sites are gone."""
        loads, lines = np.zeros(ground.origin.shape), ground.streets.lines
        arcs = np.column_stack([lines, shapely.reverse(lines)]).ravel()
        drawn = self.arrows.geometry.to_crs(ground.mapped.crs).to_numpy()
        row, arc = shapely.STRtree(arcs).query(shapely.buffer(_middles(drawn), SAME_PLACE_M))
        same = shapely.equals_exact(drawn[row], arcs[arc], SAME_PLACE_M)
        row, arc = row[same], arc[same]
        # Both directions of a very short road fit, as do twins; the row that it had decides.
        had = self.arrows["road"].to_numpy()[row] if "road" in self.arrows else arc >> 1
        start_m = shapely.distance(*(shapely.get_point(of, 0) for of in (drawn[row], arcs[arc])))
        order = np.lexsort((start_m, arc >> 1 != had))
        row, first = np.unique(row[order], return_index=True)
        mode = np.where(self.arrows["mode"] == "car", CAR, WALK)[row]
        loads[mode, arc[order][first]] = self.arrows["people"].to_numpy(float)[row]
        gone, names = len(drawn) - len(row), _names(ground.mapped.sites)
        for each in self.catchments.itertuples():
            kind = CAR if each.mode == "car" else WALK
            doors = ground.first_site + np.flatnonzero((names == each.site).any(axis=1))
            gone += not len(doors)
            # Of sites that share a name, people passed any from which an arrow leads on.
            passed = ground.origin[kind, np.flatnonzero(loads[kind, : ground.first_site])]
            loads[kind, doors[~np.isin(ground.origin[kind, doors], passed)]] = each.people
        return loads, gone


def _names(table: GeoDataFrame) -> NDArray[Any]:
    """Return [row, 2]: both names by which a result may know a district or a site."""
    return np.asarray(table[["name", "numbered_name"]], dtype=object)


def _middles(lines: Geometries) -> Geometries:
    return np.asarray(shapely.line_interpolate_point(lines, 0.5, normalized=True))
