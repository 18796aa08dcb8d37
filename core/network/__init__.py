"""From clean tables to the dynamic network."""

from .build import build_network

__all__ = ["build_network"]
