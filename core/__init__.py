"""Everything that runs without QGIS: reading, building, solving and writing."""
