"""`mixevac roads`, against a stand-in for Overpass on loopback."""

import json
import time
from datetime import datetime

import pyogrio
import pytest
from mixed_evacuation.core.cli import main
from overpass_stand_in import one_street, overpass

BOX = ["-123.93", "45.99", "-123.92", "46"]
STREET, CORRECTED = (one_street(kind, -123.925, 45.995) for kind in ("residential", "primary"))


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with overpass() as server:
        yield server


@pytest.fixture
def roads(tmp_path, server):
    def run(*flags, answers=()):
        server.answers = list(answers)
        places = ["--out", str(tmp_path / "roads.gpkg"), "--cache", str(tmp_path / "cache")]
        return main(
            ["roads", "--bbox", *BOX, *places, "--url", server.url, "--language", "en", *flags]
        )

    return run


def classes(folder):
    return pyogrio.read_dataframe(folder / "roads.gpkg")["highway"].tolist()


def test_roads_west_of_greenwich_are_downloaded_and_credited(tmp_path, roads, capsys):
    assert roads(answers=[STREET]) == 0
    assert "OpenStreetMap contributors (ODbL)" in capsys.readouterr().out
    assert classes(tmp_path) == ["residential"]


def test_cached_roads_show_their_date_until_they_are_refreshed(
    tmp_path, roads, capsys, monkeypatch
):
    with monkeypatch.context() as long_ago:
        long_ago.setattr(time, "time", datetime(2024, 3, 11, 14, 46).timestamp)
        roads(answers=[STREET])
    assert "--refresh" not in capsys.readouterr().out
    assert roads("--refresh", answers=[403]) == 2
    assert roads() == 0
    said = capsys.readouterr().out
    assert "downloaded on 2024-03-11 14:46" in said and "--refresh" in said
    assert classes(tmp_path) == ["residential"]

    roads("--refresh", "--json", answers=[CORRECTED])
    fresh = json.loads(capsys.readouterr().out)
    assert fresh["downloaded"] > "2025" and not fresh["from_cache"]
    roads("--json")
    assert json.loads(capsys.readouterr().out) == {**fresh, "from_cache": True}
    assert classes(tmp_path) == ["primary"]


def test_the_wait_is_shown_and_can_be_cancelled(tmp_path, roads, capsys, monkeypatch):
    def control_c(seconds):
        if seconds:
            raise KeyboardInterrupt

    monkeypatch.setattr(time, "sleep", control_c)
    assert roads(answers=[429]) == 130
    assert "is busy. Waiting 30 s" in capsys.readouterr().err
    assert not (tmp_path / "roads.gpkg").exists()
