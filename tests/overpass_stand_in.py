"""A stand-in for an Overpass server, on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Overpass(BaseHTTPRequestHandler):
    """Gives the next answer: data, bytes, a status, a status with headers, or "slow" for none."""

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.server.heard.append(self.headers)
        answer = self.server.answers.pop(0)
        if answer == "slow":
            self.server.finished.wait(10)
            return
        answer, headers = answer if isinstance(answer, tuple) else (answer, {})
        self.send_response_only(answer if isinstance(answer, int) else 200)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(answer if isinstance(answer, bytes) else json.dumps(answer).encode())


@contextmanager
def overpass(*answers):
    """Yield the server. It has its `url`, the `answers` left, and the headers that it `heard`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Overpass) as server:
        server.url = f"http://127.0.0.1:{server.server_port}/api"
        server.answers, server.heard, server.finished = list(answers), [], threading.Event()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.finished.set()
            server.shutdown()


def one_street(highway, lon=133.5, lat=33.5):
    """Return the reply for one street, 0.001 degrees long, just east of a place."""
    nodes = [{"type": "node", "id": n, "lat": lat, "lon": lon + n / 1000} for n in (1, 2)]
    way = {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": highway}}
    return {"elements": [*nodes, way]}
