"""Builds the problem: a `Town` of clean tables and a scenario go in, a `MappedNetwork` comes out.

That is the solver's `Network` with the tables that put it on the map. Start with `build.py`. It
takes the slow, geometric half from `layout.py` (`topology`, `exits`), and then applies the speeds,
the wave and the what-if (`time`, `demand`). Here a "link" is a piece of road between two vertices,
which becomes one of the model's roads.
"""

from .build import build_network

__all__ = ["build_network"]
