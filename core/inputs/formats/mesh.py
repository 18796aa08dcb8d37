"""Turns the centres of a mesh's cells, given as points, into a grid."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from ....language import tr
from ...model import Floats
from ...text.wording import amount
from ..limits import MAX_RASTER_CELLS, check_size
from .layer import Layer
from .raster import Grid, far_away

PARTS_PER_SIDE = 2
"""The grid is finer than the mesh, whose rows may bend away from it in another CRS."""
REACH = 0.45
"""A point marks what lies within this share of a cell: under half, as coordinates are rounded."""
TOLERANCE = 0.15
"""Steps between neighbours that differ by less than this share are the same step."""
LEAST_REGULAR_SHARE = 0.8
"""In a mesh, at least this share of the points are one step from their nearest neighbour."""
MOST_COARSE_POINTS = 8
"""More lone points than this, each evenly surrounded, are a second and coarser mesh."""
NEIGHBOURS = 8


def is_mesh(layer: Layer) -> bool:
    """Return whether the layer has nothing but points."""
    kinds = shapely.get_type_id(layer.geometry[layer.located()])
    return bool((kinds == shapely.GeometryType.POINT).all())


def mesh_grid(layer: Layer, values: Floats, area: Any, *, keep: np.ufunc) -> Grid:
    """Return the points' `values` around the box `area`, with NaN where there is no point.

    Where cells overlap, `keep` chooses between their values: `np.fmax` or `np.fmin`.
    """
    points = shapely.get_coordinates(layer.geometry)
    steps = _steps(layer, np.unique(points.round(2), axis=0))
    sides_m = np.hypot(*steps.T)
    near = ((points >= area[:2] - sides_m.max()) & (points <= area[2:] + sides_m.max())).all(axis=1)
    if not near.any():
        raise far_away(layer.notes.layer)
    points, values = points[near], values[near]
    message = tr(
        "Its points were read as the centres of cells of {width} m by {height} m.",
        width=amount(round(sides_m[0], 1)),
        height=amount(round(sides_m[1], 1)),
    )
    layer.notes.add("product", message)
    # Places are counted in parts of cells, from the corner of a cell in the middle of the mesh.
    middle = points[np.argmin(np.hypot(*(points - points.mean(axis=0)).T))]
    corner, part = middle - steps.sum(axis=0) / 2, steps / PARTS_PER_SIDE
    places = (points - corner) @ np.linalg.inv(part)
    low, high = (np.floor(places + s * REACH * PARTS_PER_SIDE).astype(np.int64) for s in (-1, 1))
    start = low.min(axis=0)
    columns, rows = high.max(axis=0) - start + 1
    check_size(layer.notes.layer, tr("cells"), columns * rows, MAX_RASTER_CELLS)
    cells = np.full((rows, columns), np.nan, dtype=np.float32)
    for offset in itertools.product(range(PARTS_PER_SIDE + 1), repeat=2):
        column, row = (np.minimum(low + offset, high) - start).T
        keep.at(cells, (row, column), values.astype(np.float32))
    x, y = corner + start @ part
    transform = tuple(map(float, (part[0, 0], part[1, 0], x, part[0, 1], part[1, 1], y)))
    return Grid(cells, transform, layer.crs.to_wkt())


def _steps(layer: Layer, points: Floats) -> Floats:
    """Return the vectors from a cell to its neighbours along the row and along the column."""
    irregular = layer.error(
        tr(
            "It has no polygons, and its points are not the centres of equal cells. Choose "
            "polygons, a raster, or a mesh with cells of one size."
        )
    )
    if len(points) < 2:
        raise irregular
    distances, neighbours = KDTree(points).query(points, k=min(NEIGHBOURS + 1, len(points)))
    distances, vectors = distances[:, 1:], points[neighbours[:, 1:]] - points[:, None]
    along = _usual_step(vectors[:, 0], vectors)
    length = np.hypot(*along)
    if (np.abs(distances[:, 0] / length - 1) < TOLERANCE).mean() < LEAST_REGULAR_SHARE:
        raise irregular
    sideways = np.abs(vectors @ along) < TOLERANCE * length * distances
    beside = sideways.any(axis=1)
    if not beside.any():  # A single row shows no second step: its cells are taken as square.
        if len(points) <= NEIGHBOURS:
            raise irregular
        return np.array([along, [-along[1], along[0]]])
    across = _usual_step(vectors[beside, sideways[beside].argmax(axis=1)], vectors)
    lone = distances[:, 0] > (1 + TOLERANCE) * np.hypot(*along + across)
    surrounded = distances[:, :3].max(axis=1) < (1 + TOLERANCE) * distances[:, 0]
    if (lone & surrounded).sum() > MOST_COARSE_POINTS:
        raise irregular
    return np.array([along, across])


def _usual_step(candidates: Floats, vectors: Floats) -> Floats:
    """Return the candidate of median length, made exact as the mean of all vectors like it."""
    step = candidates[np.argsort(np.hypot(*candidates.T))[len(candidates) // 2]]
    alike = np.linalg.norm(vectors - step, axis=-1) < TOLERANCE * np.hypot(*step)
    return np.asarray(vectors[alike].mean(axis=0))
