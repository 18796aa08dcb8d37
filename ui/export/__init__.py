"""Finished runs go in; files for people who do not have the plugin come out.

They are a PDF report and its workbook, a styled GeoPackage, shapefiles and CSV tables. Start with
`formats.py`, which lists them. `report.py` says what the report holds, `pages.py` lays it out, and
`printing.py` prints it.
"""
