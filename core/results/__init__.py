"""Checked `Answers` go in; the summary and the map layers come out, and are written.

Start with `summary.py`, which joins the main plan's layers and sentences to what each question
contributes. `store.py` writes them, and `check.py` describes a town before any solving.
"""

from .check import check_result
from .store import require_writable, write_result
from .summary import plan_result

__all__ = ["check_result", "plan_result", "require_writable", "write_result"]
