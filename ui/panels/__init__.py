"""The parts of the dock: the planner's clicks go in; changes to the form, and runs, come out.

`../dock.py` stacks the panels, which share a `DockContext`; `steps.py` folds most of them away.
Start with `run.py`, which starts the worker, and then `results.py`, which shows what it wrote.
"""
