"""`mixevac roads`, against a stand-in for Overpass on loopback."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pyogrio
import pytest
from mixed_evacuation.core.cli import main

REPLY = {
    "elements": [
        {"type": "node", "id": 1, "lon": -123.921, "lat": 45.991},
        {"type": "node", "id": 2, "lon": -123.922, "lat": 45.992},
        {"type": "way", "id": 3, "nodes": [1, 2], "tags": {"highway": "residential"}},
    ]
}


class Overpass(BaseHTTPRequestHandler):
    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(REPLY).encode())


@pytest.fixture
def url(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Overpass) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/api"
        server.shutdown()


def test_roads_west_of_greenwich_are_downloaded_and_credited(tmp_path, url, capsys):
    out, box = tmp_path / "roads.gpkg", ["-123.93", "45.99", "-123.92", "46"]
    assert main(["roads", "--bbox", *box, "--out", str(out), "--url", url, "--language", "en"]) == 0
    assert "OpenStreetMap contributors (ODbL)" in capsys.readouterr().out
    assert pyogrio.read_dataframe(out)["highway"].tolist() == ["residential"]
