"""Reads evacuation sites and candidates for towers. Start with `read.py`."""

from .read import read_candidates, read_sites, site_table

__all__ = ["read_candidates", "read_sites", "site_table"]
