"""Runs many scenarios, on this computer or on a Dask cluster, and compares them.

Scenario files, batch files and sweeps go in. Out come a result folder for each job and one
comparison table. Start with `runner.py`, which runs the jobs that `jobs.py` lists.
"""

from .jobs import read_jobs
from .runner import run_batch

__all__ = ["read_jobs", "run_batch"]
