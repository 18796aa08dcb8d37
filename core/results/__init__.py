"""Turns checked plans into map layers and a summary, and writes them."""

from .check import check_result
from .store import require_writable, write_result
from .summary import plan_result

__all__ = ["check_result", "plan_result", "require_writable", "write_result"]
