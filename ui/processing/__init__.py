"""The same jobs for the Processing toolbox, the modeller and `qgis_process`."""
