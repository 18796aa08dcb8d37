"""Finished runs go in; files for people who do not have the plugin come out.

They are a PDF report, a styled GeoPackage, shapefiles and CSV tables. Start with `formats.py`,
which lists them. `report.py` says what the report holds, and `pages.py` lays it out.
"""
