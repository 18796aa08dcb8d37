"""Shows progress and errors on standard error, to a person or to the plugin."""

from __future__ import annotations

import dataclasses
import io
import json
import shutil
import sys
import unicodedata
from pathlib import Path

from ... import __version__
from ...language import tr
from ..progress import Update
from ..text.wording import duration

PROGRESS_FORMAT = "mixevac-progress/1"
BAR_CELLS = 20


def tolerate_any_code_page() -> None:
    """Escape what a Windows code page cannot show, so that printing never fails a run."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def text_width(text: str) -> int:
    """Return the number of terminal cells that `text` takes."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


class Console:
    """Progress in one of the styles `auto`, `bar`, `json` and `none`."""

    def __init__(self, style: str) -> None:
        self._style = "bar" if style == "auto" and sys.stderr.isatty() else style
        self._last: Update | None = None
        self._drawn = 0
        self._event("start", format=PROGRESS_FORMAT, version=__version__)

    def show(self, update: Update) -> None:
        """Report progress."""
        last, self._last = self._last, update
        if update == last:
            return
        self._event("progress", **dataclasses.asdict(update))
        if self._style == "bar":
            self._draw(update)
        elif self._style == "auto" and (last is None or last.text != update.text):
            self._write(f"{update.fraction:4.0%} {update.text}\n")

    def done(self, out: Path | None = None) -> None:
        """Report success."""
        self._clear()
        self._event("done", out=None if out is None else str(out.absolute()))

    def fail(self, message: str, details: str = "", *, show_details: bool = False) -> None:
        """Report the error that ends the run."""
        self._clear()
        self._event("error", message=message, details=details)
        if self._style != "json":
            self._write(f"mixevac: {message}\n")
            if show_details and details:
                self._write(f"{details}\n")

    def _draw(self, update: Update) -> None:
        filled = round(BAR_CELLS * update.fraction)
        line = f"[{'#' * filled:-<{BAR_CELLS}}] {update.fraction:4.0%} {update.text}"
        if update.lower_bound_s is not None:
            low, high = (
                duration(update.lower_bound_s, round_down=True),
                duration(update.upper_bound_s),
            )
            line += " " + tr("(at least {low}, best {high})", low=low, high=high)
        # A wrapped line could not be overwritten.
        while line and text_width(line) >= shutil.get_terminal_size().columns:
            line = line[:-1]
        self._clear()
        self._write(line)
        self._drawn = text_width(line)

    def _clear(self) -> None:
        if self._drawn:
            self._write(f"\r{' ' * self._drawn}\r")
            self._drawn = 0

    def _event(self, event: str, **values: object) -> None:
        if self._style == "json":
            self._write(json.dumps({"event": event, **values}) + "\n")

    def _write(self, text: str) -> None:
        sys.stderr.write(text)
        sys.stderr.flush()
