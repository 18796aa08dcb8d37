"""OpenStreetMap's files, and downloads from a stand-in server on this machine."""

import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import geopandas as gpd
import pyogrio
import pytest
from inputs.sketch import Sketch, lon_lat
from mixed_evacuation.core.errors import InputError, TooLargeError
from mixed_evacuation.core.inputs import download_roads
from mixed_evacuation.core.model import CAR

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


class Overpass(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        answer = self.server.answers.pop(0)
        if answer == "slow":
            self.server.finished.wait(10)
            return
        body = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
        self.send_response(answer if isinstance(answer, int) else 200)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def download(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    server = ThreadingHTTPServer(("127.0.0.1", 0), Overpass)
    server.finished = threading.Event()
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def run(*answers, area=BOX, cache=None, timeout_s=20):
        server.answers = list(answers)
        url = f"http://127.0.0.1:{server.server_port}/api"
        out = tmp_path / "osm.gpkg"
        count = download_roads(area, out, cache, url, timeout_s=timeout_s, pauses_s=(0, 0))
        assert not server.answers
        return count

    yield run
    server.finished.set()
    server.shutdown()
    server.server_close()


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


def test_a_busy_server_is_tried_again(download):
    assert download(429, 504, REPLY) == 3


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
