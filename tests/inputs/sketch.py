"""Towns small enough to check by hand, drawn in metres from one corner and saved as real files."""

import geopandas as gpd
import networkx as nx
import numpy as np
import rasterio
import shapely
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.model import CLOSED
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.scenario import scenario_from_dict
from rasterio.transform import Affine
from shapely import LineString, Point, box

CRS = "EPSG:32653"
CORNER = np.array([500_000.0, 3_730_000.0])


def line(*points):
    return LineString(points)


def grid(columns, rows, block=100):
    """Streets from (0, 0), each as one line."""
    width, height = (columns - 1) * block, (rows - 1) * block
    along = [line((0, j * block), (width, j * block)) for j in range(rows)]
    return along + [line((i * block, 0), (i * block, height)) for i in range(columns)]


def placed(geometry):
    return shapely.transform(geometry, lambda xy: xy + CORNER)


def local(geometry):
    return (shapely.get_coordinates(geometry) - CORNER).round(1).tolist()


def in_degrees(geometry):
    return gpd.GeoSeries([placed(geometry)], crs=CRS).to_crs(4326)[0]


def lon_lat(x, y):
    return list(in_degrees(Point(x, y)).coords[0])


def counts(mapped):
    """The notes' counts by code."""
    return {note.code: note.count for note in mapped.notes}


def exits(mapped):
    return sorted(local(mapped.sites.geometry[mapped.sites["kind"] == "exit"]))


def steps_to_safety(network, mode, sites=None):
    """Each vertex's steps on empty roads, worked out apart from the product's own searches."""
    graph = nx.MultiDiGraph()
    graph.add_node("safe")
    roads = network.roads
    for tail, head, width, steps in zip(
        roads.tail, roads.head, roads.width, roads.transit[:, mode]
    ):
        for start, end, taken in ((tail, head, steps[0]), (head, tail, steps[1])):
            if taken != CLOSED and width > 0:
                graph.add_edge(end, start, weight=taken)
    for site in range(len(network.sites.capacity)) if sites is None else sites:
        if network.sites.access[site, mode] != CLOSED and network.sites.capacity[site] > 0:
            vertex = network.sites.vertex[site, mode]
            graph.add_edge("safe", vertex, weight=network.sites.access[site, mode])
    found = nx.single_source_dijkstra_path_length(graph, "safe")
    return np.array([found.get(vertex, np.inf) for vertex in range(network.vertex_count)])


def source_times_s(mapped, mode, sites=None):
    """Each source's time to safety on empty roads, or inf."""
    network = mapped.network
    start = network.sources.start[:, mode]
    onward = steps_to_safety(network, mode, sites)[network.sources.vertex[:, mode]]
    return np.where(start == CLOSED, np.inf, start + onward) * network.step_s


class Sketch:
    """At first, ten people at one end of a road of 1 km and a site at the other."""

    def __init__(self, folder):
        self.folder = folder
        self.data = {"settings": {"step_s": 10}}
        self.roads([line((0, 0), (1000, 0))])
        self.people([(0, 0)], [10])
        self.sites([(1000, 0)])

    def layer(self, role, shapes, keys=None, file=None, crs=CRS, **fields):
        shapes = [Point(shape) if isinstance(shape, tuple) else shape for shape in shapes]
        frame = gpd.GeoDataFrame(fields, geometry=placed(np.array(shapes)), crs=CRS).to_crs(crs)
        path = self.folder / (file or f"{role}.gpkg")
        path.unlink(missing_ok=True)
        frame.to_file(path, engine="pyogrio")
        return self.set(**{role: {"path": path.name, **(keys or {})}})

    def roads(self, shapes, keys=None, **fields):
        return self.layer("roads", shapes, keys, **fields)

    def people(self, shapes, count, keys=None, **fields):
        return self.layer("population", shapes, {"count": "n", **(keys or {})}, n=count, **fields)

    def sites(self, shapes, keys=None, **fields):
        return self.layer("sites", shapes, {"cars": True, **(keys or {})}, **fields)

    def hazard(self, *shapes):
        """Replace the sites by a hazard of polygons or boxes."""
        self.data.pop("sites", None)
        return self.layer("hazard", [box(*s) if isinstance(s, tuple) else s for s in shapes])

    def raster(self, name, values, west, north, cell, nodata=-9999, crs=CRS):
        values = np.array(values, dtype="float32")
        transform = Affine(cell, 0, CORNER[0] + west, 0, -cell, CORNER[1] + north)
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        height, width = values.shape
        with rasterio.open(
            path, "w", "GTiff", width, height, 1, crs, transform, "float32", nodata
        ) as raster:
            raster.write(values, 1)
        return {"path": name}

    def text(self, role, name, content, encoding="utf-8", **keys):
        (self.folder / name).write_bytes(content.encode(encoding))
        return self.set(**{role: {"path": name, **keys}})

    def set(self, **keys):
        self.data.update(keys)
        return self

    def settings(self, **keys):
        self.data["settings"].update(keys)
        return self

    def scenario(self):
        return scenario_from_dict(self.data, self.folder)

    def town(self):
        return read_town(self.scenario())

    def build(self):
        mapped = build_network(self.town(), self.scenario())
        # Whatever a test is about, nobody may go missing.
        on_roads = mapped.network.sources.people.sum()
        np.testing.assert_allclose(on_roads + mapped.unplaced["people"].sum(), mapped.people)
        return mapped

    def longest_s(self, mode=0):
        return source_times_s(self.build(), mode).max()
