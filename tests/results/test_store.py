"""A result is written whole or not at all."""

import json
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pyogrio
import pytest
from geopandas import GeoDataFrame
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.results import require_writable, write_result

# Files are read back as bytes, and GDAL warns that those have no .gpkg ending.
pytestmark = pytest.mark.filterwarnings("ignore:.*non conformant file extension")

NAMES = ("result.gpkg", "summary.json")


def write(folder, run):
    layers = {
        "arrivals": pd.DataFrame({"run": [run]}),
        "routes": GeoDataFrame(geometry=[], crs=6674),
    }
    return write_result(folder, NAMES, {"run": run, "name": "南部町"}, layers)


def runs_in(folder):
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    table = pyogrio.read_dataframe((folder / "result.gpkg").read_bytes(), layer="arrivals")
    return summary["run"], table["run"].item(), sorted(os.listdir(folder))


def fail_on_move(monkeypatch, number, error):
    replace, calls = os.replace, []

    def move(source, target):
        calls.append(source)
        if len(calls) == number:
            raise error
        replace(source, target)

    monkeypatch.setattr(os, "replace", move)


def test_a_new_result_replaces_the_earlier_and_spares_other_files(tmp_path):
    folder = tmp_path / "避難! 計画; a.zip" / "1"
    write(folder, 1)
    (folder / "z-notes.txt").write_text("mine")
    assert write(folder, 2) == folder
    assert runs_in(folder) == (2, 2, [*NAMES, "z-notes.txt"])
    assert (
        dict(pyogrio.list_layers((folder / "result.gpkg").read_bytes()))["routes"] == "LineString"
    )


@pytest.mark.parametrize("move", [1, 2, 3, 4])
@pytest.mark.parametrize(
    ("error", "seen"), [(OSError("disk"), InputError), (KeyboardInterrupt(), KeyboardInterrupt)]
)
def test_a_failure_at_any_move_leaves_the_earlier_result(tmp_path, monkeypatch, move, error, seen):
    write(tmp_path, 1)
    fail_on_move(monkeypatch, move, error)
    with pytest.raises(seen):
        write(tmp_path, 2)
    assert runs_in(tmp_path) == (1, 1, list(NAMES))


def test_a_result_that_windows_holds_open_gets_a_neighbour(tmp_path, monkeypatch):
    write(tmp_path / "out", 1)
    (tmp_path / "out-2").mkdir()
    fail_on_move(monkeypatch, 2, PermissionError("in use by another process"))
    assert write(tmp_path / "out", 2) == tmp_path / "out-3"
    assert runs_in(tmp_path / "out") == (1, 1, list(NAMES))
    assert runs_in(tmp_path / "out-3") == (2, 2, list(NAMES))


def test_an_open_write_ahead_log_does_not_leak_into_the_new_result(tmp_path):
    write(tmp_path, 1)
    with closing(sqlite3.connect(tmp_path / "result.gpkg", isolation_level=None)) as qgis:
        qgis.execute("PRAGMA journal_mode=WAL")
        qgis.execute("UPDATE arrivals SET run = 99")
        assert (tmp_path / "result.gpkg-wal").stat().st_size
        write(tmp_path, 2)
        assert runs_in(tmp_path) == (2, 2, list(NAMES))


def test_an_unusable_folder_is_refused_before_any_work(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="cannot be written"):
        require_writable(tmp_path / "file" / "out", NAMES)
    require_writable(tmp_path / "new" / "out", NAMES)
    assert os.listdir(tmp_path) == ["file"]


def test_an_input_is_never_replaced(tmp_path):
    write(tmp_path, 1)
    with pytest.raises(InputError, match="one of the inputs"):
        require_writable(tmp_path, NAMES, [Path("missing"), tmp_path / "result.gpkg"])
