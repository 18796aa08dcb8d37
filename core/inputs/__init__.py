"""From the planner's files to clean tables in one metric CRS."""

from .formats.download import download_roads
from .read import read_town

__all__ = ["download_roads", "read_town"]
