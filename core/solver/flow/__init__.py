"""Flows over time: a network, a horizon and fixed choices go in; a flow and its routes come out.

Start with `reach.py`, then `expansion.py` and `flows.py`.
"""
