"""The height of the roads themselves, which is not always that of the raster under them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_matrix, diags
from scipy.sparse.linalg import spsolve
from scipy.spatial import cKDTree

from ...inputs.town import Elevation
from ...model import Bools, Floats, Ints
from ..topology.graph import Graph, label_components, subdivide

PART_M = 10.0
"""Roads are measured in parts of about this length, which is a cell or two of a national survey."""
SMOOTH_M = 35.0
"""A height is fitted to those of the roads within this distance, junctions notwithstanding."""
NOISE_M = 1.0
"""The most by which that moves it. Anything larger is taken as real, such as a flight of steps."""


@dataclass(frozen=True, eq=False)
class Parts:
    """The links, cut into short parts. Its first nodes are the graph's vertices."""

    xy: Floats
    """[node, 2]"""
    ends: Ints
    """[part, 2]: nodes, in the direction of the link."""
    link: Ints
    length_m: Floats
    on_ground: Bools
    """[part]: neither on a bridge nor in a tunnel."""

    @classmethod
    def of(cls, graph: Graph) -> Parts:
        """Cut the links of `graph`."""
        link, start_m, length_m = subdivide(graph.length, PART_M)
        inner = start_m > 0
        begin = np.where(inner, len(graph.xy) + np.cumsum(inner) - 1, graph.tail[link])
        end = np.where(np.roll(inner, -1), np.roll(begin, -1), graph.head[link])
        between = shapely.get_coordinates(graph.points(link[inner], start_m[inner]))
        raised = (graph.column("bridge") | graph.column("tunnel"))[link]
        xy = np.concatenate([graph.xy, between])
        return cls(xy, np.column_stack([begin, end]), link, np.maximum(length_m, 1e-9), ~raised)

    @property
    def middle(self) -> Floats:
        """[part, 2]: coordinates."""
        return np.asarray(self.xy[self.ends].mean(axis=1))


@dataclass(frozen=True, eq=False)
class Profile:
    """The heights along the roads."""

    surveyed_m: Floats
    """[node]: as in the raster; NaN in its gaps, on bridges and in tunnels."""
    roughness_m: Floats
    """[node]: how far that is from an even slope through the roads around, or NaN."""
    grade: Floats
    """[part]: rise over length, in the direction of the link."""


def road_profile(parts: Parts, elevation: Elevation) -> Profile:
    """Return the roads' heights, less noise, and straight over bridges, tunnels and gaps."""
    grounded = np.unique(parts.ends[parts.on_ground])
    surveyed = np.full(len(parts.xy), np.nan)
    surveyed[grounded] = elevation.height_m(parts.xy[grounded])
    known = ~np.isnan(surveyed)
    roughness = np.full(len(surveyed), np.nan)
    roughness[known] = _above_local_plane(parts.xy[known], surveyed[known])
    height = _spanned(parts, surveyed - np.clip(roughness, -NOISE_M, NOISE_M))
    rise = np.nan_to_num(np.diff(height[parts.ends], axis=1)[:, 0])
    # Rounded, so that level ground is exactly level.
    return Profile(surveyed, np.abs(roughness), (rise / parts.length_m).round(6))


def _above_local_plane(xy: Floats, height: Floats) -> Floats:
    """Return each height less that of a plane through its neighbours.

    Unlike an average, a plane leaves an even slope as it is, right up to the end of a road.
    """
    count = len(xy)
    one, other = cKDTree(xy).query_pairs(SMOOTH_M, output_type="ndarray").T
    dx, dy = (xy[other] - xy[one]).T
    dz, weight = height[other] - height[one], 1 - (dx * dx + dy * dy) / SMOOTH_M**2

    def total(values: Floats, sign: int) -> Floats:
        """Add up over neighbours. `sign` is -1 for what turns round when seen from the other."""
        weighted = weight * values
        return np.asarray(
            np.bincount(one, weighted, count) + sign * np.bincount(other, weighted, count)
        )

    mass = 1.0 + total(np.ones(len(one)), 1)
    x, y, z = (total(values, -1) / mass for values in (dx, dy, dz))
    ridge = 1e-4  # in m². A lone straight road says nothing about the slope across it.
    xx, yy = total(dx * dx, 1) / mass - x * x + ridge, total(dy * dy, 1) / mass - y * y + ridge
    mixed = total(dx * dy, 1) / mass - x * y
    xz, yz = total(dx * dz, 1) / mass - x * z, total(dy * dz, 1) / mass - y * z
    tilt = (x * (yy * xz - mixed * yz) + y * (xx * yz - mixed * xz)) / (xx * yy - mixed * mixed)
    return np.asarray(tilt - z)


def _spanned(parts: Parts, height: Floats) -> Floats:
    """Fill in heights as if each road were a taut string between the known ones."""
    one, other = parts.ends.T
    known = ~np.isnan(height)
    piece = label_components(len(height), one, other)
    wanted = ~known & np.isin(piece, piece[known])
    if not wanted.any():
        return height
    pull = coo_matrix((1 / parts.length_m, (one, other)), shape=(len(height),) * 2).tocsr()
    pull = pull + pull.T
    balance = (diags(np.asarray(pull.sum(axis=1)).ravel()) - pull).tocsr()[wanted]
    filled = height.copy()
    filled[wanted] = spsolve(balance[:, wanted].tocsc(), -balance[:, known] @ height[known])
    return filled
