"""What every question builds on: a town and some settings go in, a checked plan comes out.

Start with `study.py`, which builds, solves and checks, then `question.py`, which says what a
question is. `schedule.py` shares out the run's time. `journeys.py`, `outcomes.py` and `columns.py`
turn a plan into the arrays, numbers and layers of which a `finding.py` is made.
Nothing is imported here, because `mixevac solve` needs the schedule and must load no GIS package.
"""
