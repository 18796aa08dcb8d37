"""Text in and out: bytes and JSON become checked values, and numbers become words.

Standard library only, since QGIS imports it too. Start with `schema.py` for reading, and with
`wording.py` for printing.
"""
