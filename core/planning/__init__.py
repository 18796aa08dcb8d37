"""What every question builds on: a town and some settings go in, a checked plan comes out.

Start with `study.py`, which builds, solves and checks. `schedule.py` shares out the run's time.
Nothing is imported here, because `mixevac solve` needs the schedule and must load no GIS package.
"""
