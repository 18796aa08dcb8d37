"""A village small enough to check by hand, as layers in memory.

hall (50 places)
  |  200 m
west ------ middle ------ east        Main Street is 2 x 400 m; the water ends at 600 m.
80 people   40 people
"""

from qgis.core import QgsFeature, QgsGeometry, QgsPointXY, QgsVectorLayer

CRS = "EPSG:6674"
X, Y = -60_000, -320_000


def at(x, y):
    return QgsPointXY(X + x, Y + y)


def point(x, y):
    return QgsGeometry.fromPointXY(at(x, y))


def line(*corners):
    return QgsGeometry.fromPolylineXY([at(*corner) for corner in corners])


def box(west, south, east, north):
    corners = ((west, south), (east, south), (east, north), (west, north))
    return QgsGeometry.fromPolygonXY([[at(*corner) for corner in corners]])


def memory_layer(kind, name, fields, rows):
    declared = "".join(f"&field={field}" for field in fields)
    layer = QgsVectorLayer(f"{kind}?crs={CRS}{declared}", name, "memory")
    for geometry, *values in rows:
        feature = QgsFeature(layer.fields())
        if geometry is not None:
            feature.setGeometry(geometry)
        feature.setAttributes(values)
        assert layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return layer


def village_layers(hall="Hall"):
    roads = [
        (line((0, 0), (400, 0)), "Main Street west", 6.0),
        (line((400, 0), (800, 0)), "Main Street east", 6.0),
        (line((0, 0), (0, 200)), "Hall Lane", 3.0),
    ]
    homes = [(point(0, 0), "West", 80), (point(400, 0), "Middle", 40)]
    return {
        "roads": memory_layer("LineString", "streets", ["name:string", "width:double"], roads),
        "population": memory_layer("Point", "homes", ["district:string", "JINKO:int"], homes),
        "hazard": memory_layer("Polygon", "flood", [], [(box(-500, -500, 600, 700),)]),
        "sites": memory_layer(
            "Point", "shelters", ["name:string", "収容人数:int"], [(point(0, 200), hall, 50)]
        ),
    }
