"""Which road meets which: lines go in; a graph comes out, with homes and sites joined to it.

Start with `graph.py` for the data, then `noding.py`.
"""
