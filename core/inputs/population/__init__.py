"""Reads where people are. Start with `read.py`; `cases.py` adds up several layers."""

from .read import read_buildings, read_population

__all__ = ["read_buildings", "read_population"]
