"""How to open a file, whatever it is about: a path goes in, a `Layer` or a `Grid` comes out.

Start with `vector.py` for features and with `raster.py` for cells. `layer.py` reads their fields.
"""
