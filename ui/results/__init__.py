"""A result's GeoPackage goes in; styled layers, tables and charts come out.

The dock and the report both draw on these. Start with `run.py`, which reads a result. `layers.py`
lists the *looks*: the ways to draw a table, each of which becomes a map layer. `views.py` lists the
maps, each a set of looks. An older result may lack a table or a key of the summary.
"""
