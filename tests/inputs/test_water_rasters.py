"""Rasters with several bands or variables, pictures, and rasters across longitude 180."""

import math

import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely
from mixed_evacuation.core.errors import InputError
from rasterio.transform import Affine
from scipy.io import netcdf_file
from shapely import LineString, Point
from sketch import CORNER, CRS, Sketch, counts, lon_lat, placed

MIDDLES = placed(np.array([Point(x, 0) for x in (100, 300, 500)]))
SERIES = [[1, 0, 0], [2, 0.1, 0], [0, 1, 0]]
"""Depths of three cells at three times. No band holds all the water."""
NEVER = math.inf


def netcdf(folder, times=(10, 20, 30), time_unit="minutes", **variables):
    """Three cells along the road. A variable is its values, or those and its attributes."""
    places = {"lon": [lon_lat(x, 0)[0] for x in (100, 300, 500)]}
    places["lat"] = [lon_lat(0, y)[1] for y in (-200, 0, 200)]
    units = {"lon": "degrees_east", "lat": "degrees_north", "time": time_unit}
    with netcdf_file(folder / "water.nc", "w") as file:
        for axis, values in {"time": times, **places}.items():
            file.createDimension(axis, len(values))
            variable = file.createVariable(axis, "d", (axis,))
            variable[:], variable.units = values, units[axis]
        for name, given in variables.items():
            values, attributes = given if isinstance(given, tuple) else (given, {})
            cells = np.repeat(np.array(values)[..., None, :], 3, axis=-2)
            variable = file.createVariable(name, "f", ("time", "lat", "lon")[-cells.ndim :])
            variable[:] = cells
            for key, value in attributes.items():
                setattr(variable, key, value)
    return {"path": "water.nc"}


def geotiff(folder, bands, names=(), dtype="float32", palette=None):
    transform = Affine(200, 0, CORNER[0], 0, -200, CORNER[1] + 100)
    shape = (3, 1, len(bands))
    with rasterio.open(folder / "water.tif", "w", "GTiff", *shape, CRS, transform, dtype) as file:
        file.write(np.array(bands, dtype=dtype)[:, None, :])
        for number, name in enumerate(names, 1):
            file.set_band_description(number, name)
        if palette:
            file.write_colormap(1, palette)
    return {"path": "water.tif"}


def flooded(folder, spec, **keys):
    town = Sketch(folder).set(hazard={**spec, **keys}).town()
    return shapely.intersects(town.hazard, MIDDLES).astype(int).tolist(), counts(town)


def arrivals(folder, spec, **keys):
    town = Sketch(folder).set(wave={**spec, **keys}).town()
    return town.wave.arrival_s(MIDDLES).tolist(), counts(town)


@pytest.mark.parametrize(
    "variables",
    [
        {"depth": SERIES},
        {"speed": [[9] * 3] * 3, "flow_depth": SERIES, "topo": [5, 5, 5]},
        {"d": (np.array(SERIES) * 100, {"units": "cm"})},
        {"eta": np.array(SERIES) + 5, "topo": [5, 5, 5]},
        {"eta": np.array(SERIES) + 5, "bathymetry": ([-5] * 3, {"positive": "down"})},
    ],
)
def test_a_series_gives_the_deepest_water_and_the_first(tmp_path, variables):
    spec = netcdf(tmp_path, **variables)
    assert flooded(tmp_path, spec)[0] == [1, 1, 0]
    assert flooded(tmp_path, spec, min_depth_m=1.5)[0] == [1, 0, 0]
    assert arrivals(tmp_path, spec)[0] == [600, 1800, NEVER]


@pytest.mark.parametrize(
    ("times", "unit", "expected", "code"),
    [
        ((0.25, 0.5, 1), "hours since 2011-03-11 05:46", [900, 3600], "wave_origin"),
        ((1.3e9, 1.3e9 + 60, 1.3e9 + 120), "seconds since 1970-01-01", [120], "wave_origin"),
        ((40, 50, 60), "", [40, 60], "wave_unit"),
    ],
)
def test_times_follow_their_units(tmp_path, times, unit, expected, code):
    found, notes = arrivals(tmp_path, netcdf(tmp_path, times, unit, depth=SERIES))
    assert found[2 - len(expected) : 2] == expected
    assert code in notes


def test_each_role_takes_its_own_variable(tmp_path):
    spec = netcdf(tmp_path, arrival_time=([20, 30, -9999], {"units": "min"}), max_depth=[2, 0, 0])
    assert flooded(tmp_path, spec)[0] == [1, 0, 0]
    assert arrivals(tmp_path, spec)[0] == [1200, 1800, NEVER]


@pytest.mark.parametrize("other", ["depth", "bathymetry", "b"])
def test_unclear_variables_must_be_chosen(tmp_path, other):
    spec = netcdf(tmp_path, eta=SERIES, **{other: [9, 9, 9]})
    with pytest.raises(InputError, match=f"“eta”, “{other}”|“{other}”, “eta”"):
        flooded(tmp_path, spec)
    cells, notes = flooded(tmp_path, spec, layer="eta")
    assert cells == [1, 1, 0]
    assert "water_level" in notes


def test_bands_of_a_geotiff_are_timed_by_their_names(tmp_path):
    spec = geotiff(tmp_path, SERIES, ["t=900", "t=1200", "t=1800"])
    assert flooded(tmp_path, spec)[0] == [1, 1, 0]
    assert arrivals(tmp_path, spec)[0] == [900, 1800, NEVER]


def test_bands_named_by_minutes_are_a_wave(tmp_path):
    spec = geotiff(tmp_path, SERIES[::-1], ["30 min", "20 min", "10 min"])
    assert arrivals(tmp_path, spec)[0] == [600, 1800, NEVER]


def test_unnamed_bands_are_never_read_silently(tmp_path):
    spec = geotiff(tmp_path, SERIES)
    cells, notes = flooded(tmp_path, spec)
    assert cells == [1, 1, 0]
    assert "bands_unnamed" in notes
    assert flooded(tmp_path, spec, layer="3")[0] == [0, 1, 0]
    with pytest.raises(InputError, match="which of its variables or bands"):
        arrivals(tmp_path, spec)


@pytest.mark.parametrize("read", [flooded, arrivals])
def test_pictures_are_named(tmp_path, read):
    (tmp_path / "map.png").write_bytes(b"\x89PNG")
    for make in (
        lambda: geotiff(tmp_path, [[255, 200, 0]] * 3, dtype="uint8"),
        lambda: geotiff(tmp_path, [[0, 1, 1]], dtype="uint8", palette={1: (255, 0, 0)}),
        lambda: {"path": "map.png"},
    ):
        with pytest.raises(InputError, match="picture of a map"):
            read(tmp_path, make())


@pytest.mark.parametrize(("west", "columns"), [(-180, 36000), (0, 36000), (179.9, 20)])
def test_a_raster_is_read_on_both_sides_of_longitude_180(tmp_path, west, columns):
    longitudes = np.array([179.995, -179.995])
    road = gpd.GeoSeries([LineString([(x, -16.805) for x in longitudes])], crs=4326).to_crs(3460)
    road.to_file(tmp_path / "fiji.gpkg")
    values = np.zeros((1, columns), dtype="float32")
    values[0, ((longitudes - west) % 360 * 100).astype(int)] = 900, 1200
    transform = Affine(0.01, 0, west, 0, -0.01, -16.8)
    with rasterio.open(
        tmp_path / "world.tif", "w", "GTiff", columns, 1, 1, "EPSG:4326", transform, "float32"
    ) as file:
        file.write(values, 1)
    world = {"path": "world.tif"}
    sketch = Sketch(tmp_path).set(roads={"path": "fiji.gpkg"}, sites=None)
    town = sketch.set(population=world, hazard=world, wave=world).town()
    ends = shapely.points(shapely.get_coordinates(road))
    assert town.population["people"].sum() == 2100
    assert town.wave.arrival_s(ends).tolist() == [900, 1200]
    assert shapely.intersects(town.hazard, ends).all()
