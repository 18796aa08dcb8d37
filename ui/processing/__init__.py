"""The dock's work as algorithms for the Processing toolbox, the modeller and `qgis_process`.

Parameters go in; a result's folder, its figures and styled layers come out. Start with
`provider.py`, which lists the algorithms, and then `plan.py`. Users' models store the names of
parameters and the positions of choices, so neither may change.
"""
