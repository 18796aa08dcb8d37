"""Everything that runs inside QGIS: the planner's layers go in; maps and reports come out.

Start with `dock.py`. The dock (`panels`, made of `widgets`) and `processing` both fill in a `form`,
which is saved as a scenario file. `jobs.py` hands that to the `worker`, a separate process.
`results` shows what it wrote, and `export` turns that into files for others.

Nothing here may import the worker's packages: OR-Tools aborts QGIS.
"""
