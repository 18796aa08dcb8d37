"""Everything that runs inside QGIS. It never imports the worker's packages."""
