"""A sheet for every district and one for the police: print layouts, a PDF and a workbook.

Start with `publish.py`. `facts.py` reads the result, `words.py` and `tables.py` put it into
sentences and tables, and `atlas.py` and `town_pages.py` lay it out over the layers of `styles.py`.
"""
