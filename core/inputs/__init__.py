"""Reads the planner's files.

A scenario goes in. Out comes a `Town` (`town.py`): clean tables in one metric CRS, with a note for
every repair and guess. Start with `read.py`, which calls one reader for each layer. `formats/`
knows how to open each kind of file, and `needs.py` lists the settings that the readers may use.
"""

from .formats.download import download_roads
from .read import read_town

__all__ = ["download_roads", "read_town"]
