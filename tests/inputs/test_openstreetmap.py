"""OpenStreetMap's files, and downloads from a stand-in server on this machine."""

import socket
from email.utils import formatdate
from types import SimpleNamespace

import geopandas as gpd
import pyogrio
import pytest
from inputs.sketch import Sketch, lon_lat
from mixed_evacuation.core.errors import InputError, TooLargeError
from mixed_evacuation.core.inputs import download_roads
from mixed_evacuation.core.model import CAR
from overpass_stand_in import overpass

NOW = 1_000_000_000
"""2001-09-09 01:46:40 GMT."""
BOX = (*lon_lat(-100, -100), *lon_lat(1100, 300))
NODES = {3: lon_lat(0, 0), 2: lon_lat(400, 0), 1: lon_lat(1000, 0), 4: lon_lat(400, 200)}
WAYS = {
    10: ([3, 2], {"highway": "residential", "name": "本町通り", "width": "5 m"}),
    11: ([1, 2], {"highway": "primary", "oneway": "-1", "bridge": "yes"}),
    12: ([2, 4], {"highway": "steps"}),
}
REPLY = {
    "elements": [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in NODES.items()]
    + [{"type": "way", "id": n, "nodes": way, "tags": tags} for n, (way, tags) in WAYS.items()]
}


@pytest.fixture(autouse=True)
def slept(monkeypatch):
    """The seconds that the download would have slept. Its clock moves by them alone."""
    slept = []
    clock = SimpleNamespace(sleep=slept.append, time=lambda: NOW + sum(slept))
    monkeypatch.setattr("mixed_evacuation.core.inputs.formats.overpass.time", clock)
    return slept


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with overpass() as server:
        yield server


@pytest.fixture
def download(tmp_path, monkeypatch, server):
    monkeypatch.chdir(tmp_path)

    def run(*answers, area=BOX, cache=None, **options):
        server.answers = list(answers)
        count = download_roads(area, tmp_path / "osm.gpkg", cache, server.url, **options)
        assert not server.answers
        return count

    return run


def check_little_town(sketch):
    mapped = sketch.build()
    assert sorted(mapped.network.roads.width) == [1.5, 5, 7]
    assert sorted(mapped.roads["oneway"].abs()) == [0, 0, 1]
    assert "本町通り" in set(mapped.roads["name"])
    assert mapped.roads["length_m"][mapped.roads["bridge"]].sum() == pytest.approx(600, abs=0.1)
    assert sketch.longest_s(CAR) == 340
    assert "ODbL" in mapped.credits[0]


def test_an_osm_file_with_nodes_out_of_order(tmp_path):
    nodes = "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in NODES.items())
    ways = "".join(
        f'<way id="{n}">'
        + "".join(f'<nd ref="{node}"/>' for node in way)
        + "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        + "</way>"
        for n, (way, tags) in {**WAYS, 13: ([3, 4], {"railway": "rail"})}.items()
    )
    text = f'<?xml version="1.0" encoding="UTF-8"?><osm version="0.6">{nodes}{ways}</osm>'
    check_little_town(Sketch(tmp_path).text("roads", "town.osm", text))


def test_a_download_can_be_planned_on_and_carries_the_credit(tmp_path, download):
    resolver = socket.getaddrinfo
    assert download(REPLY) == 3
    assert [path.name for path in tmp_path.iterdir()] == ["osm.gpkg"]
    assert socket.getaddrinfo is resolver
    assert "ODbL" in pyogrio.read_info(tmp_path / "osm.gpkg")["layer_metadata"]["DESCRIPTION"]
    check_little_town(Sketch(tmp_path).set(roads={"path": "osm.gpkg"}))


def test_the_second_download_comes_from_the_cache(tmp_path, download):
    assert download(REPLY, cache=tmp_path / "cache") == download(cache=tmp_path / "cache") == 3


def test_around_a_hazard_reaches_beyond_it(tmp_path, download):
    Sketch(tmp_path).hazard((0, -50, 100, 50))
    assert download(REPLY, area=tmp_path / "hazard.gpkg") == 3


def test_the_server_is_told_who_asks(download, server):
    download(REPLY)
    assert server.heard[0]["User-Agent"].startswith("MixedEvacuationPlanner/")
    assert "osmnx" not in str(server.heard[0]).lower()


@pytest.mark.parametrize(
    ("refusals", "wait_s"),
    [
        ([504, 504], 5 + 15),
        ([429, 429], 30 + 30),
        ([(429, {"Retry-After": "2"})], 30),
        ([(429, {"Retry-After": "75"})], 75),
        ([(503, {"Retry-After": "12"})], 12),
        ([(429, {"Retry-After": "Sun, 09 Sep 2001 01:48:00 GMT"})], 80),
        ([(429, {"Retry-After": "Sun Sep  9 01:48:00 2001"})], 80),
        ([(429, {"Retry-After": formatdate(1090), "Date": formatdate(1000)})], 90),
        ([(429, {"Retry-After": formatdate(NOW - 500)})], 30),
        ([(429, {"Retry-After": "soon"})], 30),
    ],
)
def test_a_busy_server_is_given_the_pause_that_it_asks_for(download, slept, refusals, wait_s):
    heard = []
    assert download(*refusals, REPLY, listener=heard.append) == 3
    assert sum(slept) == sum("Waiting" in update.text for update in heard) == wait_s


@pytest.mark.parametrize(("refusal", "wait_s"), [(406, 30), (429, 30), (504, 0)])
def test_trying_again_at_once_does_not_skip_the_pause(tmp_path, download, slept, refusal, wait_s):
    with pytest.raises(InputError):
        download(refusal, cache=tmp_path / "cache", pauses_s=())
    assert not slept
    download(REPLY, cache=tmp_path / "cache")
    download(REPLY, cache=tmp_path / "cache", refresh=True)
    assert sum(slept) == wait_s


def test_an_area_that_had_no_roads_is_asked_for_again(tmp_path, download):
    with pytest.raises(InputError, match="no roads"):
        download({"elements": []}, cache=tmp_path / "cache")
    assert download(REPLY, cache=tmp_path / "cache") == 3


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        ([429] * 3, "busy"),
        ([504] * 3, "busy"),
        ([{**REPLY, "remark": "runtime error: Query timed out"}] * 3, "busy"),
        (["slow"], "did not answer in time"),
        ([{"elements": []}], "no roads in this area"),
        ([b""], "No usable answer"),
        ([b"<html>Log in to this network</html>"], "No usable answer"),
        ([406], "HTTP 406"),
        ([(429, {"Retry-After": "3600"})], "asks for a pause of 60 min"),
        ([403], "No usable answer"),
    ],
)
def test_failures_are_explained_and_leave_the_old_file(tmp_path, download, answers, said):
    (tmp_path / "osm.gpkg").write_text("old")
    with pytest.raises(InputError, match=said):
        download(*answers, timeout_s=1 if answers == ["slow"] else 20)
    assert (tmp_path / "osm.gpkg").read_text() == "old"


def test_bad_areas_are_refused_without_asking_the_server(download):
    with pytest.raises(TooLargeError, match="Zoom in"):
        download(area=(130, 30, 140, 40))
    with pytest.raises(InputError, match="west, south, east and north"):
        download(area=(33.5, 133.5, 33.6, 133.6))


def test_a_real_reply(tmp_path, shared, download):
    reply = (shared / "data/kochi/overpass_reply.json").read_bytes()
    download(reply, area=(133.45, 33.48, 133.65, 33.62))
    assert gpd.read_file(tmp_path / "osm.gpkg")["osmid"].nunique() == 5694
