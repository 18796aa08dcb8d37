"""Runs many scenarios, here or on a Dask cluster, into one comparison table."""

from .jobs import read_jobs
from .runner import run_batch

__all__ = ["read_jobs", "run_batch"]
