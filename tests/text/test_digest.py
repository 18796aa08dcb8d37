"""A key changes with everything that a result depends on, and with nothing else."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from inputs.sketch import CRS, Sketch
from mixed_evacuation.core.batch import read_jobs, run_batch, runner
from mixed_evacuation.core.network_file import network_from_dict
from mixed_evacuation.core.planning import plan_cache
from mixed_evacuation.core.scenario import save_scenario
from mixed_evacuation.core.solver import quickest_plan
from mixed_evacuation.core.text.digest import digest, input_files
from source_tree import ROOT


def write_vrt(path, source):
    """Write a raster of one cell of 2 km, around a sketch's road, that is read from `source`."""
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        f'<VRTDataset rasterXSize="1" rasterYSize="1"><SRS>{CRS}</SRS>'
        "<GeoTransform>499500, 2000, 0, 3731000, 0, -2000</GeoTransform>"
        '<VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f'<SourceFilename relativeToVRT="1">{source}</SourceFilename>'
        "</SimpleSource></VRTRasterBand></VRTDataset>",
        encoding="utf-8",
    )


def test_the_middle_of_a_long_array_counts_even_inside_a_tuple():
    changed = np.zeros(5000)
    changed[2500] = 1
    assert digest((np.zeros(5000),)) == digest((np.zeros(5000),)) != digest((changed,))


@pytest.mark.parametrize(
    ("source", "file"),
    [
        ("../浸水 &amp; a.tif", "浸水 & a.tif"),
        ('NETCDF:"../a.nc":depth', "a.nc"),
        ("/vsizip/../a.zip/in/b.tif", "a.zip"),
    ],
)
def test_vrts_are_followed_from_a_folder_and_through_each_other(tmp_path, source, file):
    write_vrt(tmp_path / "depth/600.vrt", "../parts/inner.vrt")
    write_vrt(tmp_path / "depth/loop.vrt", "loop.vrt")
    write_vrt(tmp_path / "parts/inner.vrt", source)
    for name in (file, f"{file}.aux.xml", f"{file}-shm", "other.tif"):
        (tmp_path / name).write_text("x")
    found = {path.name for path in input_files(tmp_path / "depth")}
    assert found == {"600.vrt", "loop.vrt", "inner.vrt", file, f"{file}.aux.xml"}


def test_a_batch_runs_again_when_a_tile_of_a_vrt_or_the_code_changes(tmp_path, monkeypatch):
    sketch = Sketch(tmp_path).set(wave="outer.vrt")
    write_vrt(tmp_path / "outer.vrt", "inner.vrt")
    write_vrt(tmp_path / "inner.vrt", "tile.tif")
    save_scenario(sketch.scenario(), tmp_path / "town.json")
    jobs = read_jobs([tmp_path / "town.json"])
    for arrival_s, stranded in ((5000, 0), (200, 10)):
        sketch.raster("tile.tif", [[arrival_s]], -500, 1000, 2000)
        assert (
            run_batch(jobs, tmp_path / "out", cache_dir=tmp_path / "c")[0]["stranded"] == stranded
        )

    monkeypatch.setattr(runner, "run_locally", lambda *_: (ending for ending in ()))
    assert run_batch(jobs, tmp_path / "out")[0]["status"] == "done"
    monkeypatch.setattr(runner, "code_digest", lambda: "newer")
    assert run_batch(jobs, tmp_path / "out")[0]["status"] == "waiting"


def test_the_codes_digest_follows_the_solver(tmp_path):
    shutil.copytree(ROOT / "core", tmp_path / "core", ignore=shutil.ignore_patterns("__pycache__"))
    script = "import runpy; print(runpy.run_path('core/text/digest.py')['code_digest']())"

    def code_digest():
        return subprocess.check_output([sys.executable, "-S", "-c", script], cwd=tmp_path)

    before = code_digest()
    assert code_digest() == before
    (tmp_path / "core/solver/search/greedy.py").write_text("changed = True")
    assert code_digest() != before


def test_a_plan_is_not_reused_by_other_code(tmp_path, monkeypatch):
    arc = {"from": 0, "to": 1, "capacity": 1, "walk": 1, "car": 1}
    ends = {"sources": [{"vertex": 0, "people": 2}], "sites": [{"vertex": 1}]}
    network = network_from_dict({"q_walk": 1, "q_car": 1, "arcs": [arc], **ends})
    cache, problem = plan_cache.PlanCache(tmp_path), (network, "continuous", False)
    cache.keep(*problem, quickest_plan(network))
    assert cache.find(*problem).steps == 2
    monkeypatch.setattr(plan_cache, "code_digest", lambda: "newer")
    assert cache.find(*problem) is None
