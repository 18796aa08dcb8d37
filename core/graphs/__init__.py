"""Brings a NetworkX or OSMnx graph in as a network, and takes a plan back to it.

Start with `read.py` and `write.py`. `attributes.py` holds what both agree on, and `streets.py`
turns OSMnx's lengths and tags into widths and steps.
"""

from .attributes import GraphNetwork
from .read import from_networkx
from .write import to_networkx

__all__ = ["GraphNetwork", "from_networkx", "to_networkx"]
