"""The `mixevac` command: arguments go in; results come out on standard output, and progress and
messages on standard error. It is also the plugin's worker. Start with `commands.py`.
"""

from .commands import main, run_and_exit

__all__ = ["main", "run_and_exit"]
