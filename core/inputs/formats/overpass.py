"""Asks an Overpass server for OpenStreetMap's roads, through OSMnx, by the server's rules.

The operators of the public server ask that a program name itself, and that it pause for 30 s after
being refused (wiki.openstreetmap.org/wiki/Overpass_API). They block those that do not.
"""

from __future__ import annotations

import math
import socket
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import timezone
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Any

import requests

from .... import __version__
from ....language import tr
from ...errors import InputError
from ...progress import Listener, Update
from ...text.digest import digest
from ...text.whole_file import whole_file
from ...text.wording import duration
from .barriers import BARRIER_TAGS
from .osm import ROAD_TAGS

USER_AGENT = f"MixedEvacuationPlanner/{__version__} (QGIS plugin for tsunami evacuation plans)"
NOT_ACCEPTABLE, TOO_MANY_REQUESTS = 406, 429
OVERLOADED = (502, 503, 504)
PAUSE_AFTER_REFUSAL_S = 30
LONGEST_WAIT_S = 300
"""If the server asks for more patience than this, the user is told when to come back."""
LONGEST_PAUSE_S = 24 * 3600
"""So that a server's mistake, or a clock that was wrong, never bars downloads for good."""


class _NotNowError(Exception):
    """The server refused the request, or gave up half-way."""

    def __init__(self, reason: str, response: requests.Response) -> None:
        super().__init__(reason)
        self.status = response.status_code
        refused = self.status in (NOT_ACCEPTABLE, TOO_MANY_REQUESTS)
        self.pause_s = max(PAUSE_AFTER_REFUSAL_S * refused, _retry_after_s(response.headers))


def fetch_graph(
    box: Sequence[float],
    *,
    url: str | None,
    timeout_s: float,
    pauses_s: Sequence[float],
    cache_dir: str | Path | None,
    listener: Listener,
) -> Any:
    """Return OSMnx's graph of every way in `box`. The arguments are those of `download_roads`."""
    with _configured_osmnx(url, timeout_s) as osmnx:
        pause = _PauseOwed(cache_dir, osmnx.settings.overpass_url)
        _wait(pause.left_s(), listener)
        retries = list(pauses_s)
        while True:
            listener(Update("download", tr("Downloading roads from OpenStreetMap"), 0.0))
            try:
                return _request(osmnx, box)
            except _NotNowError as error:
                pause.start(error.pause_s)
                if error.status == NOT_ACCEPTABLE:
                    message = tr(
                        "The OpenStreetMap server refused this program or this network (HTTP 406, "
                        "Not Acceptable). Try again later, choose another Overpass server, or "
                        "open a road file."
                    )
                    raise InputError(message, details=str(error)) from error
                if not retries and error.pause_s <= LONGEST_WAIT_S:
                    message = tr("The OpenStreetMap server is busy. Try again in a few minutes.")
                    raise InputError(message, details=str(error)) from error
                _wait(max([error.pause_s, *retries[:1]]), listener)
                pause.end()
                del retries[0]


class _PauseOwed:
    """Remembers a pause in the cache, so that cancelling and clicking again does not skip it."""

    def __init__(self, cache_dir: str | Path | None, url: str) -> None:
        self._file = None if cache_dir is None else Path(cache_dir, f"pause-{digest(url)}.txt")

    def start(self, seconds: float) -> None:
        if self._file is not None and seconds:
            with suppress(OSError), whole_file(self._file) as file:
                file.write(repr(time.time() + seconds).encode())

    def end(self) -> None:
        if self._file is not None:
            with suppress(OSError):
                self._file.unlink()

    def left_s(self) -> float:
        if self._file is not None:
            with suppress(OSError, ValueError):
                left_s = float(self._file.read_bytes()) - time.time()
                if 0 < left_s <= LONGEST_PAUSE_S:
                    return left_s
        return 0.0


def _retry_after_s(headers: Mapping[str, str]) -> float:
    """Return the wait that `Retry-After` asks for, as seconds or as a date; 0 if it does not."""
    value = headers.get("Retry-After", "").strip()
    if value.isdecimal():
        return min(float(value), LONGEST_PAUSE_S)
    then = _timestamp(value)
    # By the server's own clock where it gives one, since this computer's may be wrong.
    now = _timestamp(headers.get("Date", "")) or time.time()
    return 0.0 if then is None else min(max(then - now, 0.0), LONGEST_PAUSE_S)


def _timestamp(http_date: str) -> float | None:
    try:
        moment = parsedate_to_datetime(http_date)
    except (TypeError, ValueError, OverflowError):
        return None
    # HTTP's oldest form of date names no zone, and means GMT.
    return moment.replace(tzinfo=moment.tzinfo or timezone.utc).timestamp()


def _wait(seconds: float, listener: Listener) -> None:
    """Wait with the progress bar moving, or refuse if it would take too long."""
    ticks = math.ceil(seconds)
    if ticks > LONGEST_WAIT_S:
        raise InputError(
            tr(
                "The OpenStreetMap server is busy and asks for a pause of {time}. Try again then, "
                "or choose another Overpass server.",
                time=duration(ticks),
            )
        )
    text = tr("The OpenStreetMap server is busy. Waiting {time}", time=duration(ticks))
    for tick in range(ticks):
        listener(Update("download", text, tick / ticks))
        time.sleep(1)


@contextmanager
def _configured_osmnx(url: str | None, timeout_s: float) -> Iterator[Any]:
    """Yield OSMnx set up for one download, and put its global settings back afterwards."""
    import osmnx  # slow to import, and planning never needs it

    wanted = {
        "use_cache": False,  # It has no dates, and keeps even an empty reply for ever.
        "doh_url_template": None,
        "http_user_agent": USER_AGENT,
        "http_referer": USER_AGENT,
        "overpass_url": (url or osmnx.settings.overpass_url).removesuffix("/interpreter"),
        "overpass_rate_limit": False,
        "requests_timeout": max(round(timeout_s), 1),
        "requests_kwargs": {"hooks": {"response": _inspect}},
        "useful_tags_way": list(ROAD_TAGS),
        "useful_tags_node": list(BARRIER_TAGS),
        "all_oneway": True,  # Gives each way once, and tells no one-way tag from "no".
    }
    before = {name: getattr(osmnx.settings, name) for name in wanted}
    resolver = socket.getaddrinfo  # OSMnx replaces it
    vars(osmnx.settings).update(wanted)
    try:
        yield osmnx
    finally:
        vars(osmnx.settings).update(before)
        socket.getaddrinfo = resolver


def _inspect(response: requests.Response, **_: Any) -> None:
    """Stop OSMnx from retrying for ever, and from taking part of a town for the whole."""
    if response.status_code in (NOT_ACCEPTABLE, TOO_MANY_REQUESTS, *OVERLOADED):
        raise _NotNowError(f"HTTP {response.status_code}", response)
    response.raise_for_status()
    if not response.is_redirect and "remark" in response.json():
        raise _NotNowError(response.json()["remark"], response)


def _request(osmnx: Any, box: Sequence[float]) -> Any:
    try:
        # Unsimplified, because simplifying spreads a bridge's tag over the whole street.
        return osmnx.graph.graph_from_bbox(
            box, network_type="all", simplify=False, retain_all=True, truncate_by_edge=True
        )
    except requests.Timeout as error:
        message = tr("The OpenStreetMap server did not answer in time. Try a smaller area.")
        raise InputError(message, details=str(error)) from error
    except (OSError, KeyError) as error:
        message = tr(
            "No usable answer came from the OpenStreetMap server. "
            "Check the internet connection and the proxy."
        )
        raise InputError(message, details=str(error)) from error
    except ValueError as error:
        message = tr("OpenStreetMap has no roads in this area. Check the area.")
        raise InputError(message, details=str(error)) from error
