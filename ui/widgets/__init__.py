"""The controls that panels are made of: the form's entries go in, and Qt widgets come out.

Start with `form_rows.py`, which gives each kind of entry its control. `basics.py` has the buttons,
labels and layouts, and `map_tools.py` the drawing on the map.
"""
